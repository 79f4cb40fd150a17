package infer

import (
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/internal/api"
)

// Reading is a multiple of a figure. The error of a quantile covers the further end of its interval by ranks.
func Reading(d *design.Design, f tally.Figure, factor float64) search.Reading {
	spread := StdError(f)
	if f.Ranked {
		reach := max(f.Mean-f.Bounds[0], f.Bounds[1]-f.Mean) - f.Blur - f.Jump
		spread = max(spread, reach/-distapi.StandardNormalQuantile((1-d.Confidence)/2))
	}
	return search.Reading{
		Mean: float64(factor * f.Mean), StdError: math.Abs(factor) * spread, Blur: math.Abs(factor) * (f.Blur + f.Jump), Freedom: f.Freedom,
		Doubted: f.Doubt != "", Constant: f.Constant(),
	}
}

// Slack says how far a configuration is inside each bound, unless an estimate is undefined.
func Slack(d *design.Design, own func(estimate int) tally.Figure) (slack []search.Reading, defined bool) {
	for _, b := range d.Bounds {
		f := own(b.Estimate)
		if f.Undefined != "" {
			return nil, false
		}
		f.Mean, f.Bounds = f.Mean-b.Limit/b.Coefficient, shifted(f.Bounds, -b.Limit/b.Coefficient)
		r := Reading(d, f, b.ToSlack())
		if b.Strict && r.Mean == 0 {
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

func slackOf(d *design.Design, figures *tally.Figures, config int) ([]search.Reading, bool) {
	return Slack(d, func(estimate int) tally.Figure { return figures.Own(config, estimate) })
}

// verdicts divides the risk among all configurations and bounds, since the best
// of those that pass is the likeliest to have passed by luck. Without bounds they are empty.
func verdicts(d *design.Design, figures *tally.Figures, n uint64) []api.Feasibility {
	verdicts := make([]api.Feasibility, d.Sweep.Len)
	if d.Bounds == nil {
		return verdicts
	}
	test := search.Test{Risk: risk(d) / float64(d.Sweep.Len*len(d.Bounds))}
	slacks := make([][]search.Reading, d.Sweep.Len)
	for config := range slacks {
		slacks[config], _ = slackOf(d, figures, config)
		for _, b := range d.Bounds {
			if f := figures.Own(config, b.Estimate); f.PlainVariance > 0 { // balanced points hide how large events are
				b.Seen.Note(f.Mean, f.PlainVariance, f.Constant())
			}
		}
	}
	WeighUnseen(d, slacks, n)
	for config, slack := range slacks {
		switch {
		case slack != nil && test.Feasible(slack):
			verdicts[config] = api.Feasible
		case test.Infeasible(slack):
			verdicts[config] = api.Infeasible
		default:
			verdicts[config] = api.Undecided
		}
	}
	return verdicts
}

// judge adds to a result what SubjectTo has to say.
func judge(d *design.Design, r *api.Result, figures *tally.Figures, verdicts []api.Feasibility) {
	if d.Skipped != (api.Skipped{}) {
		r.Skipped = new(d.Skipped)
	}
	if d.Bounds == nil {
		return
	}
	nearest, least, found := 0, math.Inf(1), false
	for config, verdict := range verdicts {
		r.Configs[config].Feasibility, found = verdict, found || verdict == api.Feasible
		if slack, defined := slackOf(d, figures, config); defined && search.Violation(slack) < least {
			nearest, least = config, search.Violation(slack)
		}
	}
	if !found {
		r.Nearest = &nearest
	}
}
