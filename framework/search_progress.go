package framework

import (
	"context"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/internal/notice"
)

// What a search tells of itself: its progress, and the objective around its answer.

func (s *searchRun) around(ctx context.Context, answer []float64) (all []Profile, err error) {
	profiles, err := search.Around(s.problem(ctx, s.profiles), answer)
	intervals := &intervals{confidence: s.design.Confidence}
	for _, p := range profiles {
		n := s.space.numbers[p.Dimension]
		profile := Profile{Name: n.Name}
		for i, t := range p.Trials {
			profile.Values = append(profile.Values, newValue(n.Parameter, p.Values[i]))
			profile.Differences = append(profile.Differences, intervals.estimate(s.figure(t.Lag, p.N)))
			if s.design.bounds != nil {
				profile.Outside = append(profile.Outside, search.Violation(t.Slack) > 0)
			}
		}
		all = append(all, profile)
	}
	return all, err
}

// sign turns the objective into a cost, and back.
func (s *searchRun) sign() float64 {
	if s.design.definition.Maximize != "" {
		return -1
	}
	return 1
}

// figure is a reading of the cost from n replications, as the objective.
func (s *searchRun) figure(r search.Reading, n uint64) tally.Figure {
	return tally.Figure{N: n, Mean: float64(s.sign()*r.Mean) + 0, Variance: r.StdError * r.StdError * float64(n), Freedom: max(r.Freedom, 1), Blur: r.Blur}
}

func (s *searchRun) note(step search.Step) {
	e := (&intervals{confidence: s.design.Confidence}).estimate(s.figure(step.Cost, step.N))
	s.mu.Lock()
	defer s.mu.Unlock()
	s.steps, s.leader = append(s.steps, Point{s.used, e}), ""
	values := make([]string, len(step.Point))
	for i, n := range s.space.numbers {
		values[i] = n.Format(step.Point[i])
	}
	if label := strings.Join(values, ", "); len(label) <= 20 { // or it would crowd the estimate off the line
		s.leader = " (" + label + ")"
	}
}

func (s *searchRun) progress() (done, total float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	done = float64(max(s.used, s.journal.Replications))
	for _, stage := range []*job{s.current, s.last} {
		if stage != nil {
			its, _ := stage.progress()
			done += its
		}
	}
	return done, float64(s.design.definition.Budget)
}

// showStages tells a watcher of all the job's stages, and of a search's best so far.
func (j *job) showStages(a *notice.Activity) {
	if a.Done, a.Total = j.progress(); j.search == nil {
		return
	}
	s := j.search
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.steps) > 0 {
		best := s.steps[len(s.steps)-1]
		a.Estimate, a.Mean, a.HalfWidth = "best "+j.design.definition.Estimate+s.leader, best.Mean, best.CI[1]-best.Mean
	}
}
