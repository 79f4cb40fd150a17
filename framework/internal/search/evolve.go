package search

import (
	"math/bits"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/search/cma"
)

const (
	doublings        = 5 // of the sample, from the first generation to the last
	evolvedFinalists = 6 // finalists at most: with no guarantee to keep, more would only thin the final sample
)

// evolveAndRace leaves more to the race if there are bounds, since it must find how near to them a point may lie.
func (s *searcher) evolveAndRace() error {
	racing := s.Budget / 12
	if s.Bounded {
		racing *= 3
	}
	field, err := s.evolve(s.Budget / 5 * 2)
	if err != nil {
		return err
	}
	field = field[:min(uint64(len(field)), racing/s.LeastN)]
	return s.race(field, s.sample(racing/4, len(field)), s.spent+racing, min(s.Problem.Finalists, evolvedFinalists))
}

// evolve runs an evolution strategy in the unit cube, and returns points worth racing, the most promising first.
// Each generation has fresh common random numbers, so that the strategy cannot fit itself to one sample.
func (s *searcher) evolve(until uint64) ([][]float64, error) {
	d, samples := len(s.Dimensions), until/s.LeastN
	generations := 40 + 6*d
	size := int(min(max(samples/uint64(8*generations), uint64(6+2*bits.Len(uint(d)))), uint64(min(24+3*d, 128))))
	start, best, err := s.start(int(min(samples/8, uint64(8*size))), until/32)
	if err != nil {
		return nil, err
	}
	generations = min(generations, int((until-s.spent)/s.LeastN)/size)
	weight := func(generation int) uint64 { return 1 << ((doublings + 1) * generation / generations) }
	var weights uint64
	for g := range generations {
		weights += weight(g)
	}

	strategy := cma.New(start, 0.25, size)
	var means [][]float64
	recent := [][]entry{{best}}
	for g := 0; g < generations && s.spent+uint64(size)*s.LeastN <= until && s.confine(strategy); g++ {
		entries, err := s.generation(strategy.Draw(s.Uniform), s.sample((until-s.spent)/weights*weight(g), size))
		if err != nil {
			return nil, err
		}
		order := ranking(entries, errorsInside(1))
		if weights -= weight(g); entries[order[0]].State != Measured { // nothing to learn from, so look nearer to what works
			copy(strategy.Mean, s.places(best.point))
			for i := range d {
				strategy.Confine(i, 0, strategy.Deviation(i)*0.7)
			}
			continue
		}
		strategy.Learn(order)
		best, means, recent = entries[order[0]], append(means, slices.Clone(strategy.Mean)), append(recent[max(len(recent)-3, 0):], entries)
		s.report(best)
	}
	return s.candidates(means, recent), nil
}

// start returns the best of the centre and some random places.
func (s *searcher) start(count int, allowance uint64) (place []float64, best entry, err error) {
	places := [][]float64{slices.Repeat([]float64{0.5}, len(s.Dimensions))}
	for len(places) < count {
		place := make([]float64, len(s.Dimensions))
		for i := range place {
			place[i] = s.Uniform()
		}
		places = append(places, place)
	}
	entries, err := s.generation(places, min(s.sample(allowance, count), Fit(s.LeastN, 1024)))
	if err != nil {
		return nil, best, err
	}
	if best = entries[ranking(entries, errorsInside(1))[0]]; best.State != Refused {
		s.report(best)
		return s.places(best.point), best, nil
	} else if s.Refused > 0 {
		return nil, best, ErrAllRefused
	}
	for _, e := range entries {
		if s.miss(e.point) < s.miss(best.point) {
			best = e
		}
	}
	return nil, best, Unmet{best.point}
}

func (s *searcher) places(point []float64) []float64 {
	place := make([]float64, len(point))
	for i, d := range s.Dimensions {
		place[i] = d.place(point[i])
	}
	return place
}

// generation evaluates the points of some places. One that misses a condition is not simulated, and ranks as refused.
func (s *searcher) generation(places [][]float64, n uint64) ([]entry, error) {
	entries := make([]entry, len(places))
	var points [][]float64
	var members []int
	for i, place := range places {
		if entries[i] = (entry{s.point(place), Trial{State: Refused}}); s.miss(entries[i].point) == 0 {
			points, members = append(points, entries[i].point), append(members, i)
		}
	}
	if s.Excluded += len(places) - len(points); points == nil {
		return entries, nil
	}
	evaluated, err := s.evaluate(points, n)
	for k, e := range evaluated {
		entries[members[k]] = e
	}
	s.count(evaluated)
	return entries, err
}

// confine keeps the strategy near the space, and wide enough to try other whole numbers.
// Its mean may lie a deviation outside, so that an answer on a bound is met exactly.
// It reports whether the strategy can still move.
func (s *searcher) confine(strategy *cma.Strategy) (moving bool) {
	inside := s.places(s.relaxed(strategy.Mean))
	for i, d := range s.Dimensions {
		least := 1e-9
		if d.count() > 1 {
			least = (0.2 + 0.3/float64(len(inside))) / (d.count() - 1)
		}
		strategy.Confine(i, least, 0.5)
		deviation := strategy.Deviation(i)
		strategy.Mean[i] = min(max(strategy.Mean[i], inside[i]-deviation), inside[i]+deviation)
		moving = moving || deviation > 1e-7 || d.count() > 1
	}
	return moving
}

// candidates are averages of the last means, in which their noise cancels, the neighbours of the first of those, and the last members.
func (s *searcher) candidates(means [][]float64, recent [][]entry) (points [][]float64) {
	for _, count := range []int{len(means) / 8, len(means) / 4, len(means) / 16, min(len(means), 1)} {
		average := make([]float64, len(s.Dimensions))
		for _, mean := range means[len(means)-count:] {
			for i, u := range mean {
				average[i] += u / float64(count)
			}
		}
		if count > 0 {
			points = append(points, s.point(average))
		}
	}
	members := 2
	if s.Bounded {
		members = 64
	}
	var others [][]float64
	for _, entries := range slices.Backward(recent) {
		best := leading(withoutRefused(entries), errorsInside(1), members)
		points, others = append(points, best[0]), append(others, best[1:]...)
	}
	for i := range s.Dimensions {
		points = append(points, s.moved(points[0], i, -1), s.moved(points[0], i, 1))
	}
	return distinct(slices.DeleteFunc(append(points, others...), func(p []float64) bool { return p == nil || s.miss(p) > 0 }))
}
