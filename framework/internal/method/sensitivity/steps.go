package sensitivity

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/method/stencil"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/notice"
)

// A step that is large for the model biases a derivative, which its interval does not show.
// A smaller run with both the step and half of it measures that.

// fewestChecked is the smallest sample that is halved for the check, or worth a check at all within a budget.
const fewestChecked = 1 << 10

// keepChecks adds those runs. An integer's step is no approximation, so it has none.
func (s *run) keepChecks(ctx context.Context, moves [][]stencil.Move) error {
	points := uint64(0)
	for config := range moves {
		moves[config] = slices.DeleteFunc(slices.Clone(moves[config]), func(m stencil.Move) bool { return m.Whole() })
		points += 5 * uint64(len(moves[config]))
	}
	if points == 0 {
		return nil
	}
	e := s.Definition
	for halve := e.N > fewestChecked; halve; halve = e.N > max(s.Spare/points, fewestChecked) {
		e.N /= 2
	}
	if e, _ = design.Sampled(e); e.N > s.Spare/points {
		s.unchecked = "the budget has no room for that; run the answer by itself"
		return nil
	}
	for config := range moves {
		kept, err := stencil.Layout{Series: "half_steps", N: e.N, Halves: true}.Keep(ctx, s.driver, s.Design, config, moves[config])
		if errors.Is(err, stage.ErrNotStored) {
			s.checks, s.unchecked = nil, "the shards are from a release that did not do that; run them again"
			return nil
		} else if err != nil {
			return err
		}
		s.checks = append(s.checks, kept...)
	}
	return nil
}

// checkSteps doubts the derivatives whose steps show a bias. A shard only does its share of the work, since it cannot know what the others see.
func (s *run) checkSteps(ctx context.Context, r *api.Result) error {
	main, sharded := s.driver.Main().Tally, s.driver.Shard.Count > 0
	risk := 0.01 / float64(2*len(s.linear)*len(s.Estimates)) // for all derivatives together
	for _, check := range s.checks {
		if !sharded && !slices.ContainsFunc(check.Moves, func(m stencil.Move) bool { return !s.linear[number{check.Config, m.Name}] }) {
			continue // every replication is a straight line
		}
		end := check.Tally.End
		if main.Reached() < main.End {
			end = min(end, s.Sampling.NextLook(main.Reached()/2))
		}
		if err := s.driver.Advance(ctx, check.Run, end); errors.Is(err, fault.ErrBadInput) && !sharded {
			s.unchecked = err.Error()
			continue
		} else if err != nil {
			return err
		} else if sharded {
			continue
		}
		figures, err := check.Tally.Reduce(ctx)
		if err != nil {
			return err
		}
		for i, e := range check.Estimates {
			by := r.Configs[check.Config].Sensitivities[e.Name]
			for k, m := range check.Moves {
				if found, defined := by[m.Name]; defined {
					s.doubt(&found.First, m, check.Bias(figures, i, k, stencil.First, risk))
					s.doubt(&found.Second, m, check.Bias(figures, i, k, stencil.Second, risk))
					by[m.Name] = found
				}
			}
		}
	}
	if s.unchecked != "" {
		s.Model.Notices.Once(notice.Input, "The bias of the sensitivities' steps was not measured, since "+s.unchecked)
	}
	return nil
}

// doubt puts a bias before any other doubt, since more replications would not mend it.
func (s *run) doubt(d *api.Derivative, m stencil.Move, bias stencil.Bias) {
	noise := d.StdError
	if (tally.Figure{Doubt: d.Doubtful}).Constant() { // its interval is in doubt already, so only its digits matter
		noise = max(noise, 1e-3*math.Abs(d.Mean))
	}
	if bias.Shown && math.Abs(bias.Size) > noise {
		d.Doubtful = fmt.Sprintf("its step of %.3g gives a bias of about %.2g; try a step of %s", m.Step, bias.Size, parse.Format(bias.Step(noise, s.Single)))
	}
}
