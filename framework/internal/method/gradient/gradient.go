// Package gradient adds the first derivatives of one estimate by many parameters. They come from the model's
// adjoint, except where that would miss a jump, or there is none: those come from differences.
package gradient

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/method/stencil"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
)

// Limits on the numbers: of one configuration, and of all together.
const mostNumbers, mostInAll = 4000, 1_000_000

// cost is what a budget keeps for differences, in main runs.
const cost = 3

// Fit is a stage.Method.
func Fit(d *design.Design) (*stage.Step, error) {
	if d.Definition.Gradient == nil {
		return nil, nil
	}
	_, err := eachNumber(d)
	return &stage.Step{Cost: cost, Start: start}, err
}

// eachNumber checks what is asked for, and lists the numbers.
func eachNumber(d *design.Design) (all []sweep.Number, err error) {
	names := d.Definition.Gradient
	if len(names) == 1 && strings.EqualFold(names[0], "all") {
		names = nil
		for i, p := range d.Model.Parameters {
			if !p.Whole() && (!p.IsArray() || len(d.Sweep.Array(i).Numbers) > 0) {
				names = append(names, p.Name)
			}
		}
	}
	if names == nil {
		return nil, errors.New("it has no real parameter, so it has no gradient; --sensitivity takes integers")
	}
	seen := map[string]bool{}
	for _, name := range names {
		numbers, err := d.Sweep.Numbers(name)
		switch {
		case err != nil && strings.EqualFold(name, "all"):
			return nil, errors.New("gradient: all stands for every real parameter; give it alone")
		case err != nil:
			return nil, fmt.Errorf("gradient: %w", err)
		case numbers[0].Whole():
			return nil, fmt.Errorf("%s is no real number, so it has no derivative; compare its values with -p, or give an integer to --sensitivity", name)
		}
		for _, n := range numbers {
			if !seen[n.Name] {
				all, seen[n.Name] = append(all, n), true
			}
		}
	}
	if len(all) > 2*mostNumbers { // a symmetric matrix may yet halve them
		return nil, tooMany(len(all))
	}
	return all, nil
}

func tooMany(count int) error {
	return fmt.Errorf("the gradient has %d numbers, over the limit of %d, or of %d in all configurations together; name fewer, or split the sweep", count, mostNumbers, mostInAll)
}

// run is the gradients of all configurations of a design.
type run struct {
	*design.Design
	driver  *stage.Driver
	main    stage.Plan
	numbers []stencil.Number

	noAdjoint string // why the model has none
	n         uint64 // the main run's replications, in all shards together
	intervals *infer.Intervals
}

// start makes the adjoint the main run, since it computes the estimates on its way.
func start(ctx context.Context, driver *stage.Driver, d *design.Design, rest stage.Chain) (_ stage.Plan, err error) {
	g := &run{Design: d, driver: driver, intervals: &infer.Intervals{Confidence: d.Confidence}}
	asked, _ := eachNumber(d) // Fit has checked them
	if g.numbers, err = stencil.Symmetric(ctx, d, asked); err != nil {
		return nil, err
	} else if len(g.numbers) > mostNumbers || len(g.numbers)*d.Sweep.Len > mostInAll {
		return nil, fault.Input(tooMany(len(g.numbers)))
	}
	if err := g.openAdjoint(ctx); err != nil {
		return nil, err
	}
	g.main, err = rest.Start(ctx, driver, d)
	return g.finish, err
}

func (g *run) finish(ctx context.Context) (api.Result, error) {
	r, err := g.main(ctx)
	if err != nil {
		return r, err
	}
	g.n = g.N
	if t := g.driver.Main().Tally; !t.Has(t.End) {
		g.n = t.Replications()
	}
	reasons, err := g.distrust(ctx)
	if err != nil {
		return r, fault.OfStage("the search for jumps", err)
	}
	slopes := make([]map[string]api.Slope, g.Sweep.Len)
	for config := range slopes {
		g.explain(reasons[config])
		if slopes[config], err = g.byDifferences(ctx, config, reasons[config], len(r.Configs) > 0); err != nil {
			return r, fault.OfStage("the differences", err)
		}
	}
	if len(r.Configs) == 0 { // a shard of a short run
		return r, nil
	}
	if g.noAdjoint == "" {
		if err := cmp.Or(g.byAdjoint(ctx, reasons, slopes), g.plainFingerprint(ctx, &r)); err != nil {
			return r, err
		}
	}
	for config, own := range slopes {
		if config != g.Baseline {
			g.compare(own, slopes[g.Baseline])
		}
		if len(own) > 0 {
			r.Configs[config].Gradient = map[string]map[string]api.Slope{g.Definition.Estimate: own}
		}
	}
	return r, nil
}

// explain says which numbers get differences, since those make a run much slower.
func (g *run) explain(reasons []string) {
	names := map[string][]string{}
	for i, reason := range reasons {
		names[reason] = append(names[reason], g.numbers[i].Name)
	}
	for _, reason := range slices.Sorted(maps.Keys(names)) {
		if reason != "" {
			g.Model.Notices.Once(notice.Model, fmt.Sprintf("Model %s: the derivatives by %s come from differences, since %s", g.Definition.Model, stencil.Some(names[reason]), reason))
		}
	}
}

// compare gives a configuration's slopes the differences from the baseline's that are not paired.
// Standard deviations obey the triangle inequality, and so do the half-widths of intervals.
func (g *run) compare(own, baseline map[string]api.Slope) {
	for name, s := range own {
		if base, defined := baseline[name]; defined && s.Difference == nil {
			deviation := math.Sqrt(s.Variance) + math.Sqrt(base.Variance)
			s.Difference = &api.Difference{Unpaired: true, Doubtful: cmp.Or(s.Doubtful, base.Doubtful), Estimate: api.Estimate{
				Mean: s.Mean - base.Mean, Variance: deviation * deviation, StdError: s.StdError + base.StdError,
				CI: [2]float64{s.CI[0] - base.CI[1], s.CI[1] - base.CI[0]},
			}}
			own[name] = s
		}
	}
}

// trial defines a run of the first n replications, which keeps only their moments.
func (g *run) trial(n uint64) api.Experiment {
	e := g.Plain()
	e.N, e.Quantiles, e.Shortfalls = n, nil, nil
	return e
}

// trialN is the replications of a trial run: a share of the main run's, and enough to see something unless there is a budget.
func (g *run) trialN(share, least uint64) uint64 {
	if g.Budgeted() {
		least = g.Sampling.LeastN()
	}
	return g.sampled(min(max(g.n/share, least), g.n, 1<<20))
}

func (g *run) sampled(n uint64) uint64 {
	e := g.Definition
	e.N = max(n, 2)
	e, _ = design.Sampled(e) // the main run's is larger
	return e.N
}
