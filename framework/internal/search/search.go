// Package search looks for the best point of a space from noisy evaluations. It races all points
// of a small finite space. In any other it evolves populations from several starts, or follows
// derivatives where it can, and then races what it has found. It knows no model and no device.
//
// What it does follows from the problem and the evaluations alone, in arithmetic that
// has the same bits on every machine. So it resumes by reading its evaluations again.
package search

import (
	"errors"
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/doubles"
)

const (
	// MaxDimensions limits a space, and MaxSloped one in which the cost has derivatives.
	MaxDimensions, MaxSloped = 100, 2000

	// MostFinalists is the largest set that a race can hand on with its guarantee, and MostOnFront that with two costs.
	MostFinalists, MostOnFront = 64, 200

	mostRaced = 250_000

	// LeastBudget is the smallest budget, in samples of the size TinyN.
	LeastBudget = 20

	// soundBudget is the smallest, in samples of the size LeastN, with which a race keeps to that size.
	soundBudget = 180
)

// Goal is the kind of a problem.
type Goal int

// The goals.
const (
	OneCost  Goal = iota
	TwoCosts      // the points that no other beats on both
	Squares       // a cost that is the sum of the squares of its Terms
)

// Problem is a search to be made.
type Problem struct {
	Space
	Evaluator
	Goal    Goal
	Bounded bool                 // trials have slacks
	Sloped  func() (bool, error) // reports whether Examine gives derivatives; it may be slow

	Start []float64 // where to begin, if that is given
	Usual []float64 // a point that is likely to be of the right size, if one is known

	Budget    uint64 // replications of all points together
	LeastN    uint64 // a sample has this size, times a power of two
	TinyN     uint64 // but a small budget may halve it down to this
	FinalN    uint64 // the size of the sample that would judge two finalists
	Finalists int    // at most

	Risk    float64        // that a race of a whole space loses the best point
	Uniform func() float64 // the search's own random numbers
	Report  func(Step)     // is told the leader from time to time
}

// Step is the leader at some time. Its cost comes from the sample that made it the leader.
type Step struct {
	Point []float64
	N     uint64
	Trial
}

// The methods, by their names in a result.
const (
	Race      = "race"
	Evolution = "evolution"
	Fitting   = "least squares"
	Descent   = "descent"
)

// Outcome is what a search has found.
type Outcome struct {
	Finalists [][]float64 // in order of preference
	Reserves  [][]float64 // ever further from where outputs are not finite, in case no finalist's are on a larger sample
	Method    string
	Sound     bool   // a race has kept to samples that its tests can rely on
	FittedN   uint64 // the sample to which the answer was fitted last
	SetAside  int    // points that the race dropped for want of budget, and not by a test
	Starts    int
	Tried     int // evaluations of a new point
	Excluded  int // points that miss a condition
	Refused   int // points that the model does not take
	NotFinite int // points with outputs that are not
}

// Unmet is the error of a space in which no point was found that meets the conditions.
type Unmet struct{ Nearest []float64 }

func (Unmet) Error() string { return "no configuration meets the conditions" }

// ErrAllSkipped ends a search whose points the model has all refused, or given outputs that are not finite.
var ErrAllSkipped = errors.New("the model has no value at any configuration that was tried")

type searcher struct {
	Problem
	*Outcome
	spent, lastN uint64
	hasty        bool      // it is one of many searches along a front, and starts near its answer
	inland       []float64 // the place amid the first points that had a value
}

// Run searches. It spends no more than the budget, which must be LeastBudget samples or more.
func Run(p Problem) (Outcome, error) {
	s := &searcher{Problem: p, Outcome: new(Outcome)}
	err := s.run()
	if err == nil {
		s.Reserves = s.retreat(s.Outcome.Finalists[0])
	}
	return *s.Outcome, err
}

