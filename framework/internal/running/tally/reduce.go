package tally

import (
	"context"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Figure is an estimate with its variance per replication.
type Figure struct {
	N              uint64
	Mean, Variance float64
	Undefined      string // why there is no estimate
	Doubt          string // why its interval may mislead, if it may
	Exact          bool   // it depends on no draw, so it has neither error nor doubt
	Drifts         bool   // the doubt is that its tally has not settled

	// The interval is Student's with so many degrees of freedom, widened by Blur and Jump and then cut to any Bounds.
	Freedom    uint64
	Blur, Jump float64 // see sketch.Figure
	Bounds     *[2]float64
	Ranked     bool // the interval is just its Bounds, which come from order statistics

	PlainVariance float64 // with scramblings, what Variance would be with independent replications

	source source
}

// Figures has the estimates of all configurations.
type Figures struct {
	design *Design
	totals []groupTotal
	places []place    // by configuration
	own    [][]Figure // by configuration and estimate
	first  int        // the estimate that own starts with
}

type place struct{ group, slot int }

// groupTotal is all that a group has seen.
type groupTotal struct {
	summary.Node
	shape    *summary.Shape
	flat     []uint64
	rounding float64
}

// Reduce turns the tally into estimates, with the plugin's help. All groups must
// have reached the same block, with at least two replications.
func (t *Tally) Reduce(ctx context.Context) (*Figures, error) {
	return t.figures(ctx, 0, len(t.Estimates), true)
}

// ReduceOne is Reduce for a single estimate. It may cost less if the figures need not be paired.
func (t *Tally) ReduceOne(ctx context.Context, estimate int, paired bool) (*Figures, error) {
	return t.figures(ctx, estimate, estimate+1, paired)
}

func (t *Tally) figures(ctx context.Context, first, end int, paired bool) (*Figures, error) {
	f := &Figures{design: t.Design, places: make([]place, t.Sweep.Len), own: make([][]Figure, t.Sweep.Len), first: first}
	for i, g := range t.groups {
		node, err := t.tree(ctx, g).Total(t.state.Groups[i].Forest)
		if err != nil {
			return nil, err
		}
		figures, err := t.reduce(ctx, g, node, f.first, end)
		if err != nil {
			return nil, err
		}
		total := groupTotal{node, g.shape, t.state.Groups[i].Flat, rounding(t.Single)}
		f.totals = append(f.totals, total)
		for slot := reported(i); slot < len(g.configs); slot++ {
			for k := range figures[slot] {
				if figure, estimate := &figures[slot][k], f.first+k; figure.Undefined == "" && t.FromMoments(estimate) {
					figure.Doubt = total.doubt(*figure, g.shape.Own(slot, t.outputs[estimate]), t.Estimates[estimate].Outputs)
				}
			}
			f.places[g.configs[slot]], f.own[g.configs[slot]] = place{i, slot}, figures[slot]
		}
		if err := t.read(ctx, i, reading{figures, first, paired}); err != nil {
			return nil, err
		}
		for slot := reported(i); slot < len(g.configs); slot++ {
			for k := range figures[slot] {
				t.settleExact(&figures[slot][k], total, slot, first+k)
			}
		}
		t.doubtDrift(total, reading{figures, first, paired})
		t.doubtWeights(total, reading{figures, first, paired})
	}
	return f, nil
}

func (t *Tally) read(ctx context.Context, group int, r reading) error {
	for _, a := range t.accumulators[group] {
		if err := a.read(ctx, r); err != nil {
			return err
		}
	}
	return nil
}

// baseline is the group of the baseline alone.
func (d *Design) baseline() group { return group{configs: d.groups[0].configs[:1], shape: d.alone} }

// Trace is the baseline's chosen estimate after 2, 4, 8... blocks, if that comes from the moments.
// It leaves out the samples that the model cannot reduce, since an estimate may need a large one, and the whole sample, which Reduce gives.
func (t *Tally) Trace(ctx context.Context) ([]Figure, error) {
	if !t.FromMoments(t.Chosen) {
		return nil, nil
	}
	if s, has := ofBaseline[*scramblings](t); has {
		return s.trace(ctx)
	}
	var trace []Figure
	for _, n := range t.state.Trace {
		if n.N == t.Replications() {
			continue
		}
		figures, err := t.reduce(ctx, t.baseline(), n, t.Chosen, t.Chosen+1)
		if err == nil {
			trace = append(trace, figures[0][0])
		}
	}
	return trace, context.Cause(ctx)
}

// reduce returns a node's figures by slot, for a range of estimates. It leaves those of the keepers empty.
func (d *Design) reduce(ctx context.Context, g group, n summary.Node, first, end int) ([][]Figure, error) {
	if slices.ContainsFunc(n.Moments, notFinite) {
		return nil, errOverflow
	}
	figures := make([][]Figure, len(g.configs))
	var summaries []*wire.ReduceRequest_Summary
	var slots []int // of each summary
	for slot, index := range g.configs {
		figures[slot] = make([]Figure, end-first)
		config := wire.NewConfig(d.Sweep.Config(index))
		for estimate := first; estimate < end; estimate++ {
			if d.FromMoments(estimate) {
				s := d.summary(g.shape, n, slot, estimate)
				s.Config, summaries, slots = config, append(summaries, s), append(slots, slot)
			}
		}
	}
	values, err := d.Model.Reduce(ctx, summaries)
	if err != nil {
		return nil, err
	}
	for i, v := range values {
		estimate := int(summaries[i].Estimate)
		f := Figure{N: n.N, Freedom: n.N - 1, Mean: v.Mean, Variance: v.Variance, Undefined: v.Undefined}
		if len(v.Weights) > 0 && v.Undefined == "" {
			f.source = byMoments(v.Weights)
			f.Variance = g.shape.Variance(n, g.shape.Own(slots[i], d.outputs[estimate]), v.Weights)
		}
		if notFinite(f.Variance) {
			return nil, errOverflow
		}
		figures[slots[i]][estimate-first] = f
	}
	return figures, nil
}

func (d *Design) summary(shape *summary.Shape, n summary.Node, slot, estimate int) *wire.ReduceRequest_Summary {
	s := &wire.ReduceRequest_Summary{Estimate: uint32(estimate), N: n.N}
	series := shape.Own(slot, d.outputs[estimate])
	for _, a := range series {
		s.Means = append(s.Means, n.Moments[a])
		for _, b := range series {
			s.Covariances = append(s.Covariances, shape.Covariance(n, a, b))
		}
	}
	if fold, folds := slices.BinarySearch(d.folds, estimate); folds {
		s.State = n.States[slot*len(d.folds)+fold]
	}
	return s
}

// Own is one estimate of one configuration.
func (f *Figures) Own(config, estimate int) Figure { return f.own[config][estimate-f.first] }

// SkewKnown is false if some of the work was stored without third moments.
func (f *Figures) SkewKnown() bool {
	return !slices.ContainsFunc(f.totals, func(g groupTotal) bool { return g.Thirds == nil })
}
