package backend

import (
	"cmp"
	"slices"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/device"
)

// slotWords is the size of a TirageSlot.
const slotWords = 4

// workItems is enough to keep the device's units evenly loaded.
func (o *OpenCL) workItems() int {
	if o.device.Vector() {
		return cmp.Or(o.options.WorkItems, 16*o.device.Units)
	}
	return cmp.Or(o.options.WorkItems, 2048*o.device.Units)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// simulate launches tirage_simulate for each variant in the batch.
func (o *OpenCL) simulate(b Batch) []device.Launch {
	slots := make([]device.Words, len(o.programs))
	for slot, config := range b.Configs {
		packed, stream := o.plans.configs[config], o.Layout.Stream(config)
		slots[packed.variant] = append(slots[packed.variant], packed.record, uint32(slot*b.Shape.Outputs), uint32(stream), uint32(stream>>32))
	}
	var carry device.Words
	for _, state := range b.Carry {
		carry = append(carry, clsource.State(state)...)
	}
	var launches []device.Launch
	queued := o.queued(b)
	for variant, all := range slots {
		for part := range slices.Chunk(all, slotWords*o.slotsPerLaunch(b)) {
			count := len(part) / slotWords
			l := device.Launch{Program: o.programs[variant], Kernel: "tirage_simulate", Items: count, Args: []device.Arg{
				o.jumps, o.reals, o.words, part, outputs, device.Ulong(b.Count), device.Ulong(count), device.Ulong(b.Shape.Columns()),
			}}
			if o.Layout.Sequential() {
				launches = append(launches, o.inSequence(l, b.Count, carry)...)
				continue
			}
			chunk, sharing := o.split(int(b.Count), count, o.shared[variant])
			if queued {
				chunk, sharing = summary.Block*ceilDiv(int(summary.Blocks(b.Count)), 2*o.workItems()), count
			}
			chunks, step, strides := ceilDiv(int(b.Count), chunk), o.options.Lanes, device.Arg(o.strides)
			if o.device.Kind != "cpu" && chunk > step { // a GPU joins the writes of neighbouring items, if they are adjacent
				step *= chunks
				along, wrap := layout.Stride(o.Layout.Origin.Generator(), o.Layout.Width, uint64(step))
				strides = device.Words(slices.Concat(along.Words(), wrap.Words()))
			}
			l.Items = chunks * ceilDiv(count, sharing)
			l.Args = append(l.Args, o.origin, strides, device.Ulong(b.First), device.Ulong(chunk), device.Ulong(step), device.Ulong(sharing),
				device.Ulong(o.Layout.Width), device.Ulong(o.Layout.RoleStreams), device.Ulong(o.Layout.RoleSubstreams))
			if queued { // a driver may deal several items to one core at once, so there are more than seats
				l.Items, l.Args = o.workItems(), append(l.Args, o.queueArguments(b, chunks)...)
			} else {
				l.Args = append(l.Args, o.queueArguments(b, 0)...)
			}
			launches = append(launches, l)
		}
	}
	return launches
}

// longestLaunch is well under the 2 s after which display drivers reset a GPU.
const longestLaunch = 200 * time.Millisecond

// fitting is how many replications of one configuration fit in a launch, or 0 until that is measured.
func (o *OpenCL) fitting() float64 {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.cost == 0 {
		return 0
	}
	return longestLaunch.Seconds() / o.cost
}

// slotsPerLaunch keeps a GPU's launches short. Fewer configurations than fill it would take as long.
func (o *OpenCL) slotsPerLaunch(b Batch) int {
	if o.device.Kind == "cpu" || o.Layout.Sequential() {
		return len(b.Configs)
	}
	return int(min(max(o.fitting(), float64(o.workItems()), float64(b.Count))/float64(b.Count), float64(len(b.Configs))))
}

// inSequence cuts the replications that one work item makes into launches that are short enough for a GPU.
func (o *OpenCL) inSequence(l device.Launch, count uint64, carry device.Words) (launches []device.Launch) {
	const untried = 8
	each, starts := count, device.Arg(carry)
	if o.device.Kind != "cpu" {
		each = uint64(min(max(cmp.Or(o.fitting()/float64(l.Items), untried), 1), float64(count)))
	}
	for begin := uint64(0); begin < count; begin, starts = begin+each, ends {
		next := l
		next.Args = append(slices.Clip(l.Args), starts, ends, device.Ulong(begin), device.Ulong(min(begin+each, count)))
		launches = append(launches, next)
	}
	return launches
}

// split says how many replications of how many slots a work item takes. Shared
// draws pay most when an item has all slots, so replications are divided first.
func (o *OpenCL) split(replications, slots int, shared bool) (chunk, sharing int) {
	items, lanes := o.workItems(), o.options.Lanes
	vectors := ceilDiv(replications, lanes)
	if o.options.WorkItems == 0 && o.device.Kind != "cpu" {
		// The jumps to an item's streams cost as much as a few short replications, so
		// items beyond those that give each unit a few groups must have several to run.
		const fewestPerUnit, turns = 256, 16
		items = min(items, max(fewestPerUnit*o.device.Units, vectors*slots/turns))
	}
	if !shared {
		return lanes * ceilDiv(vectors, ceilDiv(items, slots)), 1
	}
	return lanes * ceilDiv(vectors, items), ceilDiv(slots, ceilDiv(items, vectors))
}

// summarise launches tirage_summarise for the means, then for the co-moments, then for any third moments.
func (o *OpenCL) summarise(b Batch, program clsource.Program) []device.Launch {
	var launches []device.Launch
	size := b.Shape.Size()
	add := func(count uint64, begin, end int) {
		if tasks := int(summary.Blocks(count)) * (end - begin); tasks > 0 {
			chunk := ceilDiv(tasks, o.workItems())
			launches = append(launches, device.Launch{Program: program, Kernel: "tirage_summarise", Items: ceilDiv(tasks, chunk), Args: []device.Arg{
				outputs, o.shape(b.Shape), moments, thirds, device.Ulong(count), device.Ulong(b.Shape.Columns()),
				device.Ulong(size), device.Ulong(begin), device.Ulong(end), device.Ulong(chunk),
			}})
		}
	}
	add(b.Count, 0, len(b.Shape.Series))
	add(b.Count, len(b.Shape.Series), size)
	add(min(b.Count, uint64(b.ThirdBlocks)*summary.Block), size, size+len(b.Shape.Triples))
	return launches
}

func (o *OpenCL) gather(b Batch, program clsource.Program) device.Launch {
	var wanted device.Words
	for _, column := range b.Gather {
		wanted = append(wanted, uint32(column))
	}
	blocks := int(summary.Blocks(b.Count))
	chunk := ceilDiv(blocks, o.workItems())
	return device.Launch{Program: program, Kernel: "tirage_gather", Items: ceilDiv(blocks, chunk), Args: []device.Arg{
		outputs, wanted, gathered, device.Ulong(blocks), device.Ulong(b.Shape.Columns()), device.Ulong(len(wanted)), device.Ulong(chunk),
	}}
}

func (o *OpenCL) shape(s *summary.Shape) *device.Data {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.shapes[s] == nil {
		var words []uint32
		for _, pair := range slices.Concat(s.Series, s.Pairs) {
			words = append(words, uint32(pair[0]), uint32(pair[1]), 0)
		}
		for _, triple := range s.Triples {
			words = append(words, uint32(triple[0]), uint32(triple[1]), uint32(triple[2]))
		}
		o.shapes[s] = device.NewData(words)
	}
	return o.shapes[s]
}
