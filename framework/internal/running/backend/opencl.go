package backend

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// DeviceOptions change how an OpenCL device does the work. Only Single changes results.
type DeviceOptions struct {
	Single    bool
	Lanes     int
	WorkItems int // per launch; 0 to suit the device
	Clock     *device.Clock
}

// OpenCL runs batches on a device.
type OpenCL struct {
	Work
	device                               *device.Device
	options                              DeviceOptions
	plans                                *Plans
	programs, logPrograms                []clsource.Program // by variant
	shared                               []bool             // by variant: its configurations draw once for all
	logShape                             *summary.Shape
	queues                               bool // see hasQueue
	reals, words, jumps, origin, strides *device.Data

	mu     sync.Mutex
	shapes map[*summary.Shape]*device.Data
	cost   float64 // seconds per replication of one configuration; 0 until measured
}

// The scratch buffers of a job.
const (
	outputs device.Scratch = iota
	moments
	ends
	thirds
	gathered
	log
)

// Warm works out the tables that NewOpenCL will need on any device.
func Warm(w Work) {
	clsource.Jumps(w.Layout.Origin.Generator())
	w.Sampling.Kernel()
}

// NewOpenCL readies an experiment for a device. Kernels are built by the first batch.
func NewOpenCL(w Work, plans *Plans, d *device.Device, options DeviceOptions) (*OpenCL, error) {
	if options.Single && !plans.fitSingle() {
		return nil, fault.Inputf("a parameter, or a number made from one, is too large or too small for single precision; rescale it or use --precision double")
	}
	g := w.Layout.Origin.Generator()
	step, wrap := layout.Stride(g, max(w.Layout.Width, 1), uint64(options.Lanes))
	scheme := w.Sampling.Kernel()
	o := &OpenCL{
		Work: w, device: d, options: options, plans: plans, shapes: map[*summary.Shape]*device.Data{},
		reals:   device.NewScalars(plans.reals, options.Single),
		words:   device.NewData(plans.words),
		jumps:   device.NewData(clsource.Jumps(g)),
		origin:  device.NewData(slices.Concat(clsource.State(w.Layout.Origin), scheme.Words)),
		strides: device.NewData(slices.Concat(step.Words(), wrap.Words())),
	}
	o.queues, o.logShape = o.hasQueue(), summary.NewShape(1, len(w.Model.Outputs), nil, nil)
	users := make([]int, len(plans.variants))
	for _, config := range plans.configs {
		users[config.variant]++
	}
	for i, v := range plans.variants {
		// The memo of shared draws takes 170 kB per stream of a work item's stack,
		// which only a CPU has; the drivers without doubles treat a CPU like a GPU.
		// It also keeps trials quick in a scheme that wants all lanes in step.
		shared := (users[i] > 1 || scheme.InStep && w.Model.Kernel.Calls("chance_if")) && w.Layout.Common() && !w.Layout.Sequential() &&
			d.Kind == "cpu" && d.Double && len(w.Model.Streams) <= 8
		o.programs, o.shared = append(o.programs, o.program(v, shared, scheme.Defines)), append(o.shared, shared)
		if len(w.Model.Tallies) > 0 {
			o.logPrograms = append(o.logPrograms, o.program(v, shared, append(slices.Clip(scheme.Defines), define("TIRAGE_LOGS", true))))
		}
	}
	return o, nil
}

// Appetite keeps one batch waiting while another runs. A CPU's cores idle for
// about a millisecond between batches, so each gets work for ten or more.
func (o *OpenCL) Appetite() Appetite {
	a := Appetite{Batches: 2, Values: int(min(o.device.MaxBuffer/8, 1<<24)), Untried: 1}
	if o.device.Kind == "cpu" {
		a.Values = min(a.Values, o.device.Units<<21)
	}
	if o.device.Vector() { // no display driver limits a launch, and one takes most of a short run
		a.Untried = 4
	} else if o.Layout.Sequential() && o.device.Kind == "cpu" {
		a.Values = 1 // one work item makes the whole batch, and llvmpipe limits its turns
	}
	return a
}

// Close frees the experiment's data on the device.
func (o *OpenCL) Close() {
	o.device.Release(o.reals, o.words, o.jumps, o.origin, o.strides)
	for _, shape := range o.shapes {
		o.device.Release(shape)
	}
}

