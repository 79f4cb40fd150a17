package search

import (
	"math"
	"math/bits"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/search/cma"
)

const (
	doublings        = 5 // of the sample, from the first generation that settles to the last
	evolvedFinalists = 6 // finalists at most: with no guarantee to keep, more would only thin the final sample
)

// evolveAndRace explores on small samples, settles the best lineage on growing ones, and races what that leaves.
// The race gets more if there are bounds, since it must find how near to them a point may lie.
func (s *searcher) evolveAndRace() error {
	budget := s.left(s.Budget)
	racing, settling := max(budget/12, 2*s.LeastN), budget/10*3
	if s.hasty {
		settling = budget / 3 * 2
	} else if s.Bounded {
		racing = max(budget/4, racing)
	} else if s.scant() {
		racing = max(budget/24, 2*s.LeastN)
	}
	end := s.Budget - racing
	if s.scant() {
		settling = budget / 8
	}
	l, err := s.explore(end - settling)
	if err != nil {
		return err
	}
	if !s.scant() {
		end = min(end, s.spent+settling)
	}
	if err := s.settle(l, end); err != nil {
		return err
	}
	field := s.candidates(l)
	field = field[:min(uint64(len(field)), max(racing/s.LeastN/8, 2))]
	if s.Refused+s.NotFinite > 0 { // one is needed that is known to have a value
		field = distinct(append(field[:max(len(field)-1, 1)], l.best.point))
	}
	if s.scant() && !s.Bounded {
		return s.choose(field, s.sample(racing, len(field)))
	}
	return s.race(field, s.sample(racing/4, len(field)), s.spent+racing, min(s.Problem.Finalists, evolvedFinalists))
}

// choose makes the first of a field the only finalist, unless another is plainly better.
// It rests on many generations, which one small sample should not overrule.
func (s *searcher) choose(field [][]float64, n uint64) error {
	entries, err := s.evaluate(field, n)
	if err != nil {
		return err
	}
	chosen := entries[ranking(entries, errorsInside(0))[0]]
	if chosen.State.skipped() {
		return ErrAllSkipped
	} else if chosen.against(entries[0].Trial) >= 0 && !entries[0].State.skipped() {
		chosen = entries[0]
	}
	s.report(chosen)
	s.Outcome.Finalists = [][]float64{chosen.point}
	return nil
}

// generations is about how many a lineage takes.
func (s *searcher) generations() int { return 40 + 6*len(s.free) }

// population is the size of a generation.
func (s *searcher) population() int {
	d := len(s.free)
	return int(min(max(s.Budget/s.LeastN/uint64(20*s.generations()), uint64(4+2*bits.Len(uint(d)))), uint64(min(24+3*d, 128))))
}

// scant reports whether the budget is too small to spend on more than one lineage that is getting on.
func (s *searcher) scant() bool {
	return s.Budget/s.LeastN < uint64(4*s.generations()*s.population())
}

// lineage is an evolution strategy among the places of the space.
// Each generation has fresh common random numbers, so that it cannot fit itself to one sample.
type lineage struct {
	*cma.Strategy
	size   int
	best   entry       // of the last generation that had a value
	means  [][]float64 // after each generation
	recent [][]entry   // the last few generations
}

func (s *searcher) newLineage(from entry, size int, deviation func(coordinate int) float64) *lineage {
	l := &lineage{Strategy: cma.New(s.places(from.point), 1, size), size: size, best: from, recent: [][]entry{{from}}}
	for i := range l.Mean {
		l.Confine(i, 0, deviation(i))
	}
	s.Starts++
	return l
}

// breed runs one generation, and returns it from the best to the worst.
func (s *searcher) breed(l *lineage, n uint64, learn func(ranking []int)) (ranked []entry, err error) {
	places := l.Draw(s.Uniform)
	entries, err := s.try(places, n)
	if err != nil {
		return nil, err
	}
	for k, place := range places { // or all those past an end would tie, and nothing would bring the law back
		for i, u := range place {
			past := (u - s.axis(i).within(u)) / l.Deviation(i)
			entries[k].strayed += float64(past * past)
		}
	}
	order := ranking(entries, errorsInside(1))
	for _, k := range order {
		ranked = append(ranked, entries[k])
	}
	if ranked[0].State != Measured { // nothing to learn from, so look nearer to what works
		copy(l.Mean, s.places(l.best.point))
		for i := range l.Mean {
			l.Confine(i, 0, l.Deviation(i)*0.5)
		}
		return ranked, nil
	}
	learn(order)
	l.best, l.means, l.recent = ranked[0], append(l.means, slices.Clone(l.Mean)), append(l.recent[max(len(l.recent)-3, 0):], ranked)
	return ranked, nil
}

