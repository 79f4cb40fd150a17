package backend

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
)

// Mending runs a kernel that fails a replication whose slices outgrow their room, and has Go make such blocks again. The bits are the same.
type Mending struct {
	Backend
	Go     Blaming
	Mended func() // is told when Go has made what the kernel could not
}

// mostMended limits the values of a batch that Go may have to make whole.
const mostMended = 1 << 19

// mayBeWhole reports whether a batch's blocks may hang together, by their streams or their pools.
func (m Mending) mayBeWhole() bool { return m.Go.Layout.Sequential() || len(m.Go.Model.Tallies) > 0 }

// Appetite implements [Backend].
func (m Mending) Appetite() Appetite {
	a := m.Backend.Appetite()
	if m.mayBeWhole() {
		a.Values = min(a.Values, mostMended)
	}
	return a
}

// KeepsValues implements [Backend].
func (m Mending) KeepsValues(b Batch) bool { return m.mayBeWhole() || m.Backend.KeepsValues(b) }

func anyNotFinite(moments []float64) bool {
	return slices.ContainsFunc(moments, func(x float64) bool { return x-x != 0 })
}

// Run implements [Backend].
func (m Mending) Run(ctx context.Context, b Batch) (Output, error) {
	out, err := m.Backend.Run(ctx, b)
	if err != nil || !anyNotFinite(out.Moments) {
		return out, err
	}
	if b.Carry != nil || b.Pools != nil {
		out.Release()
		out, err = m.Go.Run(ctx, b)
	} else {
		err = m.mend(ctx, b, &out)
	}
	if err == nil && !anyNotFinite(out.Moments) {
		m.Mended()
	}
	return out, err
}

// mend replaces the blocks that have failed. Its error is that of the first which fails in Go too.
func (m Mending) mend(ctx context.Context, b Batch, out *Output) error {
	start, size := time.Now(), b.Shape.Size()
	var failed []int
	for block := range int(summary.Blocks(b.Count)) {
		if anyNotFinite(out.Moments[block*size:][:size]) {
			failed = append(failed, block)
		}
	}
	for blocks := range slices.Chunk(failed, 4*m.Go.Threads) {
		var running sync.WaitGroup
		errs := make([]error, len(blocks))
		for i, block := range blocks {
			running.Go(func() { errs[i] = m.mendBlock(ctx, b, block, out) })
		}
		running.Wait()
		if err := cmp.Or(errs...); err != nil {
			return err
		}
	}
	out.Elapsed += time.Since(start)
	return nil
}

func (m Mending) mendBlock(ctx context.Context, b Batch, block int, out *Output) error {
	one, skipped := b, uint64(block)*summary.Block
	one.First, one.Count = b.First+skipped, min(b.Count-skipped, summary.Block)
	again, err := m.Go.Run(ctx, one)
	if err != nil {
		return err
	}
	copy(out.Moments[block*b.Shape.Size():], again.Moments)
	for column := range b.RawColumns {
		copy(out.Raw.Column(block, column), again.Raw.Column(0, column))
	}
	for i := 0; i < len(b.Gather) && out.Gathered.Data != nil; i++ {
		copy(out.Gathered.Column(block, i), again.Raw.Column(0, b.Gather[i]))
	}
	if out.Thirds != nil && block < b.ThirdBlocks {
		copy(out.Thirds[block*len(b.Shape.Triples):], b.Shape.Thirds(again.Raw, 1))
	}
	return nil
}