// Run simulates a batch and summarises it, on the device if that has doubles.
func (o *OpenCL) Run(ctx context.Context, b Batch) (Output, error) {
	out, err := o.run(ctx, b)
	if err != nil || b.Pools == nil || anyNotFinite(out.Moments) {
		return out, err
	}
	err = o.pool(ctx, b, &out)
	return out, err
}

func (o *OpenCL) run(ctx context.Context, b Batch) (Output, error) {
	blocks, columns := int(summary.Blocks(b.Count)), b.Shape.Columns()
	columnBytes := summary.Block * device.ScalarSize(o.options.Single)
	outputBytes := blocks * columns * columnBytes
	queued := o.queued(b)
	if queued && !o.KeepsValues(b) {
		outputBytes = o.device.Units * columns * columnBytes
	}
	most := o.Appetite().Values
	job := device.Job{
		// Room for the largest batch from the start: fresh memory is slow the first time it is touched.
		Scratch:  []int{outputs: max(outputBytes, 8*most), moments: 0, ends: len(b.Carry) * clsource.StateWords * 4, thirds: 0, gathered: 0},
		Launches: o.simulate(b),
		Clock:    o.options.Clock,
	}
	if o.device.Double {
		job.Scratch[moments] = blocks * b.Shape.Size() * 8
		job.Scratch[thirds] = b.ThirdBlocks * len(b.Shape.Triples) * 8
		if !queued {
			job.Launches = append(job.Launches, o.summarise(b, job.Launches[0].Program)...)
		}
	} else {
		b.RawColumns = columns
	}
	if b.Gather != nil && b.RawColumns < columns {
		job.Scratch[gathered] = blocks * len(b.Gather) * columnBytes
		job.Launches = append(job.Launches, o.gather(b, job.Launches[0].Program))
	}
	for _, from := range []device.Scratch{moments, ends, thirds, gathered} {
		job.Reads = append(job.Reads, device.Read{From: from, Size: job.Scratch[from]})
	}
	if b.RawColumns == columns {
		job.Reads = append(job.Reads, device.Read{From: outputs, Size: outputBytes})
	} else if b.RawColumns > 0 {
		for block := range blocks {
			job.Reads = append(job.Reads, device.Read{From: outputs, Offset: block * columns * columnBytes, Size: b.RawColumns * columnBytes})
		}
	}
	raws := len(job.Reads)
	if b.log != nil {
		o.addLog(&job, b)
	}
	done, err := o.device.Run(ctx, job)
	if err != nil {
		return Output{}, err
	}
	o.mu.Lock()
	o.cost = done.Elapsed.Seconds() / float64(b.Count) / float64(len(b.Configs))
	o.mu.Unlock()

	out := Output{
		Moments: device.Values[float64](done.Reads[0]),
		Raw:     summary.Values{Count: int(b.Count), BlockStride: b.RawColumns * summary.Block, ColumnStride: summary.Block},
		Elapsed: done.Elapsed,
		reads:   done.Reads,
	}
	if job.Scratch[thirds] > 0 {
		out.Thirds = device.Values[float64](done.Reads[2])
	}
	if job.Scratch[gathered] > 0 {
		out.Gathered = summary.Values{
			Data: device.Scalars(done.Reads[3], o.options.Single), Count: int(b.Count), BlockStride: len(b.Gather) * summary.Block, ColumnStride: summary.Block,
		}
	}
	for _, read := range done.Reads[4:raws] {
		out.Raw.Data = append(out.Raw.Data, device.Scalars(read, o.options.Single)...)
	}
	if slices.ContainsFunc(out.Raw.Data, cutShort) {
		return Output{}, fmt.Errorf("the driver of %s cut the kernel's loops short, as it does after 65,535 turns; "+
			"use another device, shorter replications, or more --work-items", o.device.Name)
	}
	if !o.device.Double {
		out.Moments = b.Shape.Summarise(out.Raw)
	}
	for words := range slices.Chunk(device.Values[uint32](done.Reads[1]), clsource.StateWords) {
		state, err := clsource.SavedState(o.Layout.Origin.Generator(), words)
		if err != nil {
			return Output{}, err
		}
		out.Carry = append(out.Carry, state)
	}
	return out, nil
}

// cutShort knows the mark of tirage_mark_if_cut_short.
func cutShort(x float64) bool { return math.Float64bits(x) == 0x7ff80f4dc0000000 }
