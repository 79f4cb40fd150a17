package search

import (
	"math"
	"slices"
)

const (
	mostFits       = 8  // starts of a calibration
	mostIterations = 50 // on one sample
)

// calibrate fits a sum of squares by the method of Levenberg and Marquardt. On common random numbers that sum is an ordinary
// function, so it fits several starts to one small sample, and refines the best of them. If
// no two starts end alike, the function is too rough for that, and an evolution goes on from the best.
func (s *searcher) calibrate() error {
	each := 2*len(s.free) + 3 // the points of an iteration
	n := s.sample(s.Budget/512, each)
	starts, err := s.foothold(n, min(s.Budget, 4096*n))
	if err != nil {
		return err
	}
	points := leading(starts, errorsInside(0), mostFits)
	if s.Start != nil {
		points = slices.Insert(points, 0, s.Start)
	}
	var best *fit
	agreed, until := 0, s.Budget/5*2
	for k, point := range points {
		if agreed == 2 || k > 0 && !s.affords(4*each, n, until) {
			break
		}
		f := s.newFit(point)
		s.Starts++
		if err := s.fit(f, n, k > 0, until); err != nil {
			return err
		}
		switch {
		case f.State != Measured:
		case best != nil && math.Abs(f.Cost.Mean-best.Cost.Mean) <= 0.02*best.Cost.Mean+0.01*best.Cost.StdError+1e-12*starts[0].Cost.Mean:
			agreed++
		case best == nil || f.Cost.Mean < best.Cost.Mean:
			best, agreed = f, 0
		}
	}
	if best == nil || agreed == 0 && s.Starts > 2 && !s.scant() {
		if best != nil {
			s.Start = best.point
		}
		return s.evolveAndRace()
	}
	s.Method, s.FittedN = Fitting, n
	for _, large := range []uint64{Fit(s.LeastN, s.Budget/24), Fit(s.LeastN, s.Budget/3)} {
		if best, err = s.refine(best, large, 4*each); err != nil {
			return err
		}
	}
	s.Outcome.Finalists = [][]float64{s.tidy(best.point, func(i int) float64 { return best.steps[i] / 100 })}
	return nil
}

// refine fits to a large sample at the cost of one point: that gives the terms, and a small sample how they change from there.
func (s *searcher) refine(f *fit, large uint64, points int) (*fit, error) {
	if large <= s.FittedN || !s.affords(1, large, s.Budget-uint64(min(points/2, int(s.Budget/s.LeastN)))*s.LeastN) {
		return f, nil
	}
	entries, err := s.examine([][]float64{f.point}, large, false)
	if err != nil || entries[0].State != Measured {
		return f, err
	}
	next, n := *f, s.sample(min(large/3, s.left(s.Budget)), points)
	next.anchor = &entries[0].Trial
	if err := s.fit(&next, n, false, min(s.Budget, s.spent+max(large/2, uint64(points)*n))); err != nil || next.State != Measured {
		return f, err
	}
	s.FittedN = large
	return &next, nil
}

// fit is where a calibration has got to.
type fit struct {
	entry
	steps   []float64 // of the differences, as places
	damping float64

	anchor *Trial    // if set, the first point's trial on a larger sample
	shift  []float64 // what that adds to the terms of this one
}

// terms examines some points on the fit's sample.
func (s *searcher) terms(f *fit, points [][]float64, n uint64) ([]entry, error) {
	entries, err := s.examine(points, n, true)
	for i := range entries {
		if e := &entries[i]; e.State == Measured && f.shift != nil {
			e.Terms = plus(e.Terms, 1, f.shift)
			e.Cost.Mean, e.Cost.StdError = dot(e.Terms, e.Terms), f.anchor.Cost.StdError
		}
	}
	return entries, err
}

func (s *searcher) newFit(point []float64) *fit {
	f := &fit{entry: entry{point: point}, damping: 0.1}
	for i, u := range s.places(point) {
		f.steps = append(f.steps, s.axis(i).scale(u)/100)
	}
	return f
}

