package optimize

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/framework/internal/store"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
)

// evaluator runs a search's populations as sweeps.
type evaluator struct {
	ctx context.Context
	*run
}

// Evaluate implements search.Evaluator. It runs a large population in parts, each led by its first point.
func (v evaluator) Evaluate(points [][]float64, n uint64) (trials []search.Trial, err error) {
	d := v.Design
	e, size := d.Plain(), 16*(tally.GroupSize-1)
	if slices.ContainsFunc(v.needed(), func(i int) bool { return !d.FromMoments(i) }) {
		size = tally.GroupSize - 1 // the most whose quantiles are paired
	} else {
		e.Quantiles, e.Shortfalls = nil, nil
	}
	size = max(min(size, (1<<20)/len(d.Model.Outputs)/int(d.Parts.Count)), 1)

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
		part, err := v.ask(v.ctx, e, slices.Concat(points[:1], points[next:min(next+size, len(points))]), trials != nil)
		if err != nil {
			return nil, fault.OfStage("the search", err)
		}
		trials = append(trials, part[min(len(trials), 1):]...)
	}
	slacks := make([][]search.Reading, len(trials))
	for i, t := range trials {
		slacks[i] = t.Slack
	}
	infer.WeighUnseen(d, slacks, n)
	return trials, nil
}

// needed lists the objective and the bounded estimates.
func (s *run) needed() []int {
	estimates := []int{s.Chosen}
	for _, b := range s.Bounds {
		estimates = append(estimates, b.Estimate)
	}
	slices.Sort(estimates)
	return slices.Compact(estimates)
}

// ask evaluates one part of a population. If again is set, its first point has been counted with an earlier part.
func (s *run) ask(ctx context.Context, e api.Experiment, points [][]float64, again bool) ([]search.Trial, error) {
	answer, err := s.driver.Ask(ctx, stage.Question{
		Key: fmt.Sprintf("%.8x", sha256.Sum256(fmt.Append(doubles.Pack(slices.Concat(points...)), e.N, e.FirstStream))),
		Design: func() (*design.Design, error) {
			d, err := s.at(e, points, design.Options{Purpose: tally.Purpose{Only: s.needed()}})
			if err == nil {
				d.Layout.Shift = e.FirstStream - s.Definition.FirstStream
			}
			return d, err
		},
		Read: func(ctx context.Context, run *stage.Run, taken []int) (_ []float64, err error) {
			trials := slices.Repeat([]search.Trial{{State: search.Refused}}, len(points))
			if run != nil {
				err = s.read(ctx, run, taken, trials)
			}
			return search.Pack(trials), err
		},
	})
	if err != nil {
		return nil, err
	}
	trials, whole := search.Unpack(answer, len(points), len(s.Bounds))
	if !whole {
		return nil, store.Damaged("the checkpoint", stage.ErrNotStored)
	}
	for i, t := range trials {
		if t.State != search.Refused && !(again && i == 0) {
			s.used += e.N
		}
	}
	return trials, nil
}

// read sets the trials of the points that a run has taken.
func (s *run) read(ctx context.Context, run *stage.Run, taken []int, trials []search.Trial) (err error) {
	d, objective := run.Design, s.Chosen
	figures := map[int]*tally.Figures{}
	for _, estimate := range s.needed() {
		if figures[estimate], err = run.Tally.ReduceOne(ctx, estimate, estimate == objective); err != nil {
			return err
		}
	}
	led := taken[0] == 0 && figures[objective].Own(0, objective).Undefined == ""
	for config, i := range taken {
		own := figures[objective].Own(config, objective)
		slack, defined := infer.Slack(d, func(estimate int) tally.Figure { return figures[estimate].Own(config, estimate) })
		if !defined || own.Undefined != "" {
			trials[i].State = search.Undefined
			continue
		}
		trials[i] = search.Trial{Cost: infer.Reading(d, own, s.sign()), Lag: search.Reading{Doubted: true}, Slack: slack}
		if led && config > 0 {
			lag, _ := figures[objective].Difference(config, 0, objective)
			trials[i].Lag = infer.Reading(d, lag, s.sign())
		}
	}
	return nil
}
