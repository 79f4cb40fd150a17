package backend

import (
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/compute/device"
)

// The host's side of kernels/tirage/queue.cl.

// hasQueue reports whether the kernel can take its blocks from a queue. One that
// prints is all inlined, and would take twice as long to build.
func (o *OpenCL) hasQueue() bool {
	return o.device.Vector() && o.device.Double && !o.Layout.Sequential() && !o.Model.Kernel.Calls("printf")
}

// canQueue reports whether one work item can make a whole block, as it can for slots with the same streams and kernel,
// and each core has room for one.
func (o *OpenCL) canQueue(b Batch) bool {
	room := o.Appetite().Values
	variant := o.plans.configs[b.Configs[0]].variant
	return o.queues && (o.Layout.Common() || len(b.Configs) == 1) && 2*o.device.Units*summary.Block*b.Shape.Columns() <= room &&
		!slices.ContainsFunc(b.Configs, func(config int) bool { return o.plans.configs[config].variant != variant })
}

// queued reports whether the batch goes through the queue: if it has enough blocks
// to keep the cores evenly loaded, or too many to keep all their values.
func (o *OpenCL) queued(b Batch) bool {
	const evenBlocks = 8
	room := o.Appetite().Values
	blocks := int(summary.Blocks(b.Count))
	return o.canQueue(b) && (blocks >= evenBlocks*o.device.Units || blocks*summary.Block*b.Shape.Columns() > room)
}

// KeepsValues implements [Backend].
func (o *OpenCL) KeepsValues(b Batch) bool {
	return b.RawColumns > 0 || b.Gather != nil || !o.canQueue(b)
}

// queueArguments end those of tirage_simulate. A launch without a queue has no items in it.
func (o *OpenCL) queueArguments(b Batch, items int) []device.Arg {
	if !o.queues {
		return nil
	}
	var keepsValues uint32
	if o.KeepsValues(b) {
		keepsValues = 1
	}
	s := b.Shape
	queue := device.Words{
		uint32(min(items, o.device.Units)), 0, uint32(items), 0, keepsValues,
		uint32(len(s.Series)), uint32(s.Size()), uint32(len(s.Triples)), uint32(b.ThirdBlocks),
	}
	return []device.Arg{queue, o.shape(s), moments, thirds}
}
