// Package sensitivity adds the first and second derivatives of every estimate, from finite differences.
package sensitivity

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/method/stencil"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// maxMoved limits the numbers with sensitivities, times the configurations.
const maxMoved = 10_000

// Fit is a stage.Method.
func Fit(d *design.Design) (*stage.Step, error) {
	numbers, _, err := eachNumber(d)
	if numbers == nil {
		return nil, err
	}
	return &stage.Step{Cost: 3 * uint64(len(numbers)), Start: func(ctx context.Context, driver *stage.Driver, d *design.Design, rest stage.Chain) (stage.Plan, error) {
		main, err := rest.Start(ctx, driver, d)
		if err != nil {
			return nil, err
		}
		s := &run{Design: d, driver: driver, main: main, linear: map[number]bool{}}
		return s.finish, s.keep(ctx)
	}}, nil
}

// eachNumber checks what is asked for, and lists the numbers with their steps.
func eachNumber(d *design.Design) (all []sweep.Number, steps map[string]float64, err error) {
	steps = map[string]float64{}
	for _, s := range d.Definition.Sensitivity {
		numbers, err := d.Sweep.Numbers(s.Name)
		switch {
		case err != nil:
			return nil, nil, fmt.Errorf("sensitivity: %w", err)
		case design.BadStep(s):
			return nil, nil, fmt.Errorf("the step of %s is %v, but must be positive", s.Name, s.Size)
		case len(numbers[0].Names()) > 0:
			return nil, nil, fmt.Errorf("%s is no number, so it has no derivative; compare its values with -p", s.Name)
		case numbers[0].Whole() && s.Size != math.Trunc(s.Size):
			return nil, nil, fmt.Errorf("%s is an integer, so its step must be a whole number, not %v", s.Name, s.Size)
		case (len(all)+len(numbers))*d.Sweep.Len > maxMoved:
			return nil, nil, fmt.Errorf("with %s there are over %d sensitivities in all configurations together; name fewer, or split the sweep", s.Name, maxMoved)
		}
		for _, n := range numbers {
			if _, twice := steps[n.Name]; twice {
				return nil, nil, fmt.Errorf("the sensitivity to %s is asked for twice; name it once", n.Name)
			}
			all, steps[n.Name] = append(all, n), s.Size
		}
	}
	if bytes := d.Bytes() * float64(1+3*len(all)); bytes > design.MaxSketchBytes {
		return nil, nil, fmt.Errorf("with its sensitivities, its quantiles and shortfalls could take %.1f GiB, over the limit of %d; ask for fewer", bytes/(1<<30), design.MaxSketchBytes>>30)
	}
	return all, steps, nil
}

// run is the sensitivities of all configurations of a design.
type run struct {
	*design.Design
	driver   *stage.Driver
	main     stage.Plan
	stencils []*stencil.Stencil

	checks    []*stencil.Stencil // see keepChecks
	unchecked string             // why there are none
	linear    map[number]bool
}

// number is one that is moved, in a configuration.
type number struct {
	config int
	name   string
}

func (s *run) keep(ctx context.Context) error {
	asked, steps, _ := eachNumber(s.Design) // Fit has checked them
	numbers, err := stencil.Symmetric(ctx, s.Design, asked)
	if err != nil {
		return err
	}
	moves := make([][]stencil.Move, s.Sweep.Len)
	for config := range moves {
		var fixed []string
		for _, n := range numbers {
			m, err := stencil.NewMove(ctx, s.Design, config, n, steps[n.Name])
			if n.Diagonal && errors.Is(err, fault.ErrBadInput) {
				fixed = append(fixed, n.Name)
				continue
			} else if err != nil {
				return fmt.Errorf("the sensitivity to %s%s: %w", n.Name, s.Sweep.Label(config), err)
			}
			moves[config] = append(moves[config], m)
		}
		stencil.NoteFixed(s.Design, fixed)
		kept, err := stencil.Layout{Series: "stencils", N: s.N}.Keep(ctx, s.driver, s.Design, config, moves[config])
		if err != nil {
			return err
		}
		s.stencils = append(s.stencils, kept...)
	}
	return s.keepChecks(ctx, moves)
}

// finish brings the stencils as far as the main run has got, and adds their derivatives to its result.
func (s *run) finish(ctx context.Context) (api.Result, error) {
	r, err := s.main(ctx)
	if err != nil {
		return r, err
	}
	for _, one := range s.stencils {
		if err := s.driver.Advance(ctx, one.Run, s.driver.Main().Tally.Reached()); err != nil {
			return r, fault.OfStage("the sensitivities", err)
		}
		if len(r.Configs) == 0 { // a shard of a short run
			continue
		}
		if err := s.differentiate(ctx, one, &r.Configs[one.Config]); err != nil {
			return r, err
		}
	}
	return r, fault.OfStage("the sensitivities", s.checkSteps(ctx, &r))
}

func (s *run) differentiate(ctx context.Context, one *stencil.Stencil, c *api.Config) error {
	figures, err := one.Tally.Reduce(ctx)
	if err != nil {
		return err
	}
	intervals := &infer.Intervals{Confidence: s.Confidence}
	for k, m := range one.Moves {
		linear := m.Centre != 0 // around 0, an odd function looks like a line
		for i, e := range one.Estimates {
			first, second := one.Derivative(figures, i, k, stencil.First), one.Derivative(figures, i, k, stencil.Second)
			if first.Undefined+second.Undefined != "" {
				continue
			}
			centre := figures.Own(0, i)
			linear = linear && second.Constant() && math.Abs(second.Mean) <= second.Blur && (first.Mean == 0 || centre.Mean != 0)
			found := api.Sensitivity{Step: m.Step, OneSided: m.Side, First: intervals.Derivative(first), Second: intervals.Derivative(second)}
			c.Sensitivities = infer.With(c.Sensitivities, e.Name, infer.With(c.Sensitivities[e.Name], m.Name, found))
		}
		s.linear[number{one.Config, m.Name}] = linear
	}
	return nil
}
