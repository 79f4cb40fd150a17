package tally

import (
	"context"
	"math/bits"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
)

// If a scheme's replications depend on each other, a group keeps the moments of each independent
// part, or scrambling, beside those of the whole. The whole gives the estimates, and the parts their errors.
type scramblings struct {
	*Tally
	group int
	parts []Scrambling // nil until the first batch
}

func keepScramblings(d *Design) *keeper {
	if d.Parts.Count == 1 {
		return nil
	}
	return &keeper{needsRaw: d.shortRuns(), start: func(t *Tally, group int) accumulator { return &scramblings{Tally: t, group: group} }}
}

// Scrambling is the progress of one scrambling. Its nodes count its own runs of points, in place of blocks.
type Scrambling struct {
	Forest []summary.Node `json:"forest,omitempty"`
	Trace  []summary.Node `json:"trace,omitempty"` // the baseline's first 1, 2, 4... runs
}

// shortRuns reports whether a block holds several scramblings, so that only its raw values tell them apart.
func (d *Design) shortRuns() bool { return d.Parts.Run() < summary.Block }

// runValues are those of one run in a batch.
func (d *Design) runValues(raw summary.Values, run int) summary.Values {
	first := run << d.Parts.RunBits
	raw.Data, raw.Count = raw.Data[first/summary.Block*raw.BlockStride+first%summary.Block:], int(d.Parts.Run())
	return raw
}

// add makes a node of each run in a batch, and deals them to the parts.
func (s *scramblings) add(ctx context.Context, p *pending) (commit func(), err error) {
	shape, count := s.groups[s.group].scramblingShape(), s.Parts.Count
	first, size, length := p.batch.First>>s.Parts.RunBits, shape.Size(), int(p.batch.Count>>s.Parts.RunBits)
	runs, moments := resized(&p.runs, length), resized(&p.runMoments, length*size) // a copy, since merging overwrites them
	for i := range runs {
		runs[i] = summary.Node{Index: (first + uint64(i)) / count, N: s.Parts.Run(), Moments: moments[i*size:][:size]}
		if s.shortRuns() {
			copy(runs[i].Moments, shape.Summarise(s.runValues(p.out.Raw, i)))
		} else {
			copy(runs[i].Moments, p.nodes[i].Moments)
			runs[i].States = p.nodes[i].States
		}
	}
	if s.shortRuns() && s.Folds() {
		if err := s.fold(ctx, p.batch, runs, func(run, column int) []float64 { return s.runValues(p.out.Raw, run).Column(0, column) }); err != nil {
			return nil, err
		}
	}
	later := make([]Scrambling, count)
	var own []summary.Node
	for i := range min(len(runs), int(count)) {
		own = own[:0]
		for k := i; k < len(runs); k += int(count) {
			own = append(own, runs[k])
		}
		if err := s.gather(ctx, &later[(first+uint64(i))%count], own); err != nil {
			return nil, err
		}
	}
	joined, err := s.followedBy(ctx, later)
	return func() { s.parts = joined }, err
}

// gather merges a part's neighbouring runs as far as its tree allows, and overwrites them.
func (s *scramblings) gather(ctx context.Context, part *Scrambling, runs []summary.Node) error {
	tree := s.treeOf(ctx, part)
	if runs[0].Index == 0 && tree.Leftmost != nil {
		tree.Leftmost(runs[0])
	}
	for len(runs) > 0 {
		length := 1 << min(bits.Len(uint(len(runs)))-1, bits.TrailingZeros64(runs[0].Index))
		node, err := tree.Collapse(runs[:length])
		if err != nil {
			return err
		}
		part.Forest, runs = append(part.Forest, node), runs[length:]
	}
	return nil
}

// lean is the group with the shape that its parts keep.
func (s *scramblings) lean() group {
	return group{configs: s.groups[s.group].configs, shape: s.groups[s.group].scramblingShape()}
}

// treeOf merges a part's nodes, and extends its trace.
func (s *scramblings) treeOf(ctx context.Context, part *Scrambling) summary.Tree {
	tree := s.tree(ctx, s.lean())
	if s.group == 0 {
		tree.Leftmost = func(n summary.Node) {
			part.Trace = append(slices.Clip(part.Trace), s.lean().shape.Baseline(n, s.alone))
		}
	}
	return tree
}

// followedBy returns the parts with the runs that follow. It changes neither.
func (s *scramblings) followedBy(ctx context.Context, later []Scrambling) (_ []Scrambling, err error) {
	if later == nil {
		return s.parts, nil
	}
	joined := make([]Scrambling, len(later))
	copy(joined, s.parts)
	for i := range joined {
		part := &joined[i]
		part.Trace = append(slices.Clip(part.Trace), later[i].Trace...)
		tree := s.treeOf(ctx, part)
		for _, n := range later[i].Forest {
			if part.Forest, err = tree.Push(part.Forest, n); err != nil {
				return nil, err
			}
		}
	}
	return joined, nil
}

func (s *scramblings) join(ctx context.Context, later accumulator) (err error) {
	s.parts, err = s.followedBy(ctx, later.(*scramblings).parts)
	return err
}

func (s *scramblings) save(state *GroupState) { state.Scramblings = s.parts }

func (s *scramblings) restore(state GroupState, reached uint64) error {
	s.parts = state.Scramblings
	if reached == s.Begin && s.parts == nil {
		return nil
	} else if uint64(len(s.parts)) != s.Parts.Count {
		return errMisfit
	}
	fits := func(n summary.Node, shape *summary.Shape) bool {
		return n.Level >= 0 && n.Level <= 32 && n.Index < 1<<32 && n.N == s.Parts.Run()<<n.Level && n.Thirds == nil &&
			len(n.Moments) == shape.Size() && len(n.States) == shape.Slots*len(s.folds)
	}
	for i, part := range s.parts {
		runsBefore := func(block uint64) uint64 { return s.Parts.Among(s.replications(0, block), i) >> s.Parts.RunBits }
		next := runsBefore(s.Begin)
		for _, n := range part.Forest {
			if !fits(n, s.lean().shape) || n.Begin() != next {
				return errMisfit
			}
			next = n.End()
		}
		if next != runsBefore(reached) || slices.ContainsFunc(part.Trace, func(n summary.Node) bool { return !fits(n, s.alone) }) {
			return errMisfit
		}
	}
	return nil
}
