package search

import (
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/search/condition"
)

// mostRepairs limits the passes over the conditions, which may contradict each other.
const mostRepairs = 200

// point turns a place in the unit cube, or near it, into a point of the space.
// It meets the conditions, unless no point nearby was found that does.
func (s Space) point(place []float64) []float64 {
	point := s.relaxed(place)
	for i, d := range s.Dimensions {
		if d.count() > 0 {
			point[i] = d.value(d.index(point[i]))
		}
	}
	s.project(point, false)
	for step := 0; step < mostRepairs && s.miss(point) > 0 && s.stepInside(point); step++ {
		s.project(point, false)
	}
	tidy := slices.Clone(point)
	for i, d := range s.Dimensions {
		if d.count() == 0 {
			tidy[i] = d.tidy(point[i])
		}
	}
	if s.miss(tidy) == 0 {
		return tidy
	}
	return point
}

// relaxed is point with no regard for whole numbers.
func (s Space) relaxed(place []float64) []float64 {
	point := make([]float64, len(place))
	for i, d := range s.Dimensions {
		point[i] = d.at(place[i])
	}
	s.project(point, true)
	return point
}

// project moves a point onto each condition that it misses, in turn. It moves only the reals, unless all is set.
func (s Space) project(point []float64, all bool) {
	for pass, moved := 0, true; moved && pass < mostRepairs; pass++ {
		moved = false
		for _, l := range s.Conditions {
			moved = l.Miss(point) > 0 && s.projectOn(l, point, all) || moved
		}
	}
}

// projectOn measures distance in widths of the dimensions, and reports whether the point could move.
func (s Space) projectOn(l condition.Linear, point []float64, all bool) bool {
	excess, rounding := l.Excess(point)
	if l.Relation == condition.Below {
		excess += max(float64(1e6*rounding), 1e-12)
	}
	direction, length := make([]float64, len(point)), 0.0
	for i, d := range s.Dimensions {
		push := l.Coefficients[i] * excess
		if free := push > 0 && point[i] > d.Low || push < 0 && point[i] < d.High; free && (all || d.count() == 0) {
			direction[i] = l.Coefficients[i] * (d.High - d.Low) * (d.High - d.Low)
			length += float64(direction[i] * l.Coefficients[i])
		}
	}
	if !(length > 0 && length <= math.MaxFloat64) {
		return false
	}
	for i, d := range s.Dimensions {
		point[i] = d.clip(point[i] - float64(excess*(direction[i]/length)))
	}
	return true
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
