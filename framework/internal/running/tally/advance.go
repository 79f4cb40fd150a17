package tally

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sync"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

// mostRawValues limits a batch whose every value is copied to the host.
const mostRawValues = 1 << 19

// mostGathered limits the values that a batch brings back for accumulators.
const mostGathered = 1 << 20

// mostMoments and mostBlocks limit a batch that holds no values.
const mostMoments, mostBlocks = 1 << 18, 1 << 13

// Runner feeds a tally from a back end.
type Runner struct {
	*Tally
	Backend   backend.Backend
	BatchSize uint64 // most replications in a batch; 0 to go by time and memory
	// Samples, if set, gets every replication's outputs. It must not keep them.
	Samples func(config int, replication uint64, outputs []float64) error

	pace pace
}

// pending is a batch under way.
type pending struct {
	group int
	batch backend.Batch
	done  chan struct{}
	out   backend.Output
	err   error

	room
}

// room is the memory of a batch, which a later one takes over.
type room struct {
	nodes, runs        []summary.Node
	thirds, runMoments []float64
}

// resized is never nil, and its contents are undefined.
func resized[T summary.Node | float64](s *[]T, length int) []T {
	*s = slices.Grow((*s)[:0], length+1)[:length]
	return *s
}

// Advance brings every group up to a block. Batches overlap, but are taken in
// order, so the tally is whole whenever it is looked at.
func (r *Runner) Advance(ctx context.Context, end uint64) error {
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	defer running.Wait()
	defer cancel()
	var queue []*pending
	var spare room
	finishTo := func(length int) error {
		for ; len(queue) > length; queue = queue[1:] {
			<-queue[0].done
			if err := r.finish(ctx, queue[0]); err != nil {
				return err
			}
			spare = queue[0].room
		}
		return nil
	}
	for group := range r.groups {
		for block := r.next(group); block < end; {
			blocks := r.batchBlocks(group, block, end)
			p := &pending{group: group, batch: r.batch(group, block, blocks), done: make(chan struct{})}
			for _, a := range r.accumulators[group] {
				if a, asks := a.(asker); asks {
					a.ask(&p.batch)
				}
			}
			p.room, spare = spare, room{}
			running.Go(func() {
				defer close(p.done)
				p.err = r.run(ctx, p)
			})
			queue, block = append(queue, p), block+blocks
			if err := finishTo(r.depth() - 1); err != nil {
				return err
			}
		}
	}
	return finishTo(0)
}

// depth is how many batches to keep under way.
func (r *Runner) depth() int {
	if r.Layout.Sequential() {
		return 1
	}
	return r.Backend.Appetite().Batches
}

func (r *Runner) needsRaw() bool {
	return r.Samples != nil || r.Folds() || slices.ContainsFunc(r.keepers, func(k *keeper) bool { return k.needsRaw })
}

// batchBlocks is the largest power of two that keeps a batch aligned and within its limits.
func (r *Runner) batchBlocks(group int, block, end uint64) uint64 {
	shape := r.groups[group].shape
	appetite := r.Backend.Appetite()
	values, paced := appetite.Values, r.pace.blocks
	if slices.ContainsFunc(r.keepers, func(k *keeper) bool { return k.costly }) {
		values, paced = max(values, mostRawValues), 4*paced
	}
	paced = cmp.Or(paced, float64(appetite.Untried))
	if r.needsRaw() {
		values = min(values, mostRawValues)
	}
	most := uint64(values / (summary.Block*shape.Columns() + shape.Size()))
	if !r.Backend.KeepsValues(r.batch(group, block, 1)) {
		most = max(most, min(uint64(mostMoments/shape.Size()), mostBlocks))
	}
	if len(r.gathered) > 0 {
		most = min(most, uint64(mostGathered/(summary.Block*shape.Slots*len(r.gathered))))
	}
	if r.BatchSize > 0 {
		most = min(most, r.BatchSize/summary.Block)
	} else {
		most = min(most, uint64(paced)/uint64(shape.Slots))
	}
	most = max(min(most, end-block), 1)
	return 1 << min(bits.Len64(most)-1, bits.TrailingZeros64(block))
}

