// Package optimize searches for the best configuration. The algorithms are in package search.
package optimize

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Fit is a stage.Method.
func Fit(d *design.Design) (*stage.Step, error) {
	if d.Definition.Vary == nil {
		return nil, nil
	} else if err := check(d); err != nil {
		return nil, err
	}
	space, err := newSpace(d.Definition.Vary, d.Sweep, d.Conditions)
	if err != nil {
		return nil, err
	} else if err := space.readStart(d.Definition.Start, d.Sweep); err != nil {
		return nil, fmt.Errorf("start: %w", err)
	}
	return &stage.Step{Start: func(_ context.Context, driver *stage.Driver, d *design.Design, rest stage.Chain) (stage.Plan, error) {
		s := &run{Design: d, driver: driver, rest: rest, space: space, needed: neededEstimates(d)}
		s.end = cmp.Or(d.Options.EndStream, d.Definition.Generator.Streams())
		driver.Expect(d.Definition.Budget)
		return s.finish, fault.Input(cmp.Or(s.checkSize(), s.shareBudget()))
	}}, nil
}

// run is a search. It has three parts: the search proper, the run of its finalists, and a look around the answer.
type run struct {
	*design.Design
	driver  *stage.Driver
	rest    stage.Chain // for the finalists
	space   *space
	needed  []int          // the estimates that it reads
	adjoint *design.Design // once the search has asked for one, and if the model has it

	final, afterwards uint64 // the shares of the budget that are kept for the last two parts
	givenN            uint64 // of each finalist, if not the search's to choose

	end   uint64 // of the streams that are free; questions take theirs from the top, and the finalists the experiment's own
	used  uint64
	steps []api.Point
}

func (s *run) goal() search.Goal {
	if second, _ := s.Second(); second >= 0 {
		return search.TwoCosts
	} else if s.Targets != nil {
		return search.Squares
	}
	return search.OneCost
}

func (s *run) problem(ctx context.Context, budget uint64) search.Problem {
	return search.Problem{
		Space: s.space.Space, Evaluator: evaluator{ctx, s}, Goal: s.goal(), Bounded: s.Bounds != nil, Start: s.space.start, Usual: s.space.usual,
		Budget: budget, LeastN: s.Sampling.LeastN(), TinyN: s.tinyN(), FinalN: s.finalN(2), Finalists: s.mostFinalists(),
		Risk: (1 - s.Confidence) / 2, Report: s.note,
	}
}

func (s *run) finish(ctx context.Context) (api.Result, error) {
	outcome, err := s.find(ctx)
	if err != nil {
		return api.Result{}, err
	}
	r, err := s.runFinalists(ctx, &outcome)
	if err != nil {
		return r, fault.OfStage("the run of the finalists", err)
	}
	r.Search = &api.Search{
		Method: outcome.Method, Tried: outcome.Tried, Starts: outcome.Starts, FinalN: r.PlannedN, Progress: append([]api.Point{}, s.steps...),
		Guaranteed: outcome.Sound && outcome.SetAside == 0 && r.Selection != nil && s.goal() == search.OneCost,
	}
	if outcome.Method == search.Race {
		r.Search.SetAside = outcome.SetAside
	}
	r.Swept, r.PlannedN, r.RoundedFrom = s.space.names, s.givenN, s.RoundedFrom
	if r.Selection != nil && s.goal() != search.TwoCosts {
		answer := outcome.Finalists[r.Selection.Best]
		r.Search.OnBound = s.space.onBound(answer)
		if s.Targets != nil {
			err = s.determine(ctx, &r, outcome)
		} else {
			r.Search.Around, err = s.around(ctx, answer)
		}
	}
	r.Search.Replications = s.used + s.driver.Spent()
	return r, err
}

