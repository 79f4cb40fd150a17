// Package modelcheck verifies a model, for `tirage check` and package
// modeltest. It uses only what package framework offers to anyone, and api.Trial.
package modelcheck

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// defaultN is several blocks of replications, and fills neither its last block nor its last vector.
const defaultN = 2501

// maxN keeps the samples that are compared in memory.
const maxN = 1 << 20

// Options say what to check.
type Options struct {
	Host    framework.Options
	Model   string
	Params  []framework.Param
	N       uint64        // replications in each run; 0 for the default
	Timeout time.Duration // of each run
}

// Status is how a check ended.
type Status string

// A check is skipped if the model or the device has nothing for it to compare.
const (
	Passed  Status = "ok"
	Failed  Status = "FAIL"
	Skipped Status = "skip"
)

// Finding is the outcome of one check.
type Finding struct {
	Status        Status
	Check, Detail string
}

func (f Finding) String() string { return fmt.Sprintf("%-4s  %-12s  %s", f.Status, f.Check, f.Detail) }

// skip is why a check was not made.
type skip string

func (s skip) Error() string { return string(s) }

type checker struct {
	Options
	report func(Finding)

	main, goBackEnd *framework.Host // the same host, if the model has no kernel
	model           *framework.Description
	kernel          *wire.Kernel // known from the first run on
	reference       *sample      // the first configuration, alone and in one lane
	lanes           int          // for later runs: the most that have been seen to work
}

// Run reports each check as it ends. A model that fails is no error: that is
// kept for bad options, and for an interruption.
func Run(ctx context.Context, o Options, report func(Finding)) error {
	o.N = cmp.Or(o.N, defaultN)
	if o.N < 2 || o.N > maxN {
		return fault.Inputf("n is %d, but a check takes 2 to %d replications", o.N, maxN)
	}
	choice, err := device.ParseChoice(o.Host.Device)
	if err != nil {
		return err
	}
	c := &checker{Options: o, report: report, lanes: 1}
	if c.goBackEnd, err = c.open("host"); err != nil {
		return err
	}
	defer c.goBackEnd.Close()

	c.model, err = c.goBackEnd.Describe(ctx, o.Model)
	if err != nil && !slices.ContainsFunc(c.goBackEnd.Models(), func(e framework.Entry) bool { return e.Name == o.Model }) {
		return err // there may be no such model
	}
	if !c.step(ctx, "declaration", func(context.Context) (string, error) { return describe(c.model), err }) {
		return context.Cause(ctx)
	}
	if c.model, err = c.goBackEnd.DescribeRun(ctx, &framework.Result{Experiment: framework.Experiment{Model: o.Model, Params: o.Params}}); err != nil {
		return err
	}
	c.main = c.goBackEnd
	if c.model.HasKernel {
		if choice.Host {
			return fault.Inputf("the kernel of %s can only be checked on an OpenCL device; drop --device host", o.Model)
		}
		if choice.Auto {
			c.Host.Device = "opencl" // auto would quietly leave the kernel untried
		}
		if c.main, err = c.open(c.Host.Device); err != nil {
			return err
		}
		defer c.main.Close()
	}
	return cmp.Or(c.runAll(ctx), context.Cause(ctx))
}

func (c *checker) open(device string) (*framework.Host, error) {
	options := c.Host
	options.Device = device
	if options.Notices != nil {
		options.Notices = notice.Lasting(exceptInVain{options.Notices})
	}
	return framework.Open(options)
}

// exceptInVain drops the notices that a check earns by setting every parameter.
type exceptInVain struct{ io.Writer }

func (exceptInVain) Wants(kind notice.Kind) bool { return kind != notice.InVain }

func (c *checker) runAll(ctx context.Context) error {
	configs, err := c.configurations(ctx)
	if errors.Is(err, framework.ErrBadInput) && !errors.Is(err, device.ErrNone) {
		return err
	}
	if !c.step(ctx, "first run", func(ctx context.Context) (string, error) {
		if err != nil {
			return "", err
		}
		return c.checkFirstRun(ctx, configs[0])
	}) {
		return nil
	}
	c.step(ctx, "local arrays", func(ctx context.Context) (string, error) { return c.checkLocalArrays(ctx, c.reference.experiment) })
	c.step(ctx, "lanes", c.checkLanes)
	c.step(ctx, "work items", c.checkWorkItems)
	c.step(ctx, "batches", c.checkBatches)
	c.step(ctx, "sweeps", c.checkSweeps)
	c.step(ctx, "shared state", c.checkSharedState)
	c.step(ctx, "array bounds", func(ctx context.Context) (string, error) { return c.checkBounds(ctx, c.reference) })
	c.step(ctx, c.reference.twin().check, func(ctx context.Context) (string, error) { return c.compareWithGo(ctx, c.reference) })
	c.step(ctx, "in sequence", func(ctx context.Context) (string, error) { return c.compareInSequence(ctx, c.reference) })
	c.checkGenerators(ctx)
	for _, other := range configs[1:] {
		c.step(ctx, other.differenceFrom(configs[0]), func(ctx context.Context) (string, error) { return c.checkOther(ctx, other) })
	}
	return nil
}

// step makes one check and reports it, unless it was interrupted.
func (c *checker) step(ctx context.Context, name string, check func(context.Context) (detail string, err error)) (passed bool) {
	if ctx.Err() != nil {
		return false
	}
	detail, err := check(ctx)
	switch {
	case ctx.Err() != nil:
		return false
	case errors.As(err, new(skip)):
		c.report(Finding{Skipped, name, err.Error()})
	case err != nil:
		c.report(Finding{Failed, name, err.Error()})
	default:
		c.report(Finding{Passed, name, detail})
	}
	return err == nil
}

func describe(d *framework.Description) string {
	if d == nil {
		return ""
	}
	return fmt.Sprintf("parameters: %d, streams: %d, outputs: %d, estimates: %d", len(d.Parameters), len(d.Streams), len(d.Outputs), len(d.Estimates))
}
