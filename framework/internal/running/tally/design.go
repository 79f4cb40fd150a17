// Package tally runs an experiment's batches in order and folds them into a
// state of bounded size, from which it derives estimates.
package tally

import (
	"cmp"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/running/sampling"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// GroupSize is the most configurations that are run and summarised together.
const GroupSize = 256

// mostColumns makes the groups of a model with over 64 outputs smaller, so that a block of one fits in 32 MiB.
const mostColumns = 64 * GroupSize

// Design is an experiment's configurations in groups. Each group starts with
// the baseline, so that its differences are paired without keeping any values.
type Design struct {
	backend.Work
	Goals
	Parts  sampling.Parts // of its scheme
	Single bool           // the outputs are computed in single precision

	groups   []group
	alone    *summary.Shape // of the baseline by itself
	outputs  [][]int        // that each estimate uses
	counts   map[string]int // the output that counts the values of each of the model's tallies
	weight   int            // the output that is the replication's weight, or -1
	weighted []bool         // by output
	folds    []int          // the estimates that fold
	exact    []bool         // by estimate
	ranked   bool           // all pairs of configurations can be compared on Chosen

	keepers  []*keeper
	kept     []bool // by estimate: a keeper gives it
	gathered []int  // the outputs whose values the keepers need
}

// Goals are what an experiment wants to learn.
type Goals struct {
	N          uint64
	Estimates  []*wire.Estimate // the model's, then any further quantiles and shortfalls
	Chosen     int              // the estimate that the histogram and the trace follow
	Rank       bool             // any two configurations are to be compared on Chosen
	Baseline   int
	Confidence float64
	Purpose
}

// Purpose narrows or widens the moments that are kept, for a run that does not rank.
type Purpose struct {
	// Only, if set, lists all the estimates that will be read, and so makes a model with many cost less.
	Only []int

	// Sifts makes outputs that are not finite, or so large that their moments may not be, end the run with a NotFinite.
	Sifts bool

	// SetSize, if set, keeps what Figures.Combination needs of each run of so many configurations after
	// the baseline, which must be the first. MostSets says how many there may be.
	SetSize int
}

// MostSets is how many sets of configurations one run of a model should hold.
func MostSets(outputs, size int) int { return min(max(mostColumns/outputs/size, 1), 64/size) }

type group struct {
	configs []int
	shape   *summary.Shape
	lean    *summary.Shape // if set, the start of shape that each scrambling keeps: all but what ranking needs
}

func (g group) scramblingShape() *summary.Shape { return cmp.Or(g.lean, g.shape) }

// NewDesign groups the configurations. Only a single group keeps what it takes
// to pair any two of them; otherwise they are compared through the baseline.
func NewDesign(w backend.Work, goals Goals) *Design {
	size := min(GroupSize, max(mostColumns/len(w.Model.Outputs), 2))
	if goals.SetSize > 0 {
		size = w.Sweep.Len
	}
	d := &Design{Work: w, Goals: goals, Parts: w.Sampling.Parts(), ranked: goals.Rank && w.Sweep.Len <= size}
	d.findOutputs()
	d.findExact()
	d.groups = []group{{configs: []int{d.Baseline}}}
	for config := range w.Sweep.Len {
		if config == d.Baseline {
			continue
		}
		if len(d.groups[len(d.groups)-1].configs) == size {
			d.groups = append(d.groups, group{configs: []int{d.Baseline}})
		}
		last := &d.groups[len(d.groups)-1]
		last.configs = append(last.configs, config)
	}
	d.findKeepers()
	d.shapeGroups()
	return d
}

// shapeGroups says which moments are kept. Groups of one size share a shape.
func (d *Design) shapeGroups() {
	outputs, used := len(d.Model.Outputs), d.outputs
	if d.Only != nil && !d.Folds() && d.FromMoments(d.Chosen) {
		used = nil
		for _, estimate := range d.Only {
			used = append(used, d.outputs[estimate])
		}
	}
	used = slices.Concat(used, d.judgedWeights())
	var ranked []int
	if d.ranked && d.FromMoments(d.Chosen) {
		ranked = d.outputs[d.Chosen]
	}
	courses := d.courseOutputs()
	d.alone = summary.NewShape(1, outputs, used, nil, courses...)
	shape := d.alone
	var lean *summary.Shape
	for i, g := range d.groups {
		if len(g.configs) != shape.Slots {
			shape = summary.NewShape(len(g.configs), outputs, used, ranked, courses...)
			if ranked != nil && d.Parts.Count > 1 {
				lean = summary.NewShape(len(g.configs), outputs, used, nil, courses...)
			}
		}
		d.groups[i].shape, d.groups[i].lean = shape, lean
	}
	if d.SetSize > 0 {
		for set := range slices.Chunk(d.groups[0].configs[1:], d.SetSize) {
			shape.Mix(set, used)
		}
	}
}

func (d *Design) findOutputs() {
	places := map[string]int{}
	for i, name := range d.Model.Outputs {
		places[name] = i
	}
	d.weight, d.weighted = slices.Index(d.Model.Outputs, d.Model.Weight), d.Model.Weighted()
	d.counts = map[string]int{}
	for _, t := range d.Model.Tallies {
		d.counts[t.Name] = places[t.Count]
	}
	for i, e := range d.Estimates {
		var used []int
		for _, name := range e.Outputs {
			used = append(used, places[name])
		}
		d.outputs = append(d.outputs, used)
		if e.Folds {
			d.folds = append(d.folds, i)
		}
	}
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
