package search

import (
	"math/bits"
	"slices"
)

const (
	mostRounds = 16
	pilotSize  = 256 // points that are tried for a first leader
)

// raceAll starts from the best of a few points drawn at random, since a round drops only what the leader beats.
func (s *searcher) raceAll(points [][]float64) error {
	n := min(s.sample(s.Budget/4, len(points)), Fit(s.LeastN, 256))
	if size := min(pilotSize, len(points)/4); size > 8 {
		var some [][]float64
		for range size {
			some = append(some, points[int(s.Uniform()*float64(len(points)))])
		}
		entries, err := s.evaluate(some, n)
		if err != nil {
			return err
		}
		leader := entries[ranking(entries, errorsInside(4))[0]]
		s.report(leader)
		points = leaderFirst(leader.point, points)
	}
	return s.race(points, n, s.Budget, s.Problem.Finalists)
}

func leaderFirst(leader []float64, points [][]float64) [][]float64 {
	return slices.Insert(slices.DeleteFunc(points, func(p []float64) bool { return slices.Equal(p, leader) }), 0, leader)
}

// race evaluates the field on ever larger samples, until the search has spent so much
// in all. Each round drops the points that are shown to be infeasible, or to be worse
// than the leader, which comes first in the field.
//
// The leader is chosen before the round's numbers are drawn. So the best point is lost
// only if it fails its own few tests, or the leader passes for feasible and is not, and
// the risk need not be divided among the points.
func (s *searcher) race(field [][]float64, n, until uint64, finalists int) error {
	var test Test
	var proven [][]float64 // the leaders that were shown to be feasible
	for round := 0; ; round++ {
		entries, err := s.runRound(round, field, n)
		if err != nil {
			return err
		}
		if entries == nil {
			if field = s.retreat(field[0]); field == nil || round == mostRounds-1 {
				return ErrAllSkipped
			} else if !s.affords(len(field), n, s.Budget) {
				s.Outcome.Finalists = field[:min(len(field), finalists)]
				return nil
			}
			continue
		}
		if test.Risk == 0 {
			bounds := 0
			for _, e := range entries {
				bounds = max(bounds, len(e.Slack))
			}
			test.Risk = s.Risk / mostRounds / float64(1+bounds+min(bounds, 1))
		}
		leader := entries[ranking(entries, test.safeMargin)[0]]
		s.report(leader)
		if s.Bounded && leader.State == Measured && test.Feasible(leader.Slack) {
			proven = append(proven, leader.point)
		}
		survivors := survivors(entries, slices.Equal(entries[0].point, field[0]), &test)
		next, kept := s.nextRound(len(survivors), n, s.left(until), finalists)
		if next == 0 || round == mostRounds-1 {
			s.finish(entries, survivors, proven, &test, finalists)
			return nil
		}
		s.SetAside += len(survivors) - kept
		field, n = leaderFirst(leader.point, leading(survivors, errorsInside(-1), kept)), next
	}
}

// runRound evaluates a field, and leaves out the points that were skipped. In a search that is only a race, the first round is their first try.
func (s *searcher) runRound(round int, field [][]float64, n uint64) ([]entry, error) {
	entries, err := s.evaluate(field, n)
	if err == nil && round == 0 && s.Method == Race {
		s.count(entries)
	}
	return withoutSkipped(entries), err
}

func withoutSkipped(entries []entry) (taken []entry) {
	for _, e := range entries {
		if !e.State.skipped() {
			taken = append(taken, e)
		}
	}
	return taken
}

// survivors drops nothing on a reading that is in doubt or undefined. The first entry is the leader, if led is set.
func survivors(entries []entry, led bool, test *Test) (kept []entry) {
	led = led && entries[0].State == Measured && test.Feasible(entries[0].Slack)
	for _, e := range entries {
		if e.State != Measured || !test.Infeasible(e.Slack) && !(led && !e.Lag.Doubted && e.Lag.Mean > test.margin(e.Lag)) {
			kept = append(kept, e)
		}
	}
	return kept
}

// nextRound says how large the next sample is, or 0 for none, and how many survivors take part.
// It keeps them all if it can double the sample and still leave enough for the rounds after.
func (s *searcher) nextRound(survivors int, n, left uint64, finalists int) (next uint64, kept int) {
	// Points that a sample near the final one's size cannot part are left to that. A
	// bound needs more room to spare, or the leader would fail the final test.
	most := min(4*n, Fit(s.LeastN, max(s.FinalN/2, s.Budget/32)))
	if s.Bounded {
		most = min(4*n, Fit(s.LeastN, s.FinalN/4))
	}
	if survivors <= 1 || most <= n && survivors <= finalists {
		return 0, 0
	}
	rounds := uint64(1 + bits.Len(uint((survivors-1)/finalists))/2) // if each keeps a quarter
	allowance := left / min(rounds, 3)
	if next = min(s.sample(allowance, survivors+1), most); next > n && next*uint64(survivors+1) <= allowance {
		return next, survivors
	}
	if kept = int(min(allowance/(2*n), uint64(survivors/2))) - 1; survivors <= finalists || kept < 2 {
		return 0, 0
	}
	return 2 * n, kept
}

// finish names the finalists: the survivors, and as far as there is room, points to fall back on and to compare with.
func (s *searcher) finish(entries, survivors []entry, proven [][]float64, test *Test, most int) {
	var reserves [][]float64
	if len(proven) > 0 {
		reserves = [][]float64{proven[len(proven)-1], proven[max(len(proven)-2, 0)], proven[0]}
	}
	room := most
	if len(survivors) > most {
		room = max(most-len(reserves), 1)
		s.SetAside += len(survivors) - room
	}
	all := distinct(slices.Concat(leading(survivors, test.safeMargin, room), reserves, leading(entries, errorsInside(0), 2)))
	s.Outcome.Finalists = all[:min(len(all), most)]
}
