// Package infer turns the figures of a run into intervals, verdicts and a selection.
package infer

import (
	"context"
	"math"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/api"
)

// mostKept is how many configurations a result keeps even if it may be lean.
const mostKept = 1024

// Failed is the result of an experiment that has none.
func Failed(e api.Experiment, err error) api.Result {
	r := api.Result{Experiment: design.Storable(e), PlannedN: e.N, Error: err.Error(), Quantities: []api.Quantity{}, Swept: []string{}, Configs: []api.Config{}}
	r.N = 0
	return r
}

// Result turns a tally into estimates, differences and a selection. For lean, see api.Extras.
func Result(ctx context.Context, d *design.Design, t *tally.Tally, lean bool) (api.Result, error) {
	r := api.Result{
		Experiment: d.Definition, PlannedN: d.N, RoundedFrom: d.RoundedFrom, ModelVersion: d.Model.Version,
		Quantities: design.Quantities(d.Own().Estimates, d.Model, d.Sweep), Swept: append([]string{}, d.Sweep.Swept()...), BaselineIndex: d.Baseline, Configs: []api.Config{},
		Fingerprint: &api.Fingerprint{Code: d.Digests.Code, Data: d.Digests.Data, Probe: t.Probe()},
	}
	if givenByPath := d.Entry.GoSource == r.Model; !d.Entry.Bundled() && !givenByPath {
		r.Registry = d.Entry.Source
	}
	if d.Sweep.Scenarios != nil {
		r.OfScenarios = d.Sweep.Scenarios.Columns
	}
	r.Tuning, r.Captions = api.Tuning{}, captions(d)
	for i := range r.Quantities {
		r.Quantities[i].Exact = d.Exact(i)
	}
	if r.N = t.Replications(); r.N < 2 { // a shard of a short run
		return r, nil
	}
	figures, err := t.Reduce(ctx)
	if err != nil {
		return r, err
	}
	trace, err := t.Trace(ctx)
	if err != nil {
		return r, err
	}
	intervals := &Intervals{Confidence: r.Confidence}
	if lean && d.Sweep.Len > mostKept && d.Bounds == nil && d.Targets == nil && r.AlsoMaximize+r.AlsoMinimize == "" { // verdicts are added to the configurations
		api.MakeOnDemand(&r, d.Sweep.Len, func(index int) api.Config { return config(d, figures, index, intervals) })
	} else {
		for index := range d.Sweep.Len {
			r.Configs = append(r.Configs, config(d, figures, index, intervals))
		}
	}
	for _, f := range append(trace, figures.Own(d.Baseline, d.Chosen)) {
		if f.Undefined == "" && d.FromMoments(d.Chosen) && !d.Exact(d.Chosen) {
			r.Convergence = append(r.Convergence, api.Point{N: f.N, Estimate: intervals.Estimate(f)})
		}
	}
	r.Settling = settling(d, figures, intervals)
	verdicts := verdicts(d, figures, r.N)
	r.Selection, r.Histogram, r.SkewUnknown = selection(d, figures, verdicts), histogram(d, t), !figures.SkewKnown()
	r.Front = front(d, figures, verdicts)
	if d.Targets != nil {
		r.Selection, r.Calibration = calibration(d, figures, verdicts, intervals)
	}
	judge(d, &r, figures, verdicts)
	return r, nil
}

func config(d *design.Design, figures *tally.Figures, config int, intervals *Intervals) api.Config {
	c := api.Config{Name: d.Sweep.Name(config), Params: d.Params(config), Estimates: map[string]api.Estimate{}}
	for i, e := range d.Estimates {
		if !d.Shown(i) {
			continue
		}
		own, base := figures.Own(config, i), figures.Own(d.Baseline, i)
		if own.Undefined != "" {
			c.Undefined = With(c.Undefined, e.Name, own.Undefined)
			continue
		}
		estimate := intervals.Estimate(own)
		estimate.Values = figures.Values(config, i)
		c.Estimates[e.Name] = estimate
		if own.Doubt != "" {
			c.Doubtful = With(c.Doubtful, e.Name, own.Doubt)
		}
		if config == d.Baseline || base.Undefined != "" {
			continue
		}
		c.Differences = With(c.Differences, e.Name, Difference(d, figures, config, i, intervals))
	}
	return c
}

// Difference is an estimate of a configuration less that of the baseline. Both must be defined.
func Difference(d *design.Design, figures *tally.Figures, config, estimate int, intervals *Intervals) api.Difference {
	f, paired := figures.Difference(config, d.Baseline, estimate)
	difference := api.Difference{Estimate: intervals.Estimate(f), Unpaired: !paired, Doubtful: f.Doubt}
	factor := (figures.Own(config, estimate).Variance + figures.Own(d.Baseline, estimate).Variance) / f.Variance
	if paired && d.Layout.Common() && factor <= math.MaxFloat64 {
		difference.CRNFactor = factor
	}
	return difference
}

// With sets a key in a map that stays nil, as JSON reads it back, until it has one.
func With[K comparable, V any](m map[K]V, key K, value V) map[K]V {
	if m == nil {
		m = map[K]V{}
	}
	m[key] = value
	return m
}
