package search

import (
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/search/condition"
)

// mostRepairs limits the passes over the conditions, which may contradict each other.
const mostRepairs = 200

// solved is an equality, solved for a dimension: that is the limit less the product of the coefficients with the point.
type solved struct {
	dimension    int
	coefficients []float64 // 0 for all solved dimensions
	limit        float64
}

// eliminate solves each equality for the dimension that weighs most in it, a real if it has one, and leaves the others free.
func (s *Space) eliminate() {
	for _, l := range s.Conditions {
		if l.Relation != condition.Equal {
			continue
		}
		row, best, size := solved{-1, l.Coefficients, l.Limit}, 0.0, 0.0
		for _, earlier := range s.solved {
			row = row.without(earlier)
		}
		for i, d := range s.Dimensions {
			size += float64(math.Abs(l.Coefficients[i]) * d.width())
		}
		for i, d := range s.Dimensions {
			weight := math.Abs(row.coefficients[i]) * d.width() / size
			if weight < 1e-13 || d.Values != nil { // what is left of a term that has cancelled is only rounding
				continue
			} else if d.Whole { // the finest, since it takes up the rounding of the others
				weight = 1e-14 / (1 + math.Abs(row.coefficients[i]))
			}
			if weight > best {
				row.dimension, best = i, weight
			}
		}
		if row.dimension < 0 {
			continue
		}
		factor := 1 / row.coefficients[row.dimension]
		row.coefficients, row.limit = times(factor, row.coefficients), float64(factor*row.limit)
		row.coefficients[row.dimension] = 0
		for k, earlier := range s.solved {
			s.solved[k] = earlier.without(row)
		}
		s.solved = append(s.solved, row)
	}
	for i := range s.Dimensions {
		if !slices.ContainsFunc(s.solved, func(row solved) bool { return row.dimension == i }) {
			s.free = append(s.free, i)
		}
	}
}

// without puts another equality in the place of the dimension that it is solved for.
func (row solved) without(other solved) solved {
	factor := row.coefficients[other.dimension]
	row.coefficients, row.limit = plus(row.coefficients, -factor, other.coefficients), row.limit-float64(factor*other.limit)
	row.coefficients[other.dimension] = 0
	return row
}

func (s Space) solve(point []float64) {
	for _, row := range s.solved {
		point[row.dimension] = row.limit - dot(row.coefficients, point)
	}
}

// point turns a place in the space, or near it, into a point. It meets the conditions, unless no point nearby was found that does.
func (s Space) point(place []float64) []float64 {
	point := s.relaxed(place)
	if s.Continuous() {
		return point
	}
	for _, i := range s.free {
		point[i] = s.Dimensions[i].rounded(point[i])
	}
	s.solve(point)
	for i, d := range s.Dimensions {
		point[i] = d.rounded(d.clip(point[i]))
	}
	s.project(point, false)
	for step := 0; step < mostRepairs && s.miss(point) > 0 && s.stepInside(point); step++ {
		s.project(point, false)
	}
	return point
}

// relaxed is point with no regard for whole numbers.
func (s Space) relaxed(place []float64) []float64 {
	point := make([]float64, len(s.Dimensions))
	for i, k := range s.free {
		point[k] = s.Dimensions[k].at(place[i])
	}
	s.solve(point)
	s.project(point, true)
	return point
}

// tidy rounds the reals of a point, each within a slack of its place, unless it would then miss a condition.
func (s Space) tidy(point []float64, slack func(coordinate int) float64) []float64 {
	tidy := slices.Clone(point)
	for i, k := range s.free {
		tidy[k] = s.Dimensions[k].tidy(point[k], slack(i))
	}
	s.solve(tidy)
	for _, row := range s.solved {
		d := s.Dimensions[row.dimension]
		tidy[row.dimension] = d.tidy(d.rounded(d.clip(tidy[row.dimension])), 1e-15)
	}
	if s.miss(tidy) > 0 {
		return point
	}
	return tidy
}

// project moves a point, which may lie past the ends of dimensions, to a near one that meets the conditions.
// It measures distance in widths of the dimensions, and moves only the reals unless all is set.
//
// Each pass goes onto all the conditions that have been missed at once. A number that it takes past an end stays there,
// until the others cannot mend what is missed.
func (s Space) project(point []float64, all bool) {
	if s.Conditions == nil {
		return
	}
	held, pinned := make([]bool, len(s.Conditions)), make([]bool, len(point))
	for pass, fresh := 0, 0; pass < mostRepairs && fresh < 8; pass++ {
		missed := s.miss(point) > 0
		if missed {
			s.projectOnHeld(point, held, func(i int) bool { return !pinned[i] && (all || s.Dimensions[i].count() == 0) })
		}
		clipped := false
		for i, d := range s.Dimensions {
			if x := d.clip(point[i]); x != point[i] {
				point[i], pinned[i], clipped = x, true, true
			}
		}
		if s.miss(point) == 0 {
			return
		} else if !clipped {
			clear(held)
			clear(pinned)
			fresh++
		}
	}
}

func (s Space) projectOnHeld(point []float64, held []bool, moves func(dimension int) bool) {
	var normals [][]float64
	var excesses []float64
	for k, l := range s.Conditions {
		held[k] = held[k] || l.Relation == condition.Equal || l.Miss(point) > 0
		if !held[k] {
			continue
		}
		excess, rounding := l.Excess(point)
		if l.Relation == condition.Below {
			excess += max(float64(1e6*rounding), 1e-12)
		}
		normal := make([]float64, len(point))
		for i, d := range s.Dimensions {
			if moves(i) {
				normal[i] = l.Coefficients[i] * d.width()
			}
		}
		normals, excesses = append(normals, normal), append(excesses, excess)
	}
	for k, weight := range newGram(normals, 1e-14).solve(excesses) {
		for i, d := range s.Dimensions {
			if move := float64(weight * normals[k][i] * d.width()); move-move == 0 {
				point[i] -= move
			}
		}
	}
}

// stepInside makes the one step of a finite dimension that does most for the conditions, if any does something.
func (s Space) stepInside(point []float64) bool {
	var best []float64
	least := s.miss(point)
	for i := range s.Dimensions {
		for _, steps := range []float64{-1, 1} {
			if next := s.moved(point, i, steps); next != nil && s.miss(next) < least {
				best, least = next, s.miss(next)
			}
		}
	}
	return copy(point, best) > 0
}
