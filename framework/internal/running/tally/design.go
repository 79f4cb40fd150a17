// Package tally runs an experiment's batches in order and folds them into a
// state of bounded size, from which it derives estimates.
package tally

import (
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
)

// GroupSize is the most configurations that are run and summarised together.
const GroupSize = 256

// Design is an experiment's configurations in groups. Each group starts with
// the baseline, so that its differences are paired without keeping any values.
type Design struct {
	backend.Work
	N      uint64
	Chosen int // the estimate that the histogram and the trace follow

	groups  []group
	alone   *summary.Shape // of the baseline by itself
	outputs [][]int        // that each estimate uses
	folds   []int          // the estimates that fold
	ranked  bool           // all pairs of configurations can be compared on Chosen
}

type group struct {
	configs []int
	shape   *summary.Shape
}

// NewDesign groups the configurations. With rank, a single group also keeps
// what it takes to compare any two of them on the chosen estimate.
func NewDesign(w backend.Work, n uint64, baseline, chosen int, rank bool) *Design {
	d := &Design{Work: w, N: n, Chosen: chosen, ranked: rank && w.Sweep.Len <= GroupSize}
	for i, e := range w.Model.Estimates {
		var used []int
		for _, name := range e.Outputs {
			used = append(used, slices.Index(w.Model.Outputs, name))
		}
		if d.outputs = append(d.outputs, used); e.Folds {
			d.folds = append(d.folds, i)
		}
	}
	var ranked []int
	if d.ranked {
		ranked = d.outputs[chosen]
	}
	d.groups = []group{{configs: []int{baseline}}}
	for config := range w.Sweep.Len {
		if config == baseline {
			continue
		}
		if len(d.groups[len(d.groups)-1].configs) == GroupSize {
			d.groups = append(d.groups, group{configs: []int{baseline}})
		}
		last := &d.groups[len(d.groups)-1]
		last.configs = append(last.configs, config)
	}
	d.alone = summary.NewShape(1, len(w.Model.Outputs), d.outputs, nil)
	shape := d.alone
	for i, g := range d.groups {
		if len(g.configs) != shape.Slots {
			shape = summary.NewShape(len(g.configs), len(w.Model.Outputs), d.outputs, ranked)
		}
		d.groups[i].shape = shape
	}
	return d
}

// Folds reports whether any estimate needs raw values.
func (d *Design) Folds() bool { return len(d.folds) > 0 }

// Blocks is the number of blocks in the whole run.
func (d *Design) Blocks() uint64 { return summary.Blocks(d.N) }

// replications counts those in a range of blocks.
func (d *Design) replications(begin, end uint64) uint64 {
	return min(end*summary.Block, d.N) - min(begin*summary.Block, d.N)
}

// reported is the first slot that a group speaks for: only the first reports the baseline.
func reported(group int) int { return min(group, 1) }
