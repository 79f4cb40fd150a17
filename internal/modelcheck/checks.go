package modelcheck

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

const noKernel skip = "the model has no kernel"

// checkFirstRun makes the reference. The host itself refuses outputs that are not finite.
func (c *checker) checkFirstRun(ctx context.Context, first configuration) (detail string, err error) {
	if c.reference, err = c.run(ctx, c.main, c.experiment(first, 1)); err != nil {
		return "", c.blameLocalArrays(ctx, c.experiment(first, 1), err)
	}
	detail = fmt.Sprintf("%d replications with finite outputs on %s", c.N, c.reference.device)
	for _, q := range c.model.Estimates {
		if why, undefined := c.reference.config.Undefined[q.Name]; undefined {
			detail += fmt.Sprintf("; %s is undefined: %s", q.Name, why)
		}
	}
	return detail, nil
}

// rerun fails unless a change to the reference's experiment keeps every bit.
func (c *checker) rerun(ctx context.Context, how string, change func(*framework.Experiment)) error {
	e := c.reference.experiment
	e.Tuning.Lanes = c.lanes
	change(&e)
	return c.same(ctx, c.reference, how, e)
}

func (c *checker) checkLanes(ctx context.Context) (string, error) {
	if !c.model.HasKernel {
		return "", noKernel
	}
	if !c.model.LaneSafe {
		return "", skip("the kernel is not declared lane-safe, so it runs in 1 lane")
	}
	for _, lanes := range []int{2, 4, 8, 16} {
		err := c.rerun(ctx, fmt.Sprintf("in %d lanes", lanes), func(e *framework.Experiment) { e.Tuning.Lanes = lanes })
		if errors.Is(err, errTooWide) {
			return fmt.Sprintf("the same bits up to --lanes %d; runs take no more, since %v", c.lanes, err), nil
		} else if err != nil {
			return "", fmt.Errorf("the kernel is declared lane-safe, but %w", err)
		}
		c.lanes = lanes
	}
	return "the same bits in 1, 2, 4, 8 and 16 lanes", nil
}

func (c *checker) checkWorkItems(ctx context.Context) (string, error) {
	if !c.model.HasKernel {
		return "", noKernel
	}
	for _, items := range []int{1, 7, 1024} {
		if err := c.rerun(ctx, fmt.Sprintf("with --work-items %d", items), func(e *framework.Experiment) { e.Tuning.WorkItems = items }); err != nil {
			return "", err
		}
	}
	return "the same bits with 1, 7 and 1024", nil
}

func (c *checker) checkBatches(ctx context.Context) (string, error) {
	for _, size := range []uint64{256, 1024, maxN} {
		if err := c.rerun(ctx, fmt.Sprintf("with --batch-size %d", size), func(e *framework.Experiment) { e.Tuning.BatchSize = size }); err != nil {
			return "", err
		}
	}
	return "the same bits in batches of 256, 1024 and all replications", nil
}

func (c *checker) checkSweeps(ctx context.Context) (string, error) {
	if len(c.model.Parameters) == 0 {
		return "", skip("the model has no parameters")
	}
	return "the same bits alone and in a sweep over each parameter", c.sweepEach(ctx, c.reference)
}

// sweepEach runs a sample's configuration after a neighbour, whose draws it then
// shares. A draw that is remembered under too weak a key shows here.
func (c *checker) sweepEach(ctx context.Context, alone *sample) error {
	return c.withNeighbours(alone, func(parameter int, neighbour string) error {
		own := alone.experiment.Params[parameter]
		values := neighbour + "," + own.Values
		e := c.experiment(configuration(alone.experiment.Params).with(parameter, values), c.lanes)
		e.Tuning.WorkItems = 1 // more might take a configuration each
		return c.same(ctx, alone, fmt.Sprintf("with -p %s=%s%s", own.Name, values, inLanes(c.lanes)), e)
	})
}

