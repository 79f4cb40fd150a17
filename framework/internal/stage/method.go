// Package stage drives all work that has stages. A method is ordinary code that asks a Driver
// for runs; the driver places them, counts them, and saves, resumes, shards and merges them.
//
// There are three kinds of run. The main run gives the result its estimates. A kept run is stored
// and sharded like the main one. Of a question only the answer is stored, and it is never split.
package stage

import (
	"context"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Method fits itself to an experiment, or returns nil if the experiment does not ask for it.
// It refuses here what it can, since its Start may come only after a long search.
type Method func(*design.Design) (*Step, error)

// Step is a method that fits.
type Step struct {
	// Cost is how many replications it adds for each one of the main run.
	Cost uint64

	// Start readies the work for a design: the experiment's own, or one that an earlier step has chosen.
	// The rest of the chain makes the main run, and gives the result that this step adds to.
	Start func(ctx context.Context, driver *Driver, d *design.Design, rest Chain) (Plan, error)
}

// Plan does the work. It is called afresh to resume or to merge, and must then ask for the same runs in the same order.
type Plan func(context.Context) (api.Result, error)

// Chain is the steps of an experiment, the outermost first.
type Chain []*Step

// NewChain fits some methods to an experiment.
func NewChain(d *design.Design, methods []Method) (chain Chain, err error) {
	for _, fit := range methods {
		step, err := fit(d)
		if err != nil {
			return nil, fault.Input(err)
		} else if step != nil {
			chain = append(chain, step)
		}
	}
	return chain, nil
}

// Cost counts the replications of all steps, and of the main run, for each one of that.
func (c Chain) Cost() uint64 {
	cost := uint64(1)
	for _, step := range c {
		cost += step.Cost
	}
	return cost
}

// Start is that of the first step. An empty chain makes all of the main run.
func (c Chain) Start(ctx context.Context, driver *Driver, d *design.Design) (Plan, error) {
	if len(c) > 0 {
		return c[0].Start(ctx, driver, d, c[1:])
	}
	main, err := driver.Begin(ctx, d)
	return func(ctx context.Context) (api.Result, error) {
		if err := driver.Advance(ctx, main, main.Tally.End); err != nil {
			return api.Result{}, err
		}
		return driver.Result(ctx)
	}, err
}
