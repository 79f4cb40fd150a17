package search

import (
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/search/condition"
)

// Space is the points that a search may try.
type Space struct {
	Dimensions []Dimension
	Conditions []condition.Linear

	free   []int    // the dimensions that a search moves, one for each coordinate of a place
	solved []solved // the others, which follow from equalities
}

// NewSpace takes an interval of reals that spans a factor of 100 on a logarithmic scale, unless a condition is linear in it.
func NewSpace(dimensions []Dimension, conditions []condition.Linear) Space {
	s := Space{Dimensions: slices.Clone(dimensions), Conditions: conditions}
	for i, d := range dimensions {
		s.Dimensions[i].logarithmic = d.count() == 0 && d.Low > 0 && d.High >= 100*d.Low && !s.conditioned(i)
	}
	s.eliminate()
	return s
}

// axis is the dimension of a place's coordinate.
func (s Space) axis(i int) Dimension { return s.Dimensions[s.free[i]] }

func (s Space) places(point []float64) []float64 {
	place := make([]float64, len(s.free))
	for i, k := range s.free {
		place[i] = s.Dimensions[k].place(point[k])
	}
	return place
}

// Continuous reports whether all dimensions are intervals of reals.
func (s Space) Continuous() bool {
	return !slices.ContainsFunc(s.Dimensions, func(d Dimension) bool { return d.count() > 0 })
}

func (s Space) conditioned(dimension int) bool {
	return slices.ContainsFunc(s.Conditions, func(l condition.Linear) bool { return l.Coefficients[dimension] != 0 })
}

func (s Space) miss(point []float64) float64 { return condition.Miss(s.Conditions, point) }

// mostListed is the size of the largest space that is gone through point by point.
const mostListed = 1 << 22

// list returns the points that meet the conditions and counts the others, unless there are too many.
// If none meets them, it returns the nearest.
func (s Space) list(most uint64) (points [][]float64, excluded int, ok bool) {
	size := 1.0
	for _, d := range s.Dimensions {
		if size *= d.count(); size == 0 || size > mostListed {
			return nil, 0, false
		}
	}
	point, least := make([]float64, len(s.Dimensions)), math.Inf(1)
	var nearest []float64
	for index := range int(size) {
		for i, d := range slices.Backward(s.Dimensions) {
			point[i], index = d.value(float64(index%int(d.count()))), index/int(d.count())
		}
		if miss := s.miss(point); miss == 0 {
			points = append(points, slices.Clone(point))
		} else if excluded++; miss < least || nearest == nil {
			nearest, least = slices.Clone(point), miss
		}
		if uint64(len(points)) > most {
			return nil, 0, false
		}
	}
	if points == nil {
		points = [][]float64{nearest}
	}
	return points, excluded, true
}

// moved is a point with one coordinate of a finite dimension some values further, or nil past its end.
func (s Space) moved(point []float64, dimension int, steps float64) []float64 {
	d := s.Dimensions[dimension]
	index := d.index(point[dimension]) + steps
	if index < 0 || index >= d.count() {
		return nil
	}
	point = slices.Clone(point)
	point[dimension] = d.value(index)
	return point
}
