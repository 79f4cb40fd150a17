// Package sobol provides Sobol' points, which fill the unit cube more evenly
// than random ones, for quasi-Monte Carlo integration.
//
// The direction numbers are those of Stephen Joe and Frances Y. Kuo. Unscrambled,
// the points are SciPy's, in SciPy's order. Scrambled, each point is uniform, so
// a mean over them is unbiased, and the means of several scramblings give an
// error bar. Use the first 2^m points, for any m, and do not skip point 0: only
// such a set is balanced.
//
// The points that a seed gives never change from one release to the next.
package sobol

import (
	"fmt"
	"math/bits"
)

const (
	// MaxDimensions is the most coordinates that a point may have.
	MaxDimensions = 21201
	// MaxPoints is the number of points in a set. Their coordinates have 32 bits.
	MaxPoints uint64 = 1 << 32
)

// A Set is a sequence of Sobol' points. It is immutable, cheap to copy and safe
// for concurrent use. Get one from [New].
type Set struct {
	directions []directions
	scrambled  bool
	key        key
}

// New returns the unscrambled points in so many dimensions. Their coordinates
// are in [0, 1), and point 0 is all zeros. More dimensions leave the first ones
// as they are, scrambled or not.
func New(dimensions int) (Set, error) {
	if dimensions < 1 || dimensions > MaxDimensions {
		return Set{}, fmt.Errorf("sobol: a point has from 1 to %d dimensions, not %d", MaxDimensions, dimensions)
	}
	return Set{directions: decodeDirections(dimensions)}, nil
}

// Scrambled returns the points under one of a seed's independent scramblings,
// in place of any that s has. Their coordinates are strictly between 0 and 1.
func (s Set) Scrambled(seed, number uint64) Set {
	return Set{s.directions, true, scramblingKey(seed, number)}
}

// Dimensions returns the number of coordinates in a point.
func (s Set) Dimensions() int { return len(s.directions) }

// Point sets dst to the first len(dst) coordinates of a point, counted from 0.
func (s Set) Point(index uint64, dst []float64) error {
	if index >= MaxPoints {
		return fmt.Errorf("sobol: there is no point %d: the %d points count from 0", index, MaxPoints)
	}
	if len(dst) > s.Dimensions() {
		return fmt.Errorf("sobol: cannot give %d coordinates of a point that has %d", len(dst), s.Dimensions())
	}
	for d := range dst {
		dst[d] = s.Coordinate(uint32(index), d)
	}
	return nil
}

// Coordinate returns one coordinate of a point. Both count from 0, and it panics
// if the set has no such dimension.
func (s Set) Coordinate(index uint32, dimension int) float64 {
	v := &s.directions[dimension]
	var digits uint32
	for gray := index ^ index>>1; gray != 0; gray &= gray - 1 {
		digits ^= v[bits.TrailingZeros32(gray)]
	}
	if !s.scrambled {
		return float64(float64(bits.Reverse32(digits)) * 0x1p-32)
	}
	// The middle of a cell is never 0 or 1.
	cell := bits.Reverse32(s.key.forDimension(dimension).scramble(digits))
	return float64((float64(cell) + 0.5) * 0x1p-32)
}

// Coordinate32 is [Set.Coordinate] as a float32. Plain conversion could round to
// 1; this cuts to 23 bits, so that a scrambled coordinate stays strictly inside.
func (s Set) Coordinate32(index uint32, dimension int) float32 {
	cell := float32(uint32(s.Coordinate(index, dimension) * (1 << 23)))
	if s.scrambled {
		cell += 0.5
	}
	return float32(cell * 0x1p-23)
}
