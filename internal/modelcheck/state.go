package modelcheck

import (
	"context"
	"errors"
	"fmt"

	"github.com/tirage-sim/tirage/framework"
)

// checkSharedState looks for what replications or configurations leave behind for others, by whatever
// route. It uses the plugin's own code if there is any, since that reads the state while it runs.
func (c *checker) checkSharedState(ctx context.Context) (string, error) {
	h, device, e := c.goBackEnd, "host", c.reference.experiment
	alone, err := c.run(ctx, h, e)
	if errors.Is(err, framework.ErrBadInput) { // the device took the same input
		h, device, alone = c.main, c.Host.Device, c.reference
	} else if err != nil {
		return "", skip("it needs a run of " + c.reference.twin().name + " that does not fail")
	}
	compare := func(h *framework.Host, how string, e framework.Experiment) error {
		got, err := c.run(ctx, h, e)
		if err != nil {
			return fmt.Errorf("%s: %w", how, err)
		}
		got.values = got.first
		if d := firstDifference(alone, got, 0); d != nil {
			return mismatch(d.describe("at first", how) + "; nothing that Prepare or Replicate leaves in a package's variables, " +
				"or in a buffer that is used again, may reach another configuration or replication")
		}
		return nil
	}
	if h != c.main { // where it is, the check of batches has done this
		again := e
		again.Tuning.BatchSize = 256
		if err := compare(h, "when "+alone.twin().name+" runs it again", again); err != nil {
			return "", err
		}
	}
	own := configuration(e.Params)
	moved := own // in every parameter
	err = c.withNeighbours(alone, func(parameter int, neighbour string) error {
		values := own[parameter].Values + "," + neighbour
		moved = moved.with(parameter, neighbour)
		return compare(h, fmt.Sprintf("with -p %s=%s", own[parameter].Name, values), c.experiment(own.with(parameter, values), 1))
	})
	if err != nil || moved.differenceFrom(own) == "" {
		return "the same bits when it is run again", err
	}
	fresh, err := c.open(device)
	if err != nil {
		return "", err
	}
	defer fresh.Close()
	opening := c.experiment(moved, 1)
	opening.N = 2
	_, _ = c.run(ctx, fresh, opening) // the model may refuse these values together
	how := "in a new process that has first run " + moved.differenceFrom(own)
	return "the same bits before and after other configurations, and in a new process", compare(fresh, how, e)
}