// find runs the search proper, whose own random numbers come from the last stream.
func (s *run) find(ctx context.Context) (outcome search.Outcome, err error) {
	if s.DefaultBudget {
		s.forecast(ctx)
	}
	s.end--
	origin := s.Layout.Origin
	stream := origin.Generator().Jump(int64(s.end), 0).Apply(origin).Stream()
	p := s.problem(ctx, s.Definition.Budget-s.final-s.afterwards)
	p.Uniform, p.Sloped = stream.Uniform, func() (bool, error) { return s.openAdjoint(ctx) }
	outcome, err = search.Run(p)
	if s.adjoint != nil {
		s.adjoint.Model.Close()
	}
	if nothing, ok := errors.AsType[search.Unmet](err); ok {
		err = fault.Input(design.Unmet(" with " + s.space.label(nothing.Nearest)))
	} else if errors.Is(err, search.ErrAllSkipped) {
		err = s.allSkipped()
	} else if errors.Is(err, search.ErrNoSlopes) {
		err = fault.Inputf("%w, and a search of over %d numbers needs them; give another --start, or vary fewer", err, search.MaxDimensions)
	}
	return outcome, err
}

func (s *run) allSkipped() error {
	if failure := s.driver.Failure(); failure != "" {
		return fmt.Errorf("no configuration is left whose outputs are finite: %s; look for an overflow or an invalid operation, or narrow the ranges", failure)
	}
	return fault.Inputf("it refuses every configuration that was tried, such as %s", s.driver.Refusal())
}

// runFinalists makes the run that `tirage run` would for them.
func (s *run) runFinalists(ctx context.Context, outcome *search.Outcome) (api.Result, error) {
	e := s.Definition
	e.N = s.finalN(len(outcome.Finalists))
	if outcome.NotFinite > 0 {
		if err := s.screen(ctx, outcome, &e); err != nil {
			return api.Result{}, err
		}
	}
	d, err := s.at(s.Design, e, outcome.Finalists, design.Options{EndStream: s.end})
	if err != nil {
		return api.Result{}, err
	}
	d.Finalists, d.Skipped = true, api.Skipped{Excluded: outcome.Excluded, Refused: outcome.Refused, NotFinite: outcome.NotFinite}
	if outcome.Refused > 0 {
		d.Skipped.Refusal = s.driver.Refusal()
	}
	if outcome.NotFinite > 0 {
		d.Skipped.Failure = s.driver.Failure()
	}
	d.Spare = e.Budget - min(s.used+s.afterwards+e.N*uint64(d.Sweep.Len)*s.rest.Cost(), e.Budget)
	plan, err := s.rest.Start(ctx, s.driver, d)
	if err != nil {
		return api.Result{}, err
	}
	return plan(ctx)
}

// screen drops the finalists whose outputs are not finite in the very sample that is to judge them, and takes
// the first sound reserve if none is left. It may shrink that sample to pay for itself.
func (s *run) screen(ctx context.Context, outcome *search.Outcome, e *api.Experiment) error {
	count := uint64(len(outcome.Finalists))
	if s.used+s.afterwards+count*e.N*(1+s.rest.Cost()) > e.Budget {
		if s.givenN > 0 || e.N == s.tinyN() {
			return nil
		}
		e.N /= 2
	}
	trials, err := s.trials(ctx, s.sample(e.N), outcome.Finalists, 0)
	for i, t := range slices.Backward(trials) {
		if t.State == search.NotFinite {
			outcome.Finalists = slices.Delete(outcome.Finalists, i, i+1)
			outcome.NotFinite++
		}
	}
	if err != nil || len(outcome.Finalists) > 0 {
		return err
	}
	reserves := outcome.Reserves
	each := (e.Budget - min(s.used+s.afterwards, e.Budget)) / (uint64(len(reserves)) + s.rest.Cost())
	if s.givenN == 0 {
		e.N = min(e.N, search.Fit(s.tinyN(), each))
	}
	if reserves == nil || e.N > each {
		return s.allSkipped()
	}
	if trials, err = s.trials(ctx, s.sample(e.N), reserves, 0); err != nil {
		return err
	}
	first := slices.IndexFunc(trials, func(t search.Trial) bool { return t.State == search.Measured })
	if first < 0 {
		return s.allSkipped()
	}
	outcome.Finalists, outcome.NotFinite = reserves[first:first+1], outcome.NotFinite+first
	return nil
}

// at designs a run of some points, with the model of a design.
func (s *run) at(of *design.Design, e api.Experiment, points [][]float64, options design.Options) (*design.Design, error) {
	configs, err := s.Sweep.At(s.space.names, points)
	if err != nil {
		return nil, fault.Input(err)
	}
	return of.Derive(e, configs, options)
}
