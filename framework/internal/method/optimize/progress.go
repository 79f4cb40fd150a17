package optimize

import (
	"context"
	"math"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/internal/api"
)

// What a search tells of itself: its progress, and the objective around its answer.

func (s *run) around(ctx context.Context, answer []float64) (all []api.Profile, err error) {
	profiles, err := search.Around(s.problem(ctx, s.afterwards), answer)
	intervals := &infer.Intervals{Confidence: s.Confidence}
	for _, p := range profiles {
		n := s.space.numbers[p.Dimension]
		profile := api.Profile{Name: n.Name}
		for i, t := range p.Trials {
			profile.Values = append(profile.Values, api.NewValue(n.Parameter, p.Values[i]))
			profile.Differences = append(profile.Differences, intervals.Estimate(s.figure(t.Lag, p.N)))
			if s.Bounds != nil {
				profile.Outside = append(profile.Outside, search.Violation(t.Slack) > 0)
			}
		}
		for k, b := range s.Bounds {
			bounded := api.Bounded{Name: s.Estimates[b.Estimate].Name, Limit: b.Limit / b.Coefficient}
			for _, t := range p.Trials {
				slack := t.Slack[k]
				spread := slack.StdError / b.ToSlack()
				bounded.Estimates = append(bounded.Estimates, intervals.Estimate(tally.Figure{
					N: p.N, Mean: bounded.Limit + slack.Mean/b.ToSlack(), Variance: spread * spread * float64(p.N), Freedom: max(slack.Freedom, 1), Blur: math.Abs(slack.Blur / b.ToSlack()),
				}))
			}
			profile.Bounded = append(profile.Bounded, bounded)
		}
		all = append(all, profile)
	}
	return all, err
}

// figure is a reading of the cost from n replications, as the objective.
func (s *run) figure(r search.Reading, n uint64) tally.Figure {
	return tally.Figure{N: n, Mean: float64(s.Sign()*r.Mean) + 0, Variance: r.StdError * r.StdError * float64(n), Freedom: max(r.Freedom, 1), Blur: r.Blur}
}

func (s *run) note(step search.Step) {
	e := (&infer.Intervals{Confidence: s.Confidence}).Estimate(s.figure(step.Cost, step.N))
	s.steps = append(s.steps, api.Point{N: s.used, Estimate: e})
	values := make([]string, len(step.Point))
	for i, n := range s.space.numbers {
		values[i] = n.Format(step.Point[i])
	}
	name := "best " + s.Definition.Estimate
	if s.Targets != nil {
		name = "least squares"
	}
	if label := strings.Join(values, ", "); len(label) <= 20 { // or it would crowd the estimate off the line
		name += " (" + label + ")"
	}
	s.driver.Announce(name, e)
}