// fit iterates on one sample, which is new unless again is set.
func (s *searcher) fit(f *fit, n uint64, again bool, until uint64) error {
	entries, err := s.examine([][]float64{f.point}, n, again)
	if err != nil {
		return err
	}
	f.entry = entries[0]
	if f.anchor != nil && f.State == Measured {
		f.shift, f.Trial = plus(f.anchor.Terms, -1, f.Terms), *f.anchor
	}
	for range mostIterations {
		if f.State != Measured || f.Cost.Mean <= 1e-4*f.Cost.StdError || !s.affords(2*len(s.free)+1, n, until) {
			break
		}
		slopes, _, resized, err := s.differences(f, n)
		if err != nil {
			return err
		}
		before := f.Cost.Mean
		if err := s.stepDown(f, slopes, n, until); err != nil {
			return err
		}
		s.report(f.entry)
		if settled := f.Cost.Mean == before || f.Cost.Mean > 0.998*before && f.damping < 1e-4; settled && !resized {
			break
		}
	}
	f.damping = min(f.damping, 1e-4)
	return nil
}

// differences gives the derivatives of the terms, and of the point, by each coordinate of its place. Whole numbers have none.
// It resizes a step that moves nothing, or over which the terms bend by more than a few jumps explain, for the next time.
func (s *searcher) differences(f *fit, n uint64) (slopes, moves [][]float64, resized bool, err error) {
	place := s.places(f.point)
	var points [][]float64
	for i, u := range place {
		for _, step := range []float64{-f.steps[i], f.steps[i]} {
			moved := slices.Clone(place)
			moved[i] = u + step
			point := s.point(moved)
			if s.miss(point) > 0 || s.axis(i).count() > 0 {
				point = f.point
			}
			points = append(points, point)
		}
	}
	entries, err := s.terms(f, points, n)
	if err != nil {
		return nil, nil, false, err
	}
	for i := range place {
		below, above := entries[2*i], entries[2*i+1]
		if below.State != Measured {
			below = f.entry
		}
		if above.State != Measured {
			above = f.entry
		}
		down, up := place[i]-s.places(below.point)[i], s.places(above.point)[i]-place[i]
		change, per := plus(above.Terms, -1, below.Terms), 0.0
		if down+up > 0 {
			per = 1 / (down + up)
		}
		slopes, moves = append(slopes, times(per, change)), append(moves, times(per, plus(above.point, -1, below.point)))
		bend := plus(plus(above.Terms, 1, below.Terms), -2, f.Terms)
		switch size := dot(change, change); {
		case size <= 1e-20*f.Cost.Mean && f.steps[i] < 0.02:
			f.steps[i], resized = 8*f.steps[i], true
		case min(down, up) > 0.99*f.steps[i] && dot(bend, bend) > max(size/4, f.Cost.StdError) && f.steps[i] > 1e-9*s.axis(i).scale(place[i]):
			f.steps[i], resized = f.steps[i]/4, true
		}
	}
	return slopes, moves, resized, nil
}

// stepDown damps the step of Gauss and Newton until it lowers the cost. A number at an end stays there if it would go past.
func (s *searcher) stepDown(f *fit, slopes [][]float64, n, until uint64) error {
	place := s.places(f.point)
	for i, u := range place {
		if low, high := s.axis(i).ends(); u == low && dot(slopes[i], f.Terms) > 0 || u == high && dot(slopes[i], f.Terms) < 0 {
			slopes[i] = make([]float64, len(f.Terms))
		}
	}
	for tries, damping := 0, f.damping; tries < 8 && s.affords(1, n, until); tries, damping = tries+1, 10*damping {
		step := newGram(slopes, damping).solve(products(slopes, f.Terms))
		gain := dot(step, products(slopes, f.Terms))
		if !(gain > 1e-6*f.Cost.Mean && gain <= math.MaxFloat64) {
			break
		}
		entries, err := s.terms(f, [][]float64{s.point(plus(place, -1, step))}, n)
		if err != nil {
			return err
		} else if entries[0].State == Measured && entries[0].Cost.Mean < f.Cost.Mean {
			f.entry, f.damping = entries[0], max(damping/10, 1e-10)
			break
		}
	}
	return nil
}
