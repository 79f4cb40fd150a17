package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
)

// Evaluator simulates points.
type Evaluator interface {
	// Evaluate runs n replications of each point. All points draw the same
	// numbers, and no other call has drawn them.
	Evaluate(points [][]float64, n uint64) ([]Trial, error)

	// Examine is Evaluate with each trial's Terms. If again is set, it draws the numbers of the call before.
	Examine(points [][]float64, n uint64, again bool) ([]Trial, error)
}

// Trial is what one evaluation has shown of a point.
type Trial struct {
	State State
	Cost  Reading   // the objective, with the sign that makes less better
	Lag   Reading   // Cost less that of the evaluation's first point
	Slack []Reading // for each bound on an estimate, how far the estimate is inside it, in sizes of the bound

	Second Reading   // the second cost, if there are two
	Terms  []float64 // the residuals of a match, and otherwise the cost's derivative by each dimension
}

// State says whether a trial has readings.
type State int

// The states, from the best to the worst.
const (
	Measured  State = iota
	Undefined       // the objective or a bounded estimate has no value
	Refused         // the model does not take the point
	NotFinite       // some of its outputs are not
)

// skipped reports whether a point is out of the search for good.
func (s State) skipped() bool { return s >= Refused }

// Reading is an estimate with its error.
type Reading struct {
	Mean, StdError float64
	Blur           float64 // an error that does not come from sampling
	Freedom        uint64
	Doubted        bool // the error may be far too small
	Constant       bool // and the only reason is that all replications agree

	// Unseen is the share of a slack that one more event would use up, if the sample
	// has too few to show an error. It follows from the other readings, and is not stored.
	Unseen float64
}

// Test tells whether readings differ from 0, and errs to a given side with a probability of Risk.
type Test struct {
	Risk     float64
	critical map[uint64]float64 // by degrees of freedom
}

func (t *Test) margin(r Reading) float64 {
	critical, known := t.critical[r.Freedom]
	if !known {
		if t.critical == nil {
			t.critical = map[uint64]float64{}
		}
		critical = student.Above(t.Risk, max(r.Freedom, 1))
		t.critical[r.Freedom] = critical
	}
	return float64(critical*r.StdError) + r.Blur
}

// safeMargin is the slack that shows a bound to hold. A rare event is in doubt
// however far it is from its bound, so a doubt widens the margin and is no veto.
func (t *Test) safeMargin(r Reading) float64 {
	if r.Doubted && !r.Constant {
		return float64(4 * t.margin(r))
	}
	return t.margin(r)
}

// Feasible reports whether all bounds are shown to hold.
func (t *Test) Feasible(slack []Reading) bool {
	return !slices.ContainsFunc(slack, func(r Reading) bool {
		return r.Mean < t.safeMargin(r) || r.Unseen > 0 && r.Unseen*student.MissedEvents(t.Risk) > 1
	})
}

// Infeasible reports whether a bound is shown not to hold, by a reading that is not in doubt.
func (t *Test) Infeasible(slack []Reading) bool {
	return slices.ContainsFunc(slack, func(r Reading) bool { return !r.Doubted && r.Mean < -t.margin(r) })
}

// Violation is how far the readings are outside their bounds, together.
func Violation(slack []Reading) float64 { return violation(slack, errorsInside(0)) }

func violation(slack []Reading, margin func(Reading) float64) (sum float64) {
	for _, r := range slack {
		sum += max(margin(r)-r.Mean, 0)
	}
	return sum
}

// errorsInside is a margin of some standard errors.
func errorsInside(count float64) func(Reading) float64 {
	return func(r Reading) float64 { return float64(count * r.StdError) }
}

// entry is a point with its latest trial.
type entry struct {
	point []float64
	Trial
	strayed float64 // how far outside the space it was drawn
}

// against is -1 if a trial is plainly better than the first of its evaluation, 1 if it is plainly worse, and otherwise 0.
// It steers the search, and proves nothing.
func (t Trial) against(first Trial) int {
	if t.State != Measured || first.State != Measured {
		return cmp.Compare(min(t.State, Undefined), min(first.State, Undefined))
	}
	if own, its := violation(t.Slack, errorsInside(-3)), violation(first.Slack, errorsInside(-3)); math.Abs(own-its) > 1e-9*its {
		return cmp.Compare(own, its)
	}
	if math.Abs(t.Lag.Mean) <= float64(3*t.Lag.StdError)+negligible(first.Cost) {
		return 0
	}
	return cmp.Compare(t.Lag.Mean, 0)
}

// negligible is a change in a cost that no sample would show.
func negligible(cost Reading) float64 {
	return float64(1e-10*math.Abs(cost.Mean)) + float64(1e-6*cost.StdError)
}

// ranking orders entries by Deb's rules: those inside the bounds by a margin
// come first, by cost, and the others follow by how far they are outside.
func ranking(entries []entry, margin func(Reading) float64) []int {
	order, outside := make([]int, len(entries)), make([]float64, len(entries))
	for i, e := range entries {
		if order[i], outside[i] = i, violation(e.Slack, margin); e.State != Measured {
			outside[i] = math.Inf(1)
		}
	}
	slices.SortFunc(order, func(a, b int) int {
		x, y := &entries[a], &entries[b]
		return cmp.Or(cmp.Compare(x.State, y.State), cmp.Compare(outside[a], outside[b]), cmp.Compare(x.Cost.Mean, y.Cost.Mean),
			cmp.Compare(x.strayed, y.strayed), a-b)
	})
	return order
}

// leading returns the points of the first entries by their ranking.
func leading(entries []entry, margin func(Reading) float64, most int) (points [][]float64) {
	for _, i := range ranking(entries, margin)[:min(len(entries), most)] {
		points = append(points, entries[i].point)
	}
	return points
}
