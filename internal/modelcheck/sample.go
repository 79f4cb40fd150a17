package modelcheck

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/api"
)

// roundingError is the largest difference, relative to an output's size, that is
// put down to rounding: thousands of operations, each off in its last bit.
const roundingError = 1e-10

// sample is all that the last configuration of an experiment gave.
type sample struct {
	experiment framework.Experiment
	outputs    []string
	values     []float64 // by replication, then by output
	first      []float64 // the same, of its first configuration
	config     framework.Config
	device     string
	single     bool
	lanes      int
	api.Trial
}

// twin has the words for what the plugin computes without a device.
type twin struct{ check, name, version string }

func (s *sample) twin() twin {
	if s.InGo {
		return twin{"Go version", "Go", "Go version"}
	}
	return twin{"own version", "the plugin", "Replicate of its own"}
}

func (c *checker) experiment(params []framework.Param, lanes int) framework.Experiment {
	return framework.Experiment{Model: c.Model, Params: params, N: c.N, Tuning: framework.Tuning{Lanes: lanes, Timeout: c.Timeout}}
}

func (c *checker) run(ctx context.Context, h *framework.Host, e framework.Experiment) (*sample, error) {
	return c.try(ctx, h, e, api.Trial{})
}

func (c *checker) try(ctx context.Context, h *framework.Host, e framework.Experiment, asked api.Trial) (*sample, error) {
	var values [2][]float64 // no check sweeps over more configurations
	keep := func(_, config int, _ uint64, outputs []float64) error {
		values[config] = append(values[config], outputs...)
		return nil
	}
	options := framework.RunOptions{Samples: keep}
	api.ExtrasOf(&options).Trial = &asked
	results, err := h.RunStudy(ctx, framework.Study{Experiments: []framework.Experiment{e}}, options)
	c.kernel = cmp.Or(c.kernel, asked.Kernel)
	if err != nil {
		return nil, err
	}
	r := results.Experiments[0]
	last := len(r.Configs) - 1
	return &sample{e, c.model.Outputs, values[last], values[0], r.Configs[last], r.Device, r.Precision == "single", r.Lanes, asked}, nil
}

// mismatch is a run that worked, but gave other numbers.
type mismatch string

func (m mismatch) Error() string { return string(m) }

var errTooWide = errors.New("it crashes, as when its arrays overflow the stack")

// same runs an experiment, and fails unless it gives the bits of a sample.
func (c *checker) same(ctx context.Context, want *sample, how string, e framework.Experiment) error {
	return c.sameIn(ctx, api.Trial{}, want, how, e)
}

func (c *checker) sameIn(ctx context.Context, trial api.Trial, want *sample, how string, e framework.Experiment) error {
	got, err := c.try(ctx, c.main, e, trial)
	if err != nil {
		return fmt.Errorf("%s: %w", how, err)
	}
	if got.lanes > 0 && got.lanes < e.Tuning.Lanes {
		return fmt.Errorf("%s: %w", how, errTooWide)
	}
	if d := firstDifference(want, got, 0); d != nil {
		text := d.describe("at first", how)
		if firstDifference(want, got, roundingError) == nil {
			text += "; only the last digits differ, so use real_exp, real_log and their like for the built-in functions"
		}
		return mismatch(text)
	}
	for _, q := range c.model.Estimates {
		if a, b := want.config.Estimates[q.Name], got.config.Estimates[q.Name]; a != b {
			return mismatch(fmt.Sprintf("from the same outputs, estimate %s is %v (variance %v) at first and %v (%v) %s; "+
				"its Fold and Reduce must depend on their arguments alone", q.Name, a.Mean, a.Variance, b.Mean, b.Variance, how))
		}
	}
	return nil
}

type difference struct {
	replication int
	output      string
	a, b        float64
}

func (d *difference) describe(a, b string) string {
	return fmt.Sprintf("output %s of replication %d is %v %s and %v %s", d.output, d.replication, d.a, a, d.b, b)
}

// firstDifference returns nil if no two values differ by more than a share of
// their size. That size is at least the output's mean size, since a value near 0
// may be what is left of larger terms.
func firstDifference(a, b *sample, share float64) *difference {
	count := len(a.outputs)
	sizes := make([]float64, count)
	for i, x := range a.values {
		sizes[i%count] += math.Abs(x) / float64(len(a.values)/count)
	}
	for i, x := range a.values {
		if y := b.values[i]; math.Abs(x-y) > share*max(math.Abs(x), sizes[i%count]) {
			return &difference{i / count, a.outputs[i%count], x, y}
		}
	}
	return nil
}
