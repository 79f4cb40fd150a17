package framework

import (
	"context"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/version"
)

func newResults() *Results { return &Results{Format: resultFormat, Version: version.Tirage} }

func failedResult(e Experiment, err error) Result {
	r := Result{Experiment: e, PlannedN: e.N, Error: err.Error(), Quantities: []Quantity{}, Swept: []string{}, Configs: []Config{}}
	r.Quantiles, r.Shortfalls = withoutBadLevels(r.Quantiles), withoutBadLevels(r.Shortfalls)
	if r.N = 0; !(r.Confidence > 0 && r.Confidence < 1) {
		r.Confidence = 0 // it may be the cause, and JSON has no NaN
	}
	return r
}

// result turns a tally into estimates, differences and a selection.
func (d *design) result(ctx context.Context, t *tally.Tally) (Result, error) {
	r := Result{
		Experiment: d.definition, PlannedN: d.N, RoundedFrom: d.roundedFrom, ModelVersion: d.Model.Version, Registry: d.registry, Quantities: quantities(&wire.Declaration{Estimates: d.Estimates}),
		Swept: append([]string{}, d.Sweep.Swept()...), BaselineIndex: d.Baseline, Configs: []Config{}, Fingerprint: &Fingerprint{fingerprint{d.digests, t.Probe()}},
	}
	r.Tuning = Tuning{}
	if r.N = t.Replications(); r.N < 2 { // a shard of a short run
		return r, nil
	}
	isLean := d.lean(ctx)
	figures, err := t.Reduce(ctx, tally.Request{Single: d.single()})
	if err != nil {
		return r, err
	}
	trace, err := t.Trace(ctx)
	if err != nil {
		return r, err
	}
	intervals := &intervals{confidence: r.Confidence}
	d.fillConfigs(&r, figures, intervals, isLean)
	trace = slices.DeleteFunc(trace, func(f tally.Figure) bool { return f.N == r.N })
	for _, f := range append(trace, figures.Own(d.Baseline, d.Chosen)) {
		if f.Undefined == "" && !tally.Sketched(d.Estimates[d.Chosen]) {
			r.Convergence = append(r.Convergence, Point{f.N, intervals.estimate(f)})
		}
	}
	verdicts := d.verdicts(figures, r.N)
	r.Selection, r.Histogram, r.SkewUnknown = d.selection(figures, verdicts), d.histogram(t), !figures.SkewKnown()
	d.judge(&r, figures, verdicts)
	return r, nil
}

func (d *design) config(figures *tally.Figures, config int, intervals *intervals) Config {
	c := Config{Params: d.params(config), Estimates: map[string]Estimate{}}
	for i, e := range d.Estimates {
		own, base := figures.Own(config, i), figures.Own(d.Baseline, i)
		if own.Undefined != "" {
			c.Undefined = with(c.Undefined, e.Name, own.Undefined)
			continue
		}
		c.Estimates[e.Name] = intervals.estimate(own)
		if own.Doubt != "" {
			c.Doubtful = with(c.Doubtful, e.Name, own.Doubt)
		}
		if config == d.Baseline || base.Undefined != "" {
			continue
		}
		f, paired := figures.Difference(config, d.Baseline, i)
		difference := Difference{Estimate: intervals.estimate(f), Unpaired: !paired, Doubtful: f.Doubt}
		if factor := (own.Variance + base.Variance) / f.Variance; paired && d.Layout.Common() && factor <= math.MaxFloat64 {
			difference.CRNFactor = factor
		}
		c.Differences = with(c.Differences, e.Name, difference)
	}
	return c
}

// with sets a key in a map that stays nil, as JSON reads it back, until it has one.
func with[K comparable, V any](m map[K]V, key K, value V) map[K]V {
	if m == nil {
		m = map[K]V{}
	}
	m[key] = value
	return m
}
