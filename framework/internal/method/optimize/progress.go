package optimize

import (
	"context"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/internal/api"
)

// What a search tells of itself: its progress, and the objective around its answer.

func (s *run) around(ctx context.Context, answer []float64) (all []api.Profile, err error) {
	profiles, err := search.Around(s.problem(ctx, s.profiles), answer)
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
		all = append(all, profile)
	}
	return all, err
}

// sign turns the objective into a cost, and back.
func (s *run) sign() float64 {
	if s.Definition.Maximize != "" {
		return -1
	}
	return 1
}

// figure is a reading of the cost from n replications, as the objective.
func (s *run) figure(r search.Reading, n uint64) tally.Figure {
	return tally.Figure{N: n, Mean: float64(s.sign()*r.Mean) + 0, Variance: r.StdError * r.StdError * float64(n), Freedom: max(r.Freedom, 1), Blur: r.Blur}
}

func (s *run) note(step search.Step) {
	e := (&infer.Intervals{Confidence: s.Confidence}).Estimate(s.figure(step.Cost, step.N))
	s.steps = append(s.steps, api.Point{N: s.used, Estimate: e})
	values := make([]string, len(step.Point))
	for i, n := range s.space.numbers {
		values[i] = n.Format(step.Point[i])
	}
	name := "best " + s.Definition.Estimate
	if label := strings.Join(values, ", "); len(label) <= 20 { // or it would crowd the estimate off the line
		name += " (" + label + ")"
	}
	s.driver.Announce(name, e)
}
