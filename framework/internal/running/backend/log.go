package backend

import (
	"context"
	"fmt"
	"math/bits"
	"slices"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/statistics/sketch"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/compute/device"
)

// The host's side of kernels/tirage/log.cl. A batch with pools is run once more, in pieces,
// by a kernel that logs each value of the tallies. The first run has told how many there are.

const (
	entryScalars = 4
	usualEntries = 1 << 19 // of a log
	mostEntries  = 1 << 23 // of one that holds a single replication

	batchArguments = 8 // of tirage_simulate, before those of the log
)

// logging says which tallies a batch of one configuration logs, and how many entries have room.
type logging struct{ first, last, room int }

// addLog changes a job so that its last read is the log.
func (o *OpenCL) addLog(job *device.Job, b Batch) {
	program := o.logPrograms[o.plans.configs[b.Configs[0]].variant]
	for i := range job.Launches {
		l := &job.Launches[i]
		l.Program = program
		if l.Kernel == "tirage_simulate" {
			l.Args = slices.Insert(slices.Clone(l.Args), batchArguments, []device.Arg{log, device.Ulong(b.log.room), device.Ulong(b.log.first), device.Ulong(b.log.last)}...)
		}
	}
	size := (1 + b.log.room) * entryScalars * device.ScalarSize(o.options.Single)
	job.Launches = slices.Insert(job.Launches, 0, device.Launch{Program: program, Kernel: "tirage_clear_log", Items: 1, Args: []device.Arg{log}})
	job.Scratch, job.Reads = append(job.Scratch, size), append(job.Reads, device.Read{From: log, Size: size})
}

// pool fills the pools of a batch that has been run.
func (o *OpenCL) pool(ctx context.Context, b Batch, out *Output) error {
	for slot := range b.Configs {
		wanted, l := make([]*sketch.Weighted, len(o.Model.Tallies)), logging{first: len(o.Model.Tallies)}
		var own []*sketch.Weighted
		for _, p := range b.Pools {
			if p.Slot == slot {
				wanted[p.Tally], l.first, l.last = sketch.NewWeighted(p.Grain), min(l.first, p.Tally), max(l.last, p.Tally)
				own = append(own, wanted[p.Tally])
			}
		}
		for place := l.first; place <= l.last; place++ {
			column := slot*b.Shape.Outputs + slices.Index(o.Model.Outputs, o.Model.Tallies[place].Count)
			for block := range summary.Blocks(b.Count) {
				l.room += int(o.Total(out.Moments[int(block)*b.Shape.Size()+column], min(b.Count-block*summary.Block, summary.Block)))
			}
		}
		if l.first <= l.last {
			if err := o.poolAlone(ctx, b.Alone(slot), l, wanted, &out.Elapsed); err != nil {
				return err
			}
		}
		for _, pool := range own {
			out.Pools = append(out.Pools, pool.Encode())
		}
	}
	return nil
}

// poolAlone takes a batch of one configuration, and the room that all its entries would need.
func (o *OpenCL) poolAlone(ctx context.Context, b Batch, l logging, wanted []*sketch.Weighted, elapsed *time.Duration) error {
	end, parts := b.First+b.Count, o.Sampling.Parts()
	b.Shape, b.RawColumns, b.ThirdBlocks, b.Gather, b.log = o.logShape, 0, 0, nil, &l
	if o.Model.Weight != "" {
		b.Gather = []int{slices.Index(o.Model.Outputs, o.Model.Weight)}
	}
	length := min(b.Count, usualEntries)
	for b.First < end {
		if l.room > usualEntries && length > 1 { // pieces are powers of two, so that their lanes stay aligned
			pieces := uint64(l.room/usualEntries + 1)
			length, l.room = 1<<(bits.Len64(max(length/pieces, 1))-1), usualEntries
			if length < uint64(o.options.Lanes) {
				length = 1
			}
		} else if l.room > mostEntries {
			return fmt.Errorf("replication %d gives its tallies %d values, and a kernel can pool %d; use --device host", b.First, l.room, mostEntries)
		}
		b.Count = min(length, end-b.First)
		out, err := o.run(ctx, b)
		if err != nil {
			return err
		}
		start := time.Now()
		read := out.reads[len(out.reads)-1]
		entries := int(device.Values[uint32](read)[0])
		if entries <= l.room {
			for e := range slices.Chunk(device.Scalars(read, o.options.Single)[entryScalars:][:entries*entryScalars], entryScalars) {
				if replication := int(e[0]); b.Gather != nil {
					e[3] *= out.Wanted(b, replication/summary.Block, 0)[replication%summary.Block]
				}
				if pool := wanted[int(e[1])]; pool != nil {
					pool.Add(sketch.SectionOf(b.First+uint64(e[0]), parts.Count, parts.RunBits), e[2], e[3])
				}
			}
			b.First, b.Carry = b.First+b.Count, out.Carry
		}
		l.room = max(l.room, entries)
		*elapsed += out.Elapsed + time.Since(start)
		out.Release()
	}
	return nil
}