// withNeighbours tries each parameter of a sample with the first neighbour that the model takes.
func (c *checker) withNeighbours(alone *sample, try func(parameter int, neighbour string) error) error {
	for i, p := range c.model.Parameters {
		if !slices.Contains([]string{"real", "integer", "bool", "choice"}, p.Type) {
			continue // vectors and matrices stay at their values
		}
		var err error
		for _, neighbour := range neighbours(p, alone.config.Params[p.Name]) {
			// The model may refuse a neighbour, or fail on it; the last is the value itself.
			err = try(i, neighbour)
			if err == nil || errors.As(err, new(mismatch)) || errors.Is(err, wire.ErrHistory) {
				break
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func inLanes(lanes int) string {
	if lanes == 1 {
		return ""
	}
	return fmt.Sprintf(" in %d lanes", lanes)
}

func (c *checker) compareWithGo(ctx context.Context, kernel *sample) (string, error) {
	if !c.model.HasKernel {
		return "", noKernel
	}
	twin, err := c.run(ctx, c.goBackEnd, kernel.experiment)
	if errors.Is(err, framework.ErrBadInput) { // the device took the same input
		return "", skip("the model has none")
	} else if err != nil {
		return "", fmt.Errorf("in %s: %w", kernel.twin().name, err)
	}
	return compareTwins(kernel, twin)
}

// compareTwins lets the last digits differ, as they do with the built-in exp and log.
func compareTwins(kernel, twin *sample) (string, error) {
	name := kernel.twin().name
	if kernel.single {
		return "", skip("the device has only single precision, which " + name + " cannot match")
	}
	if d := firstDifference(kernel, twin, roundingError); d != nil {
		return "", mismatch(d.describe("in the kernel", "in "+name))
	}
	if d := firstDifference(kernel, twin, 0); d != nil {
		return name + " differs only in the last digits, as built-in exp and log or a fused product make it: " + d.describe("in the kernel", "in "+name), nil
	}
	return "the same bits as " + name, nil
}

// compareInSequence tries the layout single. There all draws share one stream, so
// their order across streams counts, and so does a draw that is never used.
func (c *checker) compareInSequence(ctx context.Context, alone *sample) (string, error) {
	if !c.model.HasKernel {
		return "", noKernel
	}
	e := alone.experiment
	e.Layout = "single"
	twin, err := c.run(ctx, c.goBackEnd, e)
	if errors.Is(err, framework.ErrBadInput) {
		return "", skip("the model has no " + alone.twin().version)
	} else if err != nil {
		return "", fmt.Errorf("in %s: %w", alone.twin().name, err)
	}
	kernel, err := c.run(ctx, c.main, e)
	if err != nil {
		return "", fmt.Errorf("with --layout single: %w", err)
	}
	detail, err := compareTwins(kernel, twin)
	if errors.As(err, new(mismatch)) {
		err = fmt.Errorf("with --layout single, %w; make the same draws in the same order in both", err)
	}
	return detail, err
}

// andGo adds the comparison with Go, if there can be one, to a check's detail.
func (c *checker) andGo(ctx context.Context, kernel *sample, detail string) (string, error) {
	more, err := c.compareWithGo(ctx, kernel)
	if errors.As(err, new(skip)) {
		return detail, nil
	}
	return strings.Join([]string{detail, more}, "; "), err
}

func (c *checker) checkGenerators(ctx context.Context) {
	for _, g := range rngapi.Generators() {
		c.step(ctx, g.String(), func(ctx context.Context) (string, error) {
			e := c.reference.experiment
			e.Generator, e.Tuning.Lanes = g, c.lanes
			s, err := c.run(ctx, c.main, e)
			if err != nil {
				return "", err
			}
			return c.andGo(ctx, s, "finite outputs")
		})
	}
}

// checkOther covers a further configuration in few builds: alone in one lane, in
// sweeps in the most lanes, and in sequence.
func (c *checker) checkOther(ctx context.Context, other configuration) (string, error) {
	alone, err := c.run(ctx, c.main, c.experiment(other, 1))
	if errors.Is(err, framework.ErrBadInput) {
		return "", fmt.Errorf("%w; use -p to check values that go together", err)
	} else if err != nil {
		return "", c.blameLocalArrays(ctx, c.experiment(other, 1), err)
	}
	if _, err := c.checkLocalArrays(ctx, alone.experiment); err != nil && !errors.As(err, new(skip)) {
		return "", err
	}
	if err := c.sweepEach(ctx, alone); err != nil {
		return "", err
	}
	if _, err := c.checkBounds(ctx, alone); err != nil && !errors.As(err, new(skip)) {
		return "", err
	}
	detail, err := c.andGo(ctx, alone, "finite outputs; the same bits alone and in sweeps"+inLanes(c.lanes))
	if err != nil {
		return "", err
	}
	if _, err := c.compareInSequence(ctx, alone); err != nil && !errors.As(err, new(skip)) {
		return "", err
	}
	return detail, nil
}
