package search

import (
	"errors"
	"math"
	"slices"
)

const (
	remembered  = 20 // steps of a descent
	mostEvolved = 40 // numbers that are left to an evolution where there are derivatives, if the budget is ample
)

// ErrNoSlopes ends a search that has too many dimensions to do without derivatives.
var ErrNoSlopes = errors.New("the objective has no derivatives at the start")

func (s *searcher) wantsSlopes() bool {
	d := len(s.Dimensions)
	return d > mostEvolved || d > 1 && s.scant()
}

// descend follows the derivatives by Nocedal's L-BFGS, projected on the space. It minimises the mean of one
// small sample, then of ever larger ones. If there is no slope to follow, an evolution takes over.
func (s *searcher) descend() error {
	last := s.sample(s.Budget, 24)
	n := Fit(s.LeastN, last/256)
	from := s.Start
	if from == nil {
		entries, err := s.foothold(n, min(s.Budget, 256*n))
		if err != nil {
			return err
		}
		from = entries[0].point
	}
	w := &walk{entry: entry{point: s.nearestTo(s.allPlaces(from))}}
	for s.miss(w.point) == 0 && s.affords(3, n, s.Budget) {
		allowance, next := s.left(s.Budget), *w
		if n < last {
			allowance = min(allowance/2, max(allowance/uint64(math.Sqrt(float64(4*last/n))), 12*n), n*uint64(100+len(from)))
		}
		if err := s.walk(&next, n, s.spent+max(allowance, 3*n)); err != nil {
			return err
		} else if next.State != Measured {
			break
		}
		w, s.FittedN = &next, n
		if n == last || w.moves == nil {
			break
		}
		n = min(4*n, last)
	}
	switch {
	case w.moves == nil && len(from) <= MaxDimensions:
		return s.evolveAndRace()
	case s.miss(w.point) > 0:
		return Unmet{w.point}
	case s.FittedN == 0:
		return ErrNoSlopes
	}
	s.Method, s.Starts = Descent, 1
	place := s.places(w.point)
	s.Outcome.Finalists = [][]float64{s.tidy(w.point, func(i int) float64 { return 1e-7 * s.axis(i).scale(place[i]) })}
	return nil
}

// walk is where a descent has got to. Its places have a coordinate for every dimension.
type walk struct {
	entry
	slope          []float64   // by the place, without what the ends and the conditions bar
	moves, changes [][]float64 // of the place and of the slope, in the last steps
}

func (s Space) allPlaces(point []float64) []float64 {
	place := make([]float64, len(point))
	for i, d := range s.Dimensions {
		place[i] = d.place(point[i])
	}
	return place
}

// nearestTo is the point of the space near a place that has a coordinate for every dimension.
func (s Space) nearestTo(place []float64) []float64 {
	point := make([]float64, len(place))
	for i, d := range s.Dimensions {
		if point[i] = d.at(place[i]); s.conditioned(i) { // how far past an end it lies matters then
			point[i] = place[i] * d.width()
		}
	}
	s.project(point, true)
	return point
}

// slopeAt is the slope of the cost along the way down that is open from an entry.
func (s Space) slopeAt(e entry) []float64 {
	place, slope := s.allPlaces(e.point), make([]float64, len(e.point))
	for i, d := range s.Dimensions {
		slope[i] = e.Terms[i] * d.stretch(e.point[i])
		if s.Conditions == nil && (slope[i] > 0 && e.point[i] == d.Low || slope[i] < 0 && e.point[i] == d.High) {
			slope[i] = 0
		}
	}
	step := 1e-7 / max(slices.Max(slope), -slices.Min(slope))
	if s.Conditions == nil || step > math.MaxFloat64 {
		return slope
	}
	return times(1/step, plus(place, -1, s.allPlaces(s.nearestTo(plus(place, -step, slope)))))
}

