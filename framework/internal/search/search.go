// Package search looks for the best point of a space from noisy evaluations. It races
// all points of a small finite space, and in any other evolves a population and then
// races its last members. It knows no model and no device.
//
// What it does follows from the problem and the evaluations alone, in arithmetic that
// has the same bits on every machine. So it resumes by reading its evaluations again.
package search

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/doubles"
)

const (
	// MaxDimensions limits a space.
	MaxDimensions = 100

	// MostFinalists is the largest set that a race can hand on with its guarantee.
	MostFinalists = 64

	mostRaced   = 250_000
	mostProfile = 16 // dimensions that get a profile

	// LeastBudget is the smallest budget, in samples of the least size.
	LeastBudget = 180
)

// Problem is a search to be made.
type Problem struct {
	Space
	Evaluator
	Bounded bool // trials have slacks

	Budget    uint64 // replications of all points together
	LeastN    uint64 // a sample has this size, times a power of two
	FinalN    uint64 // the size of the sample that would judge two finalists
	Finalists int    // at most

	Risk    float64        // that a race of a whole space loses the best point
	Uniform func() float64 // the search's own random numbers
	Report  func(Step)     // is told the leader after each evaluation
}

// Step is the leader at some time. Its cost comes from the sample that made it the leader.
type Step struct {
	Point []float64
	N     uint64
	Trial
}

// Outcome is what a search has found.
type Outcome struct {
	Finalists  [][]float64 // in order of preference
	Exhaustive bool        // every point of the space was raced
	SetAside   int         // points that the race dropped for want of budget, and not by a test
	Tried      int         // evaluations of a new point
	Excluded   int         // points that miss a condition
	Refused    int         // points that the model does not take
}

// Unmet is the error of a space in which no point was found that meets the conditions.
type Unmet struct{ Nearest []float64 }

func (Unmet) Error() string { return "no configuration meets the conditions" }

// ErrAllRefused ends a search that has found no point that the model takes.
var ErrAllRefused = errors.New("the model refuses every configuration that was tried")

type searcher struct {
	Problem
	Outcome
	spent, lastN uint64
}

// Run searches. It spends no more than the budget, which must be LeastBudget samples or more.
func Run(p Problem) (Outcome, error) {
	s := &searcher{Problem: p}
	var err error
	if points, excluded, ok := p.list(min(p.Budget/3/p.LeastN, mostRaced)); ok {
		s.Exhaustive, s.Excluded = true, excluded
		err = s.raceAll(points)
	} else {
		err = s.evolveAndRace()
	}
	return s.Outcome, err
}

// Fit is the largest sample size up to n, or else the least.
func Fit(least, n uint64) uint64 {
	for least <= n/2 {
		least *= 2
	}
	return least
}

// sample is the size with which some points cost no more than an allowance, or else the least.
func (s *searcher) sample(allowance uint64, points int) uint64 {
	return Fit(s.LeastN, allowance/uint64(points))
}

func (s *searcher) evaluate(points [][]float64, n uint64) ([]entry, error) {
	trials, err := s.Evaluate(points, n)
	if err != nil {
		return nil, err
	}
	s.lastN = n
	entries := make([]entry, len(points))
	for i, t := range trials {
		if entries[i] = (entry{points[i], t}); t.State != Refused {
			s.spent += n
		}
	}
	return entries, nil
}

// count records the first evaluation of some points.
func (s *searcher) count(entries []entry) {
	for _, e := range entries {
		if e.State == Refused {
			s.Refused++
		} else {
			s.Tried++
		}
	}
}

func (s *searcher) report(leader entry) {
	if leader.State == Measured {
		s.Report(Step{leader.point, s.lastN, leader.Trial})
	}
}

// distinct keeps the first of equal points.
func distinct(points [][]float64) [][]float64 {
	seen := make(map[string]bool, len(points))
	return slices.DeleteFunc(points, func(point []float64) bool {
		key := string(doubles.Pack(point))
		known := seen[key]
		seen[key] = true
		return known
	})
}

// Profile is the cost along one dimension, in ascending order of the values.
type Profile struct {
	Dimension int
	N         uint64
	Values    []float64
	Trials    []Trial // whose Lag is from the centre
}

// Around measures profiles through a point, along as many dimensions as the problem's budget allows.
func Around(p Problem, centre []float64) ([]Profile, error) {
	points, starts := [][]float64{centre}, []int{1}
	for i := range min(len(centre), mostProfile) {
		more := p.along(centre, i)
		if uint64(len(points)+len(more))*p.LeastN > p.Budget {
			break
		}
		points = append(points, more...)
		starts = append(starts, len(points))
	}
	if len(points) == 1 {
		return nil, nil
	}
	n := Fit(p.LeastN, p.Budget/uint64(len(points)))
	trials, err := p.Evaluate(points, n)
	if err != nil || trials[0].State != Measured {
		return nil, err
	}
	var profiles []Profile
	for i := range len(starts) - 1 {
		members := []int{0}
		for k := starts[i]; k < starts[i+1]; k++ {
			if trials[k].State == Measured {
				members = append(members, k)
			}
		}
		slices.SortFunc(members, func(a, b int) int { return cmp.Compare(points[a][i], points[b][i]) })
		profile := Profile{Dimension: i, N: n}
		for _, k := range members {
			profile.Values, profile.Trials = append(profile.Values, points[k][i]), append(profile.Trials, trials[k])
		}
		if len(members) > 1 {
			profiles = append(profiles, profile)
		}
	}
	return profiles, nil
}