func (r *Runner) batch(group int, block, blocks uint64) backend.Batch {
	g := r.groups[group]
	b := backend.Batch{Configs: g.configs, Shape: g.shape, First: block * summary.Block, Count: r.replications(block, block+blocks)}
	if r.Layout.Sequential() {
		if b.Carry = r.state.Groups[group].Carry; b.Carry == nil {
			b.Carry = r.starts(g.configs)
		}
	}
	if block < summary.ExactBlocks {
		b.ThirdBlocks = int(min(blocks, summary.ExactBlocks-block))
	}
	for slot := reported(group); slot < len(g.configs); slot++ {
		b.Gather = append(b.Gather, g.shape.Own(slot, r.gathered)...)
	}
	if r.needsRaw() {
		b.RawColumns = g.shape.Columns()
	} else if group == 0 && b.First < HeadLength {
		b.RawColumns = g.shape.Outputs
	}
	return b
}

func (d *Design) starts(configs []int) []rngapi.State {
	starts := make([]rngapi.State, len(configs))
	for i, config := range configs {
		starts[i] = d.Layout.Start(config, 0)
	}
	return starts
}

// run turns a batch into one node per block.
func (r *Runner) run(ctx context.Context, p *pending) (err error) {
	b := p.batch
	if p.out, err = r.Backend.Run(ctx, b); err != nil {
		return err
	}
	if i := slices.IndexFunc(p.out.Moments, r.badMoment); i >= 0 {
		if !r.Layout.Sequential() { // the whole batch's values may not fit in memory
			skipped := uint64(i/b.Shape.Size()) * summary.Block
			b.First, b.Count, b.ThirdBlocks = b.First+skipped, min(b.Count-skipped, summary.Block), 0
		}
		return r.explainNotFinite(ctx, r.Backend, b)
	}
	p.out.Complete(b)
	size, triples := b.Shape.Size(), len(b.Shape.Triples)
	blocks := int(summary.Blocks(b.Count))
	resized(&p.nodes, blocks)
	resized(&p.thirds, blocks*triples)
	clear(p.thirds[copy(p.thirds, p.out.Thirds):])
	for i := range p.nodes {
		block := b.First/summary.Block + uint64(i)
		p.nodes[i] = summary.Node{
			Index: block, N: r.replications(block, block+1), Moments: p.out.Moments[i*size:][:size], Thirds: p.thirds[i*triples:][:triples],
		}
	}
	if r.Folds() {
		return r.fold(ctx, b, p.nodes, p.out.Raw.Column)
	}
	return nil
}

// fold sets the states of some nodes of a batch from their values.
func (d *Design) fold(ctx context.Context, b backend.Batch, nodes []summary.Node, values func(node, column int) []float64) error {
	var blocks []*wire.FoldRequest_Block
	for block := range nodes {
		for slot, config := range b.Configs {
			for _, estimate := range d.folds {
				request := &wire.FoldRequest_Block{Config: wire.NewConfig(d.Sweep.Config(config)), Estimate: uint32(estimate)}
				for _, column := range b.Shape.Own(slot, d.outputs[estimate]) {
					request.Values = append(request.Values, values(block, column)...)
				}
				blocks = append(blocks, request)
			}
		}
	}
	states, err := d.Model.Fold(ctx, blocks)
	if err != nil {
		return err
	}
	each := len(states) / len(nodes)
	for i := range nodes {
		nodes[i].States = states[i*each:][:each]
	}
	return nil
}

func (r *Runner) finish(ctx context.Context, p *pending) error {
	if p.err != nil {
		return p.err
	}
	defer p.out.Release()
	b, raw := p.batch, p.out.Raw
	r.pace.note(len(p.nodes)*len(b.Configs), p.out.Elapsed)
	var head []float64
	for i := 0; p.group == 0 && i < raw.Count && b.First+uint64(i) < HeadLength; i++ {
		head = append(head, raw.At(i, r.outputs[r.Chosen][0]))
	}
	outputs := make([]float64, len(r.Model.OwnOutputs()))
	for i := 0; r.Samples != nil && i < raw.Count; i++ {
		for slot := reported(p.group); slot < len(b.Configs); slot++ {
			for k := range outputs {
				outputs[k] = raw.At(i, slot*b.Shape.Outputs+k)
			}
			if err := r.Samples(b.Configs[slot], b.First+uint64(i), outputs); err != nil {
				return err
			}
		}
	}
	if b.First == 0 {
		r.noteProbe(p.group, p.nodes[0])
	}
	r.extendTrail(p.group, p.nodes)
	var commits []func()
	for _, a := range r.accumulators[p.group] {
		commit, err := a.add(ctx, p)
		if err != nil {
			return err
		}
		commits = append(commits, commit)
	}
	return r.add(ctx, p.group, GroupState{Forest: p.nodes, Carry: p.out.Carry, Flat: flatBlocks(b.Shape, p.nodes)}, head, commits)
}