// walk goes down on a new sample, until nothing is gained or the search has spent so much in all.
func (s *searcher) walk(w *walk, n, until uint64) error {
	entries, err := s.examine([][]float64{w.point}, n, false)
	if err != nil {
		return err
	}
	w.entry = entries[0]
	if w.State != Measured {
		return nil
	}
	w.slope = s.slopeAt(w.entry)
	for idle := 0; idle < 3 && dot(w.slope, w.slope) > 0 && s.affords(1, n, until); {
		before := w.Cost.Mean
		if err := s.stepAlong(w, w.direction(s.Space, idle == 1), n, until); err != nil {
			return err
		}
		idle++
		if before-w.Cost.Mean > negligible(w.Cost) {
			idle = 0
		}
	}
	s.report(w.entry)
	return nil
}

// direction is the step that the remembered ones suggest, or if plain is set one against the slope.
func (w *walk) direction(s Space, plain bool) []float64 {
	if w.moves == nil {
		return times(-0.1/max(slices.Max(w.slope), -slices.Min(w.slope)), w.slope)
	}
	last := len(w.moves) - 1
	scale := dot(w.moves[last], w.changes[last]) / dot(w.changes[last], w.changes[last])
	if plain {
		return times(-scale, w.slope)
	}
	step, weights := times(-1, w.slope), make([]float64, len(w.moves))
	for k, move := range slices.Backward(w.moves) {
		weights[k] = dot(move, step) / dot(move, w.changes[k])
		step = plus(step, -weights[k], w.changes[k])
	}
	for i, own := range w.scales(s, scale) {
		step[i] *= own
	}
	for k, move := range w.moves {
		step = plus(step, weights[k]-dot(w.changes[k], step)/dot(move, w.changes[k]), move)
	}
	for i, d := range s.Dimensions {
		if w.slope[i] == 0 && (w.point[i] == d.Low || w.point[i] == d.High) {
			step[i] = 0
		}
	}
	return step
}

// scales is a first guess at the step for a unit of slope along each axis. Each has its
// own, from the remembered steps, unless that would lead off a condition.
func (w *walk) scales(s Space, common float64) []float64 {
	scales := slices.Repeat([]float64{common}, len(w.slope))
	if s.Conditions != nil {
		return scales
	}
	moved, changed := make([]float64, len(scales)), make([]float64, len(scales))
	for k, move := range w.moves {
		size := dot(move, w.changes[k])
		for i, change := range w.changes[k] {
			moved[i], changed[i] = moved[i]+move[i]*move[i]/size, changed[i]+change*change/size
		}
	}
	for i := range scales {
		if own := math.Sqrt(moved[i] / changed[i]); own > 0 && own <= math.MaxFloat64 {
			scales[i] = own
		}
	}
	return scales
}

// stepAlong shortens a step until it lowers the cost, and takes it.
func (s *searcher) stepAlong(w *walk, step []float64, n, until uint64) error {
	place := s.allPlaces(w.point)
	for tries := 0; tries < 12 && dot(step, w.slope) < 0 && s.affords(1, n, until); tries++ {
		point, shorter := s.nearestTo(plus(place, 1, step)), 0.25
		if s.miss(point) == 0 {
			entries, err := s.examine([][]float64{point}, n, true)
			if err != nil {
				return err
			}
			e, move := entries[0], plus(s.allPlaces(point), -1, place)
			if e.State == Measured && e.Cost.Mean < w.Cost.Mean {
				slope := s.slopeAt(e)
				if change := plus(slope, -1, w.slope); dot(move, change) > 0 {
					old := max(len(w.moves)-remembered+1, 0)
					w.moves, w.changes = append(slices.Clone(w.moves[old:]), move), append(slices.Clone(w.changes[old:]), change)
				}
				w.entry, w.slope = e, slope
				return nil
			} else if expected := dot(move, w.slope); e.State == Measured && expected < 0 { // to the lowest point of a parabola
				shorter = max(expected/2/(expected-(e.Cost.Mean-w.Cost.Mean)), 0.01)
			}
		}
		step = times(shorter, step)
	}
	return nil
}
