package search

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// mostLevels limits the searches that trace a front.
const mostLevels = 24

// Front returns the indexes of the pairs of costs that no other beats, in order of the first cost.
// A pair beats another if it is lower in one and no higher in the other.
func Front(costs [][2]float64) (front []int) {
	order := make([]int, len(costs))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return slices.Compare(costs[a][:], costs[b][:]) })
	for _, i := range order {
		if len(front) == 0 {
			front = append(front, i)
		} else if last := costs[front[len(front)-1]]; costs[i][1] < last[1] || costs[i] == last {
			front = append(front, i)
		}
	}
	return front
}

// frontOf has the measured entries that no other beats, when their costs are raised by some standard errors.
func frontOf(entries []entry, errors float64) (front []entry) {
	entries = slices.DeleteFunc(slices.Clone(entries), func(e entry) bool { return e.State != Measured })
	costs := make([][2]float64, len(entries))
	for i, e := range entries {
		costs[i] = e.costs(errors)
	}
	for _, i := range Front(costs) {
		front = append(front, entries[i])
	}
	return front
}

func (t Trial) costs(errors float64) [2]float64 {
	return [2]float64{t.Cost.Mean + float64(errors*t.Cost.StdError), t.Second.Mean + float64(errors*t.Second.StdError)}
}

// raceFront evaluates the field on ever larger samples, and drops the points that are plainly infeasible or beaten.
func (s *searcher) raceFront(field [][]float64) error {
	const plainly = 2.5 // standard errors of each side
	test := Test{Risk: s.Risk / mostRounds}
	n := min(s.sample(s.left(s.Budget)/4, len(field)), Fit(s.LeastN, 256))
	for round := 0; ; round++ {
		entries, err := s.runRound(round, field, n)
		if err != nil {
			return err
		}
		if entries == nil {
			return ErrAllSkipped
		}
		those := func(test func(entry) bool) []entry {
			return slices.DeleteFunc(slices.Clone(entries), func(e entry) bool { return !test(e) })
		}
		safe := frontOf(those(func(e entry) bool { return test.Feasible(e.Slack) }), plainly)
		entries = append(those(func(e entry) bool {
			low := e.costs(-plainly)
			i := sort.Search(len(safe), func(i int) bool { return safe[i].costs(plainly)[0] > low[0] }) - 1
			beaten := i >= 0 && safe[i].costs(plainly)[1] <= low[1] && safe[i].costs(plainly) != low
			return !test.Infeasible(e.Slack) && (!beaten || e.Cost.Doubted || e.Second.Doubted)
		}), entries[ranking(entries, errorsInside(0))[0]]) // so that something is left

		next := min(4*n, s.sample(s.left(s.Budget)/2, min(len(entries), s.Problem.Finalists)))
		done := next <= n || next > max(s.FinalN/uint64(min(len(entries), s.Problem.Finalists)), s.LeastN)
		room := s.Problem.Finalists
		if !done {
			room = int(s.left(s.Budget) / 2 / next)
		}
		likely := frontOf(those(func(e entry) bool { return Violation(e.Slack) == 0 }), 0)
		field = distinct(slices.Concat(spaced(likely, room), spaced(safe, room), leading(entries, errorsInside(0), room)))
		field, n = field[:min(len(field), room)], next
		if done {
			cost := func(point []float64) float64 {
				return entries[max(slices.IndexFunc(entries, func(e entry) bool { return slices.Equal(e.point, point) }), 0)].Cost.Mean
			}
			slices.SortStableFunc(field, func(a, b []float64) int { return cmp.Compare(cost(a), cost(b)) })
			s.Outcome.Finalists = field
			return nil
		}
	}
}

// spaced picks at most so many points evenly, with the first and the last.
func spaced(entries []entry, most int) (points [][]float64) {
	count := min(most, len(entries))
	for k := range count {
		points = append(points, entries[k*(len(entries)-1)/max(count-1, 1)].point)
	}
	return points
}

// traceFront searches for the least of each cost, and then again and again for the least
// first cost under a bound on the second, which it puts in the middle of the widest gap so far.
func (s *searcher) traceFront() error {
	until := s.Budget - s.Budget/6
	levels := int(min(max(until/s.LeastN/uint64(100*len(s.free)+100), 2), mostLevels))
	var found [][]float64
	var tried []float64
	for level := range levels {
		part := *s
		part.Report, part.Budget = func(Step) {}, s.left(until)/uint64(levels-level)
		part.spent, part.Problem.Finalists, part.FinalN, part.hasty = 0, 1, part.Budget/16, level > 1
		if level == 1 {
			part.Evaluator = recast{s.Evaluator, func(t *Trial, first Trial) {
				t.Cost, t.Lag = t.Second, Reading{Mean: t.Second.Mean - first.Second.Mean, Doubted: true}
			}}
		} else if level > 1 {
			entries, err := s.evaluate(found, s.sample(part.Budget/8, len(found)))
			if err != nil {
				return err
			}
			start, limit, size := widestGap(frontOf(entries, 0), tried)
			part.Budget = s.left(until) / uint64(levels-level)
			if start == nil || part.Budget < LeastBudget*s.LeastN {
				break
			}
			part.Start, part.Bounded, tried = start, true, append(tried, limit)
			part.Evaluator = recast{s.Evaluator, func(t *Trial, _ Trial) {
				t.Slack = append(t.Slack, Reading{Mean: (limit - t.Second.Mean) / size, StdError: t.Second.StdError / size, Freedom: t.Second.Freedom})
			}}
		}
		err := part.evolveAndRace()
		s.spent += part.spent
		if err != nil {
			return err
		}
		found = distinct(append(found, s.Outcome.Finalists[0]))
	}
	s.SetAside = 0
	return s.raceFront(found)
}

// widestGap returns the lower end of the widest gap in a front, the second cost at its middle, and the span of that cost.
// A gap counts for less each time that it has been tried, since the front may have nothing there.
func widestGap(front []entry, tried []float64) (start []float64, limit, span float64) {
	if len(front) < 2 {
		return nil, 0, 0
	}
	first, last, widest := front[0].costs(0), front[len(front)-1].costs(0), 0.0
	for k, e := range front[1:] {
		a, b := front[k].costs(0), e.costs(0)
		gap, top := (b[0]-a[0])/(last[0]-first[0])+(a[1]-b[1])/(first[1]-last[1]), b[1]
		for _, level := range tried {
			if inside := (level - b[1]) / (a[1] - b[1]); inside > 0.25 && inside < 1 {
				gap, top = gap/4, math.Max(top, level)
			}
		}
		if gap > widest {
			widest, start, limit = gap, e.point, (a[1]+top)/2
		}
	}
	return start, limit, first[1] - last[1]
}

// recast is an evaluator whose measured trials are changed, given the first of their evaluation.
type recast struct {
	Evaluator
	change func(t *Trial, first Trial)
}

func (r recast) Evaluate(points [][]float64, n uint64) ([]Trial, error) {
	trials, err := r.Evaluator.Evaluate(points, n)
	for i := range trials {
		if trials[i].State == Measured {
			r.change(&trials[i], trials[0])
		}
	}
	return trials, err
}
