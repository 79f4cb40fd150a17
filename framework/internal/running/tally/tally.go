package tally

import (
	"context"
	"maps"
	"math/bits"
	"slices"
	"sync"

	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

// HeadLength is how many of the baseline's first values are kept for a histogram.
const HeadLength = 16 * summary.Block

// State is all that is kept of a range of blocks, and what checkpoints and shards store.
type State struct {
	Groups []GroupState    `json:"groups"`
	Head   summary.Doubles `json:"head,omitempty"`  // the range's values among the first HeadLength
	Trace  []summary.Node  `json:"trace,omitempty"` // the baseline's first 1, 2, 4... blocks
	Probe  api.Probe       `json:"probe,omitempty"`
	Trails []Trail         `json:"trails,omitempty"` // by group
}

// GroupState is the progress of one group.
type GroupState struct {
	Forest []summary.Node `json:"forest"`
	Carry  []rngapi.State `json:"carry,omitempty"` // in a sequential layout
	Flat   []uint64       `json:"flat,omitempty"`  // see flatBlocks

	// The accumulators fill these in when the state is saved.
	Scramblings []Scrambling `json:"scramblings,omitempty"`
	Sketches    [][]byte     `json:"sketches,omitempty"`
	Pools       [][]byte     `json:"pools,omitempty"`
}

// Tally is the state of the blocks from Begin up to End. One goroutine
// advances it, and others may call Snapshot and Progress meanwhile.
type Tally struct {
	*Design
	Begin, End uint64
	trailed    bool

	mu           sync.Mutex
	state        State
	accumulators [][]accumulator // by group, then by keeper
}

// New begins one of several equal parts of the run.
func (d *Design) New(part, parts int) *Tally {
	boundary := func(part int) uint64 {
		high, low := bits.Mul64(d.Blocks(), uint64(part))
		low, carry := bits.Add64(low, uint64(parts-1), 0)
		block, _ := bits.Div64(high+carry, low, uint64(parts))
		return block
	}
	t := &Tally{Design: d, Begin: boundary(part), End: boundary(part + 1), state: State{Groups: make([]GroupState, len(d.groups))}}
	t.accumulators = t.newAccumulators()
	return t
}

// Snapshot returns the state so far. Later work does not change it.
func (t *Tally) Snapshot() State {
	t.mu.Lock()
	defer t.mu.Unlock()
	s := State{Groups: slices.Clone(t.state.Groups), Head: slices.Clip(t.state.Head), Trace: slices.Clip(t.state.Trace), Probe: maps.Clone(t.state.Probe), Trails: t.state.Trails}
	for group, all := range t.accumulators {
		for _, a := range all {
			a.save(&s.Groups[group])
		}
	}
	return s
}

// Head is the baseline's first values of the chosen estimate's first output.
func (t *Tally) Head() []float64 { return t.state.Head }

// Restore goes on from a stored state, if it fits the design.
func (t *Tally) Restore(s State) error {
	if len(s.Groups) != len(t.groups) {
		return errMisfit
	}
	s.Groups = slices.Clone(s.Groups)
	accumulators := t.newAccumulators()
	for i, g := range s.Groups {
		next := t.Begin
		for _, n := range g.Forest {
			if !t.fits(n, t.groups[i].shape) || n.Begin() != next || n.End() > t.End {
				return errMisfit
			}
			next = n.End()
		}
		carried := 0
		if t.Layout.Sequential() && next > t.Begin {
			carried = len(t.groups[i].configs)
		}
		foreign := func(s rngapi.State) bool { return s == rngapi.State{} || s.Generator() != t.Layout.Origin.Generator() }
		if len(g.Carry) != carried || slices.ContainsFunc(g.Carry, foreign) || g.Flat != nil && len(g.Flat) != t.groups[i].shape.Columns() {
			return errMisfit
		}
		for _, a := range accumulators[i] {
			if err := a.restore(g, next); err != nil {
				return err
			}
		}
		s.Groups[i] = GroupState{Forest: g.Forest, Carry: g.Carry, Flat: g.Flat}
	}
	if len(s.Head) > HeadLength || slices.ContainsFunc(s.Head, notFinite) ||
		slices.ContainsFunc(s.Trace, func(n summary.Node) bool { return !t.fits(n, t.alone) }) {
		return errMisfit
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.state, t.accumulators = s, accumulators
	return nil
}

func (t *Tally) fits(n summary.Node, shape *summary.Shape) bool {
	return n.Level >= 0 && n.Level < 63 && n.Index < t.Blocks()>>n.Level && n.N == t.replications(n.Begin(), n.End()) &&
		len(n.Moments) == shape.Size() && (n.Thirds == nil || len(n.Thirds) == len(shape.Triples)) && len(n.States) == shape.Slots*len(t.folds)
}

// next is the first block that a group lacks.
func (t *Tally) next(group int) uint64 {
	if forest := t.state.Groups[group].Forest; len(forest) > 0 {
		return forest[len(forest)-1].End()
	}
	return t.Begin
}

// Reached is the end of the furthest group. The others are no further.
func (t *Tally) Reached() uint64 { return t.next(0) }

// Has reports whether every group has its blocks up to one.
func (t *Tally) Has(end uint64) bool {
	for group := range t.groups {
		if t.next(group) < end {
			return false
		}
	}
	return true
}

// Replications counts those of each configuration up to Reached.
func (t *Tally) Replications() uint64 { return t.replications(t.Begin, t.Reached()) }

// Progress counts the replications of all configurations, done and in all.
func (t *Tally) Progress() (done, total float64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for i, g := range t.groups {
		done += float64(len(g.configs)-reported(i)) * float64(t.replications(t.Begin, t.next(i)))
	}
	return done, float64(t.Sweep.Len) * float64(t.replications(t.Begin, t.End))
}

// Append adds the part that follows this tally's blocks.
func (t *Tally) Append(ctx context.Context, part *Tally) error {
	t.state.Head = append(t.state.Head, part.state.Head...)
	t.state.Trace = append(t.state.Trace, part.state.Trace...)
	if t.state.Probe == nil {
		t.state.Probe = part.state.Probe
	}
	for i, g := range part.state.Groups {
		for _, n := range g.Forest {
			if err := t.add(ctx, i, GroupState{Forest: []summary.Node{n}}, nil, nil); err != nil {
				return err
			}
		}
		t.state.Groups[i].Flat = addCounts(t.state.Groups[i].Flat, g.Flat)
		for k, a := range t.accumulators[i] {
			if err := a.join(ctx, part.accumulators[i][k]); err != nil {
				return err
			}
		}
	}
	return nil
}

// add takes in a group's next 2^k nodes, wholly or not at all. It overwrites them, and makes the accumulators' commits.
func (t *Tally) add(ctx context.Context, group int, next GroupState, head []float64, commits []func()) error {
	g := t.groups[group]
	tree := t.tree(ctx, g)
	var trace []summary.Node
	if group == 0 && t.Parts.Count == 1 { // or else the first blocks are no sample by themselves
		tree.Leftmost = func(n summary.Node) { trace = append(trace, g.shape.Baseline(n, t.alone)) }
	}
	node, err := tree.Collapse(next.Forest)
	if err != nil {
		return err
	}
	forest, err := tree.Push(t.state.Groups[group].Forest, node)
	if err != nil {
		return err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.state.Groups[group] = GroupState{Forest: forest, Carry: next.Carry, Flat: addCounts(t.state.Groups[group].Flat, next.Flat)}
	for _, commit := range commits {
		commit()
	}
	t.state.Head, t.state.Trace = append(t.state.Head, head...), append(t.state.Trace, trace...)
	return nil
}

// tree merges a group's nodes, with the plugin's help for the states of its folds.
func (d *Design) tree(ctx context.Context, g group) summary.Tree {
	tree := summary.Tree{Shape: g.shape}
	if !d.Folds() {
		return tree
	}
	tree.MergeStates = func(nodes []summary.Node) ([][][]byte, error) {
		var pairs []*wire.MergeRequest_Pair
		for pair := range slices.Chunk(nodes, 2) {
			for i, earlier := range pair[0].States {
				pairs = append(pairs, &wire.MergeRequest_Pair{
					Config: wire.NewConfig(d.Sweep.Config(g.configs[i/len(d.folds)])), Estimate: uint32(d.folds[i%len(d.folds)]),
					Earlier: earlier, Later: pair[1].States[i],
				})
			}
		}
		states, err := d.Model.Merge(ctx, pairs)
		return slices.Collect(slices.Chunk(states, len(nodes[0].States))), err
	}
	return tree
}
