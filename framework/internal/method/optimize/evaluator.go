package optimize

import (
	"context"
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
)

// evaluator runs a search's populations as sweeps. It implements search.Evaluator.
type evaluator struct {
	ctx context.Context
	*run
}

func (v evaluator) Evaluate(points [][]float64, n uint64) ([]search.Trial, error) {
	return v.evaluate(points, n, false, 0)
}

func (v evaluator) Examine(points [][]float64, n uint64, again bool) ([]search.Trial, error) {
	if v.Targets != nil {
		return v.evaluate(points, n, again, len(v.Targets))
	}
	return v.evaluate(points, n, again, len(v.space.numbers))
}

func (v evaluator) evaluate(points [][]float64, n uint64, again bool, terms int) ([]search.Trial, error) {
	e := v.sample(n)
	if !again {
		start, err := v.Aside(&e, v.end)
		if err != nil {
			return nil, err
		}
		v.end = start
	}
	e.FirstStream = v.end
	return v.trials(v.ctx, e, points, terms)
}

// sample defines a run of n replications that keeps no more than the search reads.
func (s *run) sample(n uint64) api.Experiment {
	e := s.Plain()
	if e.N = n; s.fromMoments() {
		e.Quantiles, e.Shortfalls, e.Estimate = nil, nil, s.Estimates[s.needed[0]].Name
		if s.Targets == nil {
			e.Estimate = s.Definition.Estimate
		}
	}
	return e
}

func (s *run) fromMoments() bool {
	return !slices.ContainsFunc(s.needed, func(i int) bool { return !s.FromMoments(i) })
}

// trials runs a large population in parts, each led by its first point.
func (s *run) trials(ctx context.Context, e api.Experiment, points [][]float64, terms int) (trials []search.Trial, err error) {
	size := 16 * (tally.GroupSize - 1)
	if !s.fromMoments() {
		size = tally.GroupSize - 1 // the most whose quantiles are paired
	}
	size = max(min(size, (1<<20)/len(s.Model.Outputs)/int(s.Parts.Count)), 1)
	second, _ := s.Second()
	form := search.Form{Bounds: len(s.Bounds), Terms: terms, Second: second >= 0}
	for next := 1; trials == nil || next < len(points); next += size {
		part, err := s.ask(ctx, e, slices.Concat(points[:1], points[next:min(next+size, len(points))]), form)
		if err != nil {
			return nil, fault.OfStage("the search", err)
		}
		trials = append(trials, part[min(len(trials), 1):]...)
	}
	slacks := make([][]search.Reading, len(trials))
	for i, t := range trials {
		if slacks[i] = t.Slack; t.State != search.Refused {
			s.used += e.N
		}
	}
	infer.WeighUnseen(s.Design, slacks, e.N)
	return trials, nil
}

// neededEstimates lists the objectives and the bounded estimates.
func neededEstimates(d *design.Design) (estimates []int) {
	for _, t := range d.Targets {
		estimates = append(estimates, d.Find(t.Name))
	}
	if d.Targets == nil {
		estimates = append(estimates, d.Chosen)
	}
	if second, _ := d.Second(); second >= 0 {
		estimates = append(estimates, second)
	}
	for _, b := range d.Bounds {
		estimates = append(estimates, b.Estimate)
	}
	slices.Sort(estimates)
	return slices.Compact(estimates)
}

// ask evaluates one part of a population.
func (s *run) ask(ctx context.Context, e api.Experiment, points [][]float64, form search.Form) ([]search.Trial, error) {
	sloped := form.Terms > 0 && s.Targets == nil
	key := stage.Key(points, fmt.Sprint(e.N, e.FirstStream))
	if form.Terms > 0 {
		key += " with terms"
	}
	trials := slices.Repeat([]search.Trial{{State: search.Refused}}, len(points))
	answer, err := s.driver.Ask(ctx, stage.Question{
		Key: key,
		Design: func() (*design.Design, error) {
			of, purpose := s.Design, tally.Purpose{Only: s.needed, Sifts: true}
			if sloped {
				of, purpose.Only = s.adjoint, nil
			}
			return s.at(of, e, points, design.Options{Purpose: purpose})
		},
		NotFinite: func(config int) { trials[config].State = search.NotFinite },
		Read: func(ctx context.Context, run *stage.Run, taken []int) (_ []float64, err error) {
			if run != nil {
				err = s.read(ctx, run, taken, trials, form)
			}
			return form.Pack(trials), err
		},
	})
	if err != nil {
		return nil, err
	}
	trials, whole := form.Unpack(answer, len(points))
	if !whole {
		return nil, store.Damaged("the checkpoint", stage.ErrNotStored)
	}
	return trials, nil
}

// read sets the trials of the points that a run has taken.
func (s *run) read(ctx context.Context, run *stage.Run, taken []int, trials []search.Trial, form search.Form) (err error) {
	d, figures := run.Design, map[int]*tally.Figures{}
	var all *tally.Figures
	if s.Targets != nil || form.Terms > 0 { // one request for many estimates
		if all, err = run.Tally.Reduce(ctx); err != nil {
			return err
		}
	}
	for _, estimate := range s.needed {
		if figures[estimate] = all; all == nil {
			if figures[estimate], err = run.Tally.ReduceOne(ctx, estimate, estimate == s.Chosen); err != nil {
				return err
			}
		}
	}
	var costs objective = infer.NewMisfit(d, all)
	if s.Targets == nil {
		costs = &single{d, figures[s.Chosen], s.Sign(), form.Terms}
	}
	second, sign := s.Second()
	for config, i := range taken {
		own := func(estimate int) tally.Figure { return figures[estimate].Own(config, estimate) }
		t := search.Trial{Lag: search.Reading{Doubted: true}}
		var bounded bool
		t.Cost, t.Terms = costs.Of(config)
		t.Slack, bounded = infer.Slack(d, own)
		if t.Terms == nil || !bounded || form.Second && own(second).Undefined != "" {
			trials[i].State = search.Undefined
			continue
		}
		if form.Second {
			t.Second = infer.Reading(d, own(second), sign)
		}
		if config > 0 && trials[0].State == search.Measured {
			t.Lag = costs.Lag(config, 0)
		}
		t.Terms = t.Terms[:form.Terms]
		trials[i] = t
	}
	return nil
}

// objective gives the costs of a run's configurations.
type objective interface {
	// Of also returns the cost's terms, which are nil only if it is undefined.
	Of(config int) (search.Reading, []float64)
	Lag(a, b int) search.Reading
}

// single is the objective of one estimate. Its terms are so many slopes, from the adjoint.
type single struct {
	*design.Design
	figures *tally.Figures
	sign    float64
	slopes  int
}

func (o *single) Of(config int) (search.Reading, []float64) {
	own, slopes := o.figures.Own(config, o.Chosen), readSlopes(o.Design, o.figures, config, o.slopes)
	if own.Undefined != "" {
		return search.Reading{}, nil
	}
	for i := range slopes {
		slopes[i] *= o.sign
	}
	return infer.Reading(o.Design, own, o.sign), slopes
}

func (o *single) Lag(a, b int) search.Reading {
	lag, _ := o.figures.Difference(a, b, o.Chosen)
	return infer.Reading(o.Design, lag, o.sign)
}