// settle goes on with ever larger samples, until the search has spent so much in all.
func (s *searcher) settle(l *lineage, until uint64) error {
	generations := min(28+2*len(s.free), int(s.left(until)/s.LeastN)/l.size)
	weight := func(generation int) uint64 { return 1 << ((doublings + 1) * generation / generations) }
	var weights uint64
	for g := range generations {
		weights += weight(g)
	}
	l.means = l.means[max(len(l.means)-generations, 0):]
	for g := 0; g < generations && s.affords(l.size, s.LeastN, until) && s.confine(l); g++ {
		s.FittedN = s.sample(s.left(until)/weights*weight(g), l.size)
		ranked, err := s.breed(l, s.FittedN, l.Learn)
		if err != nil {
			return err
		}
		for i := 0; ranked[0].State == NotFinite && i < len(s.inland); i++ { // the larger sample has met what the smaller ones missed
			step := (s.inland[i] - l.Mean[i]) / 32
			l.Mean[i] += step
			l.Confine(i, math.Abs(step), 0.5)
		}
		weights -= weight(g)
		s.report(l.best)
	}
	l.means = l.means[max(len(l.means)-max(generations, 16), 0):]
	return nil
}

// confine keeps a lineage near the space, and wide enough to try other whole numbers.
// Its mean may lie a deviation outside, so that an answer on a bound is met exactly.
// It reports whether the lineage can still move.
func (s *searcher) confine(l *lineage) (moving bool) {
	inside := s.places(s.relaxed(l.Mean))
	for i, u := range inside {
		d, finest := s.axis(i), max(1e-14*max(u, -u), 1e-100)
		if d.count() > 1 {
			finest = (0.2 + 0.3/float64(len(inside))) / (d.count() - 1)
		} else if d.logarithmic {
			finest = 1e-14
		}
		l.Confine(i, finest, 0.5)
		deviation := l.Deviation(i)
		l.Hold(i, u-deviation, u+deviation)
		moving = moving || deviation > 100*finest || d.count() > 1
	}
	return moving
}

// candidates are averages of the last means, in which their noise cancels, the last mean put on any ends that it is near,
// the neighbours of the first of those, and the last members.
func (s *searcher) candidates(l *lineage) (points [][]float64) {
	for _, count := range []int{max(len(l.means)/8, min(len(l.means)/4, 8)), len(l.means) / 4, len(l.means) / 16, min(len(l.means), 1)} {
		if count == 0 {
			continue
		}
		average := make([]float64, len(s.free))
		for _, mean := range l.means[len(l.means)-count:] {
			average = plus(average, 1/float64(count), mean)
		}
		points = append(points, s.point(average))
	}
	atEnds := slices.Clone(l.Mean)
	for i, u := range atEnds {
		if low, high := s.axis(i).ends(); min(u-low, high-u) < 3*l.Deviation(i) {
			atEnds[i] = low + float64(2*math.Round(u-low)) - 0.5 // just past the nearer
		}
	}
	points = append(points, s.point(atEnds))
	members := 2
	if s.Bounded {
		members = 64
	}
	var others [][]float64
	for _, entries := range slices.Backward(l.recent) {
		best := leading(withoutSkipped(entries), errorsInside(1), members)
		points, others = append(points, best[0]), append(others, best[1:]...)
	}
	for i := range s.Dimensions {
		points = append(points, s.moved(points[0], i, -1), s.moved(points[0], i, 1))
	}
	points = slices.DeleteFunc(append(points, others...), func(p []float64) bool { return p == nil || s.miss(p) > 0 })
	finest := l.Finest()
	tidy := func(point []float64) []float64 {
		return s.tidy(point, func(i int) float64 { return max(l.Deviation(i)*finest/100, 1e-9*s.axis(i).scale(l.Mean[i])) })
	}
	for k, point := range points {
		points[k] = tidy(point)
	}
	return distinct(points)
}
