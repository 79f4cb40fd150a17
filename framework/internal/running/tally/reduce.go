package tally

import (
	"context"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Figure is an estimate with its variance per replication.
type Figure struct {
	N              uint64
	Mean, Variance float64
	Undefined      string // why there is no estimate
	Rare           string // how it rests on too few events, if it does

	weights []float64 // nil if it cannot be paired
}

// Figures has the estimates of all configurations.
type Figures struct {
	design *Design
	totals []summary.Node // by group
	places []place        // by configuration
	own    [][]Figure     // by configuration and estimate
}

type place struct{ group, slot int }

// Reduce has the plugin turn the tally into estimates. All groups must have
// reached the same block, with at least two replications.
func (t *Tally) Reduce(ctx context.Context) (*Figures, error) {
	f := &Figures{design: t.Design, places: make([]place, t.Sweep.Len), own: make([][]Figure, t.Sweep.Len)}
	for i, g := range t.groups {
		total, err := t.tree(ctx, g).Total(t.state.Groups[i].Forest)
		if err != nil {
			return nil, err
		}
		figures, err := t.reduce(ctx, g, total)
		if err != nil {
			return nil, err
		}
		f.totals = append(f.totals, total)
		for slot := reported(i); slot < len(g.configs); slot++ {
			for estimate := range figures[slot] {
				figures[slot][estimate].Rare = t.rareEvents(i, slot, estimate, total)
			}
			f.places[g.configs[slot]], f.own[g.configs[slot]] = place{i, slot}, figures[slot]
		}
	}
	return f, nil
}

// Trace is the baseline's chosen estimate after 2, 4, 8... blocks.
func (t *Tally) Trace(ctx context.Context) ([]Figure, error) {
	var trace []Figure
	for _, n := range t.state.Trace {
		figures, err := t.reduce(ctx, group{t.groups[0].configs[:1], t.alone}, n)
		if err != nil {
			return nil, err
		}
		trace = append(trace, figures[0][t.Chosen])
	}
	return trace, nil
}

// reduce returns a node's figures by slot and estimate.
func (d *Design) reduce(ctx context.Context, g group, n summary.Node) ([][]Figure, error) {
	if slices.ContainsFunc(n.Moments, notFinite) {
		return nil, errOverflow
	}
	var summaries []*wire.ReduceRequest_Summary
	for slot, index := range g.configs {
		config := wire.NewConfig(d.Sweep.Config(index))
		for estimate, outputs := range d.outputs {
			s := &wire.ReduceRequest_Summary{Config: config, Estimate: uint32(estimate), N: n.N}
			series := g.shape.Own(slot, outputs)
			for _, a := range series {
				s.Means = append(s.Means, n.Moments[a])
				for _, b := range series {
					s.Covariances = append(s.Covariances, g.shape.Covariance(n, a, b))
				}
			}
			if fold := slices.Index(d.folds, estimate); fold >= 0 {
				s.State = n.States[slot*len(d.folds)+fold]
			}
			summaries = append(summaries, s)
		}
	}
	values, err := d.Model.Reduce(ctx, summaries)
	if err != nil {
		return nil, err
	}
	figures := make([]Figure, len(values))
	for i, v := range values {
		f := Figure{N: n.N, Mean: v.Mean, Variance: v.Variance, Undefined: v.Undefined}
		if len(v.Weights) > 0 && v.Undefined == "" {
			f.weights = v.Weights
			f.Variance = g.shape.Variance(n, g.shape.Own(i/len(d.outputs), d.outputs[i%len(d.outputs)]), f.weights)
		}
		if notFinite(f.Variance) {
			return nil, errOverflow
		}
		figures[i] = f
	}
	return slices.Collect(slices.Chunk(figures, len(d.outputs))), nil
}

// Own is one estimate of one configuration.
func (f *Figures) Own(config, estimate int) Figure { return f.own[config][estimate] }

// Difference is an estimate of configuration a less that of b. If paired is
// false, its variance is an upper bound. Both estimates must be defined.
func (f *Figures) Difference(a, b, estimate int) (difference Figure, paired bool) {
	d := f.design
	x, y := f.own[a][estimate], f.own[b][estimate]
	difference = Figure{N: x.N, Mean: x.Mean - y.Mean}
	baseline, outputs := d.groups[0].configs[0], d.outputs[estimate]
	if a == baseline {
		a, b, x, y = b, a, y, x
	}
	at := f.places[a]
	shape, total := d.groups[at.group].shape, f.totals[at.group]
	linear := x.weights != nil && y.weights != nil
	switch {
	case linear && b == baseline:
		// wa A - wb B = wa (A - B) + (wa - wb) B
		weights := slices.Clone(x.weights)
		for i, w := range y.weights {
			weights = append(weights, x.weights[i]-w)
		}
		difference.Variance = shape.Variance(total, append(shape.Difference(at.slot, outputs), shape.Own(0, outputs)...), weights)
		return difference, true
	case linear && d.ranked && estimate == d.Chosen:
		weights := slices.Clone(x.weights)
		for _, w := range y.weights {
			weights = append(weights, -w)
		}
		difference.Variance = shape.Variance(total, append(shape.Own(at.slot, outputs), shape.Own(f.places[b].slot, outputs)...), weights)
		return difference, true
	case !d.Layout.Common():
		difference.Variance = x.Variance + y.Variance
		return difference, false
	}
	// Standard deviations obey the triangle inequality, whatever the correlation.
	deviation := math.Sqrt(x.Variance) + math.Sqrt(y.Variance)
	if linear && f.own[baseline][estimate].weights != nil {
		first, _ := f.Difference(a, baseline, estimate)
		second, _ := f.Difference(b, baseline, estimate)
		deviation = min(deviation, math.Sqrt(first.Variance)+math.Sqrt(second.Variance))
	}
	difference.Variance = deviation * deviation
	return difference, false
}
