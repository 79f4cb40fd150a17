package tally

import (
	"context"
	"math/bits"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
)

// With Sobol' points the tally keeps each scrambling's moments beside those of
// the whole. The whole gives the estimates, and the scramblings their errors.

// Scrambling is the progress of one scrambling. Its nodes count its own runs of points, in place of blocks.
type Scrambling struct {
	Forest []summary.Node `json:"forest,omitempty"`
	Trace  []summary.Node `json:"trace,omitempty"` // the baseline's first 1, 2, 4... runs
}

// shortRuns reports whether a block holds several scramblings, so that only its raw values tell them apart.
func (d *Design) shortRuns() bool { return d.Points.Sobol() && d.Points.Run() < summary.Block }

// runsBefore counts the runs of a scrambling among the first blocks.
func (d *Design) runsBefore(block uint64, scrambling int) uint64 {
	return (d.replications(0, block)>>d.Points.RunBits + d.Points.Scramblings - 1 - uint64(scrambling)) / d.Points.Scramblings
}

// runValues are those of one run in a batch.
func (d *Design) runValues(raw summary.Values, run int) summary.Values {
	first := run << d.Points.RunBits
	raw.Data, raw.Count = raw.Data[first/summary.Block*raw.BlockStride+first%summary.Block:], int(d.Points.Run())
	return raw
}

// splitRuns makes a node of each run in a batch, and deals them to the scramblings.
func (r *Runner) splitRuns(ctx context.Context, p *pending) error {
	shape, count := r.groups[p.group].scramblingShape(), r.Points.Scramblings
	first, size, length := p.batch.First>>r.Points.RunBits, shape.Size(), int(p.batch.Count>>r.Points.RunBits)
	runs, moments := resized(&p.runs, length), resized(&p.runMoments, length*size) // a copy, since merging overwrites them
	for i := range runs {
		runs[i] = summary.Node{Index: (first + uint64(i)) / count, N: r.Points.Run(), Moments: moments[i*size:][:size]}
		if r.shortRuns() {
			copy(runs[i].Moments, shape.Summarise(r.runValues(p.out.Raw, i)))
		} else {
			copy(runs[i].Moments, p.nodes[i].Moments)
			runs[i].States = p.nodes[i].States
		}
	}
	if r.shortRuns() && r.Folds() {
		if err := r.fold(ctx, p.batch, runs, func(run, column int) []float64 { return r.runValues(p.out.Raw, run).Column(0, column) }); err != nil {
			return err
		}
	}
	p.scramblings = make([]Scrambling, count)
	var own []summary.Node
	for i := range min(len(runs), int(count)) {
		own = own[:0]
		for k := i; k < len(runs); k += int(count) {
			own = append(own, runs[k])
		}
		if err := r.gather(ctx, p.group, &p.scramblings[(first+uint64(i))%count], own); err != nil {
			return err
		}
	}
	return nil
}

// gather merges a scrambling's neighbouring runs as far as its tree allows, and overwrites them.
func (d *Design) gather(ctx context.Context, group int, s *Scrambling, runs []summary.Node) error {
	tree := d.scramblingTree(ctx, group, s)
	if runs[0].Index == 0 && tree.Leftmost != nil {
		tree.Leftmost(runs[0])
	}
	for len(runs) > 0 {
		length := 1 << min(bits.Len(uint(len(runs)))-1, bits.TrailingZeros64(runs[0].Index))
		node, err := tree.Collapse(runs[:length])
		if err != nil {
			return err
		}
		s.Forest, runs = append(s.Forest, node), runs[length:]
	}
	return nil
}

// scramblingTree merges a scrambling's nodes, and extends its trace.
func (d *Design) scramblingTree(ctx context.Context, index int, s *Scrambling) summary.Tree {
	g := d.groups[index]
	tree := d.tree(ctx, group{configs: g.configs, shape: g.scramblingShape()})
	if index == 0 {
		tree.Leftmost = func(n summary.Node) { s.Trace = append(slices.Clip(s.Trace), g.scramblingShape().Baseline(n, d.alone)) }
	}
	return tree
}

// joinScramblings returns a group's scramblings with the runs that follow. It changes neither.
func (d *Design) joinScramblings(ctx context.Context, group int, earlier, later []Scrambling) (_ []Scrambling, err error) {
	if later == nil {
		return earlier, nil
	}
	joined := make([]Scrambling, len(later))
	copy(joined, earlier)
	for i := range joined {
		s := &joined[i]
		s.Trace = append(slices.Clip(s.Trace), later[i].Trace...)
		tree := d.scramblingTree(ctx, group, s)
		for _, n := range later[i].Forest {
			if s.Forest, err = tree.Push(s.Forest, n); err != nil {
				return nil, err
			}
		}
	}
	return joined, nil
}

// scramblingsFit checks the stored scramblings of a group that has reached a block.
func (t *Tally) scramblingsFit(group int, scramblings []Scrambling, reached uint64) bool {
	if !t.Points.Sobol() || reached == t.Begin {
		return scramblings == nil
	}
	fits := func(n summary.Node, shape *summary.Shape) bool {
		return n.Level >= 0 && n.Level <= 32 && n.Index < 1<<32 && n.N == t.Points.Run()<<n.Level && n.Thirds == nil &&
			len(n.Moments) == shape.Size() && len(n.States) == shape.Slots*len(t.folds)
	}
	for i, s := range scramblings {
		next := t.runsBefore(t.Begin, i)
		for _, n := range s.Forest {
			if !fits(n, t.groups[group].scramblingShape()) || n.Begin() != next {
				return false
			}
			next = n.End()
		}
		if next != t.runsBefore(reached, i) || slices.ContainsFunc(s.Trace, func(n summary.Node) bool { return !fits(n, t.alone) }) {
			return false
		}
	}
	return uint64(len(scramblings)) == t.Points.Scramblings
}
