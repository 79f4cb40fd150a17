package framework

import (
	"context"
	"errors"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// evaluator runs a search's populations as sweeps.
type evaluator struct {
	ctx context.Context
	*searchRun
}

// Evaluate implements search.Evaluator. It runs a large population in parts, each led by its first point.
func (v evaluator) Evaluate(points [][]float64, n uint64) (trials []search.Trial, err error) {
	d := v.design
	e, size := d.plain(), 16*(tally.GroupSize-1)
	if slices.ContainsFunc(v.needed(), func(i int) bool { return tally.Sketched(d.Estimates[i]) }) {
		size = tally.GroupSize - 1 // the most whose quantiles are paired
	} else {
		e.Quantiles, e.Shortfalls = nil, nil
	}
	size = max(min(size, (1<<20)/len(d.Model.Outputs)/int(max(d.Points.Scramblings, 1))), 1)

	width := max(d.Layout.Width, 1)
	if d.Layout.Name == "streams" || d.Layout.Name == "inverted" {
		width = n
	}
	roles := uint64(max(len(d.Model.Streams), 1))
	if width >= (v.end-e.FirstStream)/roles {
		return nil, fault.Inputf("the search has used up the streams of %v; use the layout substreams, an earlier first stream or another generator", e.Generator)
	}
	v.end -= width * roles
	e.N, e.FirstStream = n, v.end
	for next := 1; trials == nil || next < len(points); next += size {
		part, err := v.recallOrRun(v.ctx, e, slices.Concat(points[:1], points[next:min(next+size, len(points))]), trials != nil)
		if err != nil {
			return nil, ofStage("the search", err)
		}
		trials = append(trials, part[min(len(trials), 1):]...)
	}
	slacks := make([][]search.Reading, len(trials))
	for i, t := range trials {
		slacks[i] = t.Slack
	}
	d.weighUnseen(slacks, n)
	return trials, nil
}

// needed lists the objective and the bounded estimates.
func (s *searchRun) needed() []int {
	estimates := []int{s.design.Chosen}
	for _, b := range s.design.bounds {
		estimates = append(estimates, b.estimate)
	}
	slices.Sort(estimates)
	return slices.Compact(estimates)
}

// ready makes a placed job of the points that the model takes, and lists those. It is nil if there are none.
func (s *searchRun) ready(ctx context.Context, e Experiment, points [][]float64) (stage *job, taken []int, err error) {
	design := func(points [][]float64) (err error) {
		if stage, err = s.stage(e, points, designOptions{}); err == nil {
			stage.design.Layout.Shift = e.FirstStream - s.design.definition.FirstStream
			if !tally.Sketched(s.design.Estimates[s.design.Chosen]) {
				stage.design.Focus(s.needed())
			}
		}
		return err
	}
	if err := design(points); err != nil {
		return nil, nil, err
	}
	if s.journal.Refusal == "" { // most models refuse nothing, and need not prepare twice
		if err := stage.place(ctx, Shard{}); !errors.Is(err, fault.ErrBadInput) {
			for i := range points {
				taken = append(taken, i)
			}
			return stage, taken, err
		}
	}
	taken, refusal, err := backend.Sift(ctx, stage.design.Work)
	s.mu.Lock()
	if s.journal.Refusal == "" {
		s.journal.Refusal = refusal
	}
	s.mu.Unlock()
	if err != nil || taken == nil {
		return nil, nil, err
	}
	var kept [][]float64
	for _, i := range taken {
		kept = append(kept, points[i])
	}
	if err := design(kept); err != nil {
		return nil, nil, err
	}
	return stage, taken, stage.place(ctx, Shard{})
}

// simulate runs a stage, and sets the trials of the points that it has taken.
func (s *searchRun) simulate(ctx context.Context, stage *job, taken []int, trials []search.Trial) error {
	s.runner.Tally, s.runner.Backend = stage.tally, stage.placement
	if err := s.runner.Advance(ctx, stage.tally.End); err != nil {
		return err
	}
	d, objective := stage.design, s.design.Chosen
	figures := map[int]*tally.Figures{}
	for _, d.Chosen = range s.needed() { // each by itself is cheaper than all, but pairs no quantiles
		var err error
		request := tally.Request{ChosenOnly: d.Chosen != objective || !tally.Sketched(d.Estimates[objective]), Single: d.single()}
		if figures[d.Chosen], err = stage.tally.Reduce(ctx, request); err != nil {
			return err
		}
	}
	led := taken[0] == 0 && figures[objective].Own(0, objective).Undefined == ""
	for config, i := range taken {
		own := figures[objective].Own(config, objective)
		slack, defined := d.slack(func(estimate int) tally.Figure { return figures[estimate].Own(config, estimate) })
		if !defined || own.Undefined != "" {
			trials[i].State = search.Undefined
			continue
		}
		trials[i] = search.Trial{Cost: d.reading(own, s.sign()), Lag: search.Reading{Doubted: true}, Slack: slack}
		if led && config > 0 {
			lag, _ := figures[objective].Difference(config, 0, objective)
			trials[i].Lag = d.reading(lag, s.sign())
		}
	}
	return nil
}