func (s *searcher) run() error {
	least := s.LeastN
	if s.Budget < soundBudget*least {
		least = min(least, 2*s.TinyN)
	}
	if points, excluded, ok := s.list(min(s.Budget/3/least, mostRaced)); ok {
		s.Method, s.Excluded, s.Sound = Race, excluded, s.Budget/3/uint64(len(points)) >= s.LeastN
		if !s.Sound {
			s.LeastN = least
		}
		if s.miss(points[0]) > 0 {
			return Unmet{points[0]}
		} else if s.Goal == TwoCosts {
			return s.raceFront(points)
		}
		return s.raceAll(points)
	}

	// Many points tell more than large samples, since each generation has new numbers anyway.
	wanted := 1000 * uint64(len(s.free))
	if s.Goal == TwoCosts {
		wanted *= mostLevels
	}
	for s.LeastN > s.TinyN && s.Budget/s.LeastN < wanted {
		s.LeastN /= 2
	}
	s.Method = Evolution
	switch smooth := s.Continuous() && !s.Bounded; {
	case s.Goal == TwoCosts:
		return s.traceFront()
	case s.Goal == Squares && smooth && s.Conditions == nil:
		return s.calibrate()
	case s.Goal == OneCost && smooth && s.wantsSlopes():
		if sloped, err := s.Sloped(); err != nil {
			return err
		} else if sloped {
			return s.descend()
		}
	}
	return s.evolveAndRace()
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

// left is what may be spent until the search has spent so much in all.
func (s *searcher) left(until uint64) uint64 { return until - min(s.spent, until) }

func (s *searcher) affords(points int, n, until uint64) bool {
	return uint64(points)*n <= s.left(until)
}

func (s *searcher) evaluate(points [][]float64, n uint64) ([]entry, error) {
	trials, err := s.Evaluate(points, n)
	return s.enter(points, trials, n), err
}

// examine is evaluate with the trials' Terms, for new points.
func (s *searcher) examine(points [][]float64, n uint64, again bool) ([]entry, error) {
	trials, err := s.Examine(points, n, again)
	entries := s.enter(points, trials, n)
	s.count(entries)
	return entries, err
}

func (s *searcher) enter(points [][]float64, trials []Trial, n uint64) []entry {
	s.lastN = n
	entries := make([]entry, len(trials))
	for i, t := range trials {
		entries[i] = entry{point: points[i], Trial: t}
		if t.State != Refused {
			s.spent += n
		}
		if t.State == NotFinite {
			s.NotFinite++
		}
	}
	return entries
}

// count records the first evaluation of some points.
func (s *searcher) count(entries []entry) {
	for _, e := range entries {
		if e.State == Refused {
			s.Refused++
		} else if e.State != NotFinite {
			s.Tried++
		}
	}
}

// try evaluates the points of some places. One that misses a condition is not simulated, and ranks as refused.
func (s *searcher) try(places [][]float64, n uint64) ([]entry, error) {
	entries := make([]entry, len(places))
	var points [][]float64
	var members []int
	for i, place := range places {
		entries[i] = entry{point: s.point(place), Trial: Trial{State: Refused}}
		if s.miss(entries[i].point) == 0 {
			points, members = append(points, entries[i].point), append(members, i)
		}
	}
	s.Excluded += len(places) - len(points)
	if points == nil {
		return entries, nil
	}
	evaluated, err := s.evaluate(points, n)
	for k, e := range evaluated {
		entries[members[k]] = e
	}
	s.count(evaluated)
	return entries, err
}

// retreat has points on the way from one to the inland, if some outputs have not been finite.
// Where that depends on the draws, a search goes as near as its samples allow, and a larger sample allows less.
func (s *searcher) retreat(from []float64) (points [][]float64) {
	if s.inland == nil || s.NotFinite == 0 {
		return nil
	}
	place := s.places(from)
	for share := 1.0 / 256; share <= 1; share *= 4 {
		point := s.tidy(s.point(plus(place, share, plus(s.inland, -1, place))), func(int) float64 { return share / 1e4 })
		if s.miss(point) == 0 {
			points = append(points, point)
		}
	}
	return distinct(points)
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
