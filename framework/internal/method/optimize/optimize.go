// Package optimize searches for the best configuration. The algorithms are in package search.
package optimize

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// leastSamples leaves search.LeastBudget when the finalists and the profiles have had their largest shares.
const leastSamples = 400

// Fit is a stage.Method.
func Fit(d *design.Design) (*stage.Step, error) {
	if d.Definition.Vary == nil {
		return nil, nil
	} else if err := check(d); err != nil {
		return nil, err
	}
	space, err := newSpace(d.Definition.Vary, d.Sweep, d.Conditions)
	return &stage.Step{Start: func(_ context.Context, driver *stage.Driver, d *design.Design, rest stage.Chain) (stage.Plan, error) {
		s := &run{Design: d, driver: driver, rest: rest, space: space, end: cmp.Or(d.Options.EndStream, d.Definition.Generator.Streams())}
		driver.Expect(d.Definition.Budget)
		return s.finish, fault.Input(s.shareBudget())
	}}, err
}

// run is a search. It has three parts: the search proper, the run of its finalists, and the profiles around the answer.
type run struct {
	*design.Design
	driver *stage.Driver
	rest   stage.Chain // for the finalists
	space  *space

	final, profiles uint64 // the shares of the budget that are kept for them
	givenN          uint64 // of each finalist, if not the search's to choose

	end   uint64 // of the streams that are free; questions take theirs from the top, and the finalists the experiment's own
	used  uint64
	steps []api.Point
}

func (s *run) shareBudget() error {
	e, cost := &s.Definition, s.rest.Cost()
	if s.DefaultN {
		e.N, s.RoundedFrom = 0, 0
	}
	s.final, s.profiles, s.givenN = e.Budget/8, e.Budget/32, e.N
	if least := max(leastSamples, 10*cost) * s.Sampling.LeastN(); e.Budget < least {
		return fmt.Errorf("a budget of %d is too small for a search; give %d or more", e.Budget, least)
	} else if s.givenN > e.Budget/4/cost {
		return fmt.Errorf("two finalists with n = %d would take over half of the budget of %d; raise the budget, or leave n out", e.N, e.Budget)
	} else if s.givenN > 0 {
		s.final = min(e.Budget/2/cost/s.givenN, search.MostFinalists) * cost * s.givenN
	}
	return nil
}

// finalN is the replications of each of so many finalists.
func (s *run) finalN(finalists int) uint64 {
	if s.givenN > 0 {
		return s.givenN
	}
	return search.Fit(s.Sampling.LeastN(), s.final/s.rest.Cost()/uint64(finalists))
}

func (s *run) problem(ctx context.Context, budget uint64) search.Problem {
	return search.Problem{
		Space: s.space.Space, Evaluator: evaluator{ctx, s}, Bounded: s.Bounds != nil, Budget: budget, LeastN: s.Sampling.LeastN(),
		FinalN: s.finalN(2), Finalists: int(min(s.final/s.rest.Cost()/s.finalN(search.MostFinalists), search.MostFinalists)),
		Risk: (1 - s.Confidence) / 2, Report: s.note,
	}
}

func (s *run) finish(ctx context.Context) (api.Result, error) {
	outcome, err := s.find(ctx)
	if err != nil {
		return api.Result{}, err
	}
	r, err := s.runFinalists(ctx, outcome)
	if err != nil {
		return r, fault.OfStage("the run of the finalists", err)
	}
	r.Search = &api.Search{
		Method: "evolution", Tried: outcome.Tried, FinalN: r.PlannedN, Progress: append([]api.Point{}, s.steps...),
		Guaranteed: outcome.Exhaustive && outcome.SetAside == 0 && r.Selection != nil,
	}
	if outcome.Exhaustive {
		r.Search.Method, r.Search.SetAside = "race", outcome.SetAside
	}
	r.Swept, r.PlannedN, r.RoundedFrom = s.space.names, s.givenN, s.RoundedFrom
	if r.Selection != nil {
		answer := outcome.Finalists[r.Selection.Best]
		r.Search.OnBound = s.space.onBound(answer)
		if r.Search.Around, err = s.around(ctx, answer); err != nil {
			return r, err
		}
	}
	r.Search.Replications = s.used + s.driver.Spent()
	return r, nil
}

// find runs the search proper, whose own random numbers come from the last stream.
func (s *run) find(ctx context.Context) (search.Outcome, error) {
	s.end--
	origin := s.Layout.Origin
	stream := origin.Generator().Jump(int64(s.end), 0).Apply(origin).Stream()
	p := s.problem(ctx, s.Definition.Budget-s.final-s.profiles)
	p.Uniform = stream.Uniform
	outcome, err := search.Run(p)
	if nothing, ok := errors.AsType[search.Unmet](err); ok {
		err = fault.Input(design.Unmet(" with " + s.space.label(nothing.Nearest)))
	} else if errors.Is(err, search.ErrAllRefused) {
		err = fault.Inputf("it refuses every configuration that was tried, such as %s", s.driver.Refusal())
	}
	return outcome, err
}

// runFinalists makes the run that `tirage run` would for them.
func (s *run) runFinalists(ctx context.Context, outcome search.Outcome) (api.Result, error) {
	e := s.Definition
	e.N = s.finalN(len(outcome.Finalists))
	d, err := s.at(e, outcome.Finalists, design.Options{EndStream: s.end})
	if err != nil {
		return api.Result{}, err
	}
	d.Finalists, d.Skipped = true, api.Skipped{Excluded: outcome.Excluded, Refused: outcome.Refused}
	if outcome.Refused > 0 {
		d.Skipped.Refusal = s.driver.Refusal()
	}
	d.Spare = e.Budget - min(s.used+s.profiles+e.N*uint64(d.Sweep.Len)*s.rest.Cost(), e.Budget)
	plan, err := s.rest.Start(ctx, s.driver, d)
	if err != nil {
		return api.Result{}, err
	}
	return plan(ctx)
}

// at designs a run of some points.
func (s *run) at(e api.Experiment, points [][]float64, options design.Options) (*design.Design, error) {
	configs, err := s.Sweep.At(s.space.names, points)
	if err != nil {
		return nil, fault.Input(err)
	}
	return s.Derive(e, configs, options)
}
