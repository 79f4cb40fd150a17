package framework

import (
	"cmp"
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/framework/internal/search/condition"
)

// Feasibility says whether a configuration's estimates are within the bounds of SubjectTo.
// All the verdicts of an experiment are right together with at least its confidence.
type Feasibility string

// The verdicts.
const (
	Feasible   Feasibility = "feasible"
	Infeasible Feasibility = "infeasible"
	Undecided  Feasibility = "undecided" // too near to a bound for this sample, in doubt or undefined
)

// bound holds if coefficient times the estimate is at most the limit, or if strict below it.
type bound struct {
	estimate           int
	coefficient, limit float64
	strict             bool
	seen               *events // in all stages of the experiment
}

// toSlack is the factor that turns the estimate's excess over its limit into a slack, in sizes of the bound.
func (b bound) toSlack() float64 {
	return -b.coefficient / cmp.Or(math.Abs(b.limit), math.Abs(b.coefficient))
}

func (d *design) findBounds(conditions []subjectTo) (bounds []bound, err error) {
	for _, c := range conditions {
		if c.numbers == nil {
			b := bound{coefficient: c.Terms[0].Coefficient, limit: c.Limit, strict: c.Relation == condition.Below, seen: new(events)}
			if b.estimate, err = findEstimate(d.Estimates, c.Terms[0].Name); err != nil {
				return nil, c.blame(err)
			}
			bounds = append(bounds, b)
		}
	}
	return bounds, nil
}

// reading is a multiple of a figure. The error of a quantile covers the further end of its interval by ranks.
func (d *design) reading(f tally.Figure, factor float64) search.Reading {
	spread := stdError(f)
	if f.Ranked {
		reach := max(f.Mean-f.Bounds[0], f.Bounds[1]-f.Mean) - f.Blur - f.Jump
		spread = max(spread, reach/-distapi.StandardNormalQuantile((1-d.Confidence)/2))
	}
	return search.Reading{
		Mean: float64(factor * f.Mean), StdError: math.Abs(factor) * spread, Blur: math.Abs(factor) * (f.Blur + f.Jump), Freedom: f.Freedom,
		Doubted: f.Doubt != "", Constant: f.Constant(),
	}
}

// slack says how far a configuration is inside each bound, unless an estimate is undefined.
func (d *design) slack(own func(estimate int) tally.Figure) (slack []search.Reading, defined bool) {
	for _, b := range d.bounds {
		f := own(b.estimate)
		if f.Undefined != "" {
			return nil, false
		}
		f.Mean, f.Bounds = f.Mean-b.limit/b.coefficient, shifted(f.Bounds, -b.limit/b.coefficient)
		r := d.reading(f, b.toSlack())
		if b.strict && r.Mean == 0 {
			r.Mean = -math.SmallestNonzeroFloat64
		}
		slack = append(slack, r)
	}
	return slack, true
}

func shifted(ends *[2]float64, by float64) *[2]float64 {
	if ends == nil {
		return nil
	}
	return &[2]float64{ends[0] + by, ends[1] + by}
}

func (d *design) slackOf(figures *tally.Figures, config int) ([]search.Reading, bool) {
	return d.slack(func(estimate int) tally.Figure { return figures.Own(config, estimate) })
}

// verdicts divides the risk among all configurations and bounds, since the best
// of those that pass is the likeliest to have passed by luck. Without bounds they are empty.
func (d *design) verdicts(figures *tally.Figures, n uint64) []Feasibility {
	verdicts := make([]Feasibility, d.Sweep.Len)
	if d.bounds == nil {
		return verdicts
	}
	test := search.Test{Risk: d.risk() / float64(d.Sweep.Len*len(d.bounds))}
	slacks := make([][]search.Reading, d.Sweep.Len)
	for config := range slacks {
		slacks[config], _ = d.slackOf(figures, config)
		for _, b := range d.bounds {
			if f := figures.Own(config, b.estimate); f.PlainVariance > 0 { // balanced points hide how large events are
				b.seen.note(f.Mean, f.PlainVariance, f.Constant())
			}
		}
	}
	d.weighUnseen(slacks, n)
	for config, slack := range slacks {
		switch {
		case slack != nil && test.Feasible(slack):
			verdicts[config] = Feasible
		case test.Infeasible(slack):
			verdicts[config] = Infeasible
		default:
			verdicts[config] = Undecided
		}
	}
	return verdicts
}

// judge adds to a result what SubjectTo has to say.
func (d *design) judge(r *Result, figures *tally.Figures, verdicts []Feasibility) {
	if d.skipped != (Skipped{}) {
		r.Skipped = new(d.skipped)
	}
	if d.bounds == nil {
		return
	}
	nearest, least, found := 0, math.Inf(1), false
	for config, verdict := range verdicts {
		r.Configs[config].Feasibility, found = verdict, found || verdict == Feasible
		if slack, defined := d.slackOf(figures, config); defined && search.Violation(slack) < least {
			nearest, least = config, search.Violation(slack)
		}
	}
	if !found {
		r.Nearest = &nearest
	}
}
