package backend

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"sync"

	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/device"
)

// Fitted runs on a device in as many of the wanted lanes as the kernel can bear.
// It takes fewer if the stack overflows, and one if more would change the outputs.
type Fitted struct {
	Backend // in the lanes that were wanted

	work    Work
	plans   *Plans
	device  *device.Device
	options DeviceOptions
	trusted bool
	fewer   func(lanes int, why string)

	settling sync.Mutex
	settled  []bool // by variant: it needs no comparison with one lane

	mu         sync.Mutex
	lanes      int
	overflowed bool // and no batch has worked since
	byLanes    map[int]*OpenCL
}

// NewFitted is NewOpenCL for options whose Lanes are only a wish. A trusted kernel is
// not compared with one lane. The function fewer is told, one call at a time, why lanes were given up.
func NewFitted(w Work, plans *Plans, d *device.Device, options DeviceOptions, trusted bool, fewer func(lanes int, why string)) (*Fitted, error) {
	f := &Fitted{
		work: w, plans: plans, device: d, options: options, trusted: trusted, fewer: fewer,
		settled: make([]bool, len(plans.variants)), lanes: options.Lanes, byLanes: map[int]*OpenCL{},
	}
	for variant := 0; options.Lanes > 1 && variant < len(f.settled); variant++ {
		if lanes, _ := strconv.Atoi(d.Recall(f.question(variant))); lanes > 0 {
			f.settled[variant], f.lanes = true, min(f.lanes, lanes)
		}
	}
	var err error
	f.Backend, err = f.in(f.lanes)
	return f, err
}

// question is that under which the device remembers how many lanes a variant bears.
func (f *Fitted) question(variant int) string {
	return fmt.Sprintln("lanes", f.options.Lanes, f.options.Single, f.trusted, f.plans.variants[variant].macros, f.work.Model.Kernel.Source)
}

// Lanes is the number in use.
func (f *Fitted) Lanes() int {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.lanes
}

// Programs are those of the lanes in use. It comes before any batch.
func (f *Fitted) Programs() []clsource.Program { return f.byLanes[f.lanes].Programs() }

func (f *Fitted) in(lanes int) (*OpenCL, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.byLanes[lanes] == nil {
		options := f.options
		options.Lanes = lanes
		back, err := NewOpenCL(f.work, f.plans, f.device, options)
		if err != nil {
			return nil, err
		}
		f.byLanes[lanes] = back
	}
	return f.byLanes[lanes], nil
}

// Close frees the experiment's data and programs on the device.
func (f *Fitted) Close() {
	for _, back := range f.byLanes {
		back.Close()
	}
	f.options.Clock.Stop()
}

// Run first compares a block with one lane, if the batch has a kernel that is new to the device.
func (f *Fitted) Run(ctx context.Context, b Batch) (Output, error) {
	if err := f.settle(ctx, b); err != nil {
		return Output{}, err
	}
	return f.runNarrowing(ctx, b)
}

func (f *Fitted) runIn(ctx context.Context, lanes int, b Batch) (Output, error) {
	back, err := f.in(lanes)
	if err != nil {
		return Output{}, err
	}
	return back.Run(ctx, b)
}

// runNarrowing tries, since drivers do not tell how much stack a kernel needs.
func (f *Fitted) runNarrowing(ctx context.Context, b Batch) (Output, error) {
	for {
		lanes := f.Lanes()
		out, err := f.runIn(ctx, lanes, b)
		again := errors.Is(err, device.ErrBadAccess) && lanes > 1
		f.mu.Lock()
		if again && lanes == f.lanes {
			f.lanes, f.overflowed = max(lanes/4, 1), true // each try costs a build
		}
		fits := err == nil && f.overflowed && lanes == f.lanes
		if fits {
			f.overflowed = false
			f.fewer(lanes, "in more it crashed, as when its arrays overflow the stack")
		}
		f.mu.Unlock()
		if fits && f.trusted { // others are remembered once they have been compared
			f.remember(b)
		}
		if !again {
			return out, err
		}
	}
}

func (f *Fitted) remember(b Batch) {
	for variant := range f.variants(b) {
		f.device.Remember(f.question(variant), strconv.Itoa(f.Lanes()))
	}
}

func (f *Fitted) variants(b Batch) map[int]bool {
	variants := map[int]bool{}
	for _, config := range b.Configs {
		variants[f.plans.configs[config].variant] = true
	}
	return variants
}

func (f *Fitted) settle(ctx context.Context, b Batch) error {
	f.settling.Lock()
	defer f.settling.Unlock()
	for _, config := range b.Configs {
		if f.trusted || f.settled[f.plans.configs[config].variant] || f.Lanes() == 1 {
			continue
		}
		// Batches race to get here, so the run's first block is taken whichever wins.
		b := Batch{Configs: b.Configs, Shape: b.Shape, Count: min(b.First+b.Count, summary.Block), RawColumns: b.Shape.Columns()}
		difference, err := f.compare(ctx, b)
		if err != nil {
			return err
		}
		for variant := range f.variants(b) {
			f.settled[variant] = true
		}
		if difference != "" {
			f.mu.Lock()
			f.lanes = 1
			f.fewer(1, "it is declared lane-safe, but "+difference+"; look for arithmetic on a comparison, which is -1 when true in several lanes")
			f.mu.Unlock()
		} else if b.Count == summary.Block { // fewer replications prove too little for later runs
			f.remember(b)
		}
	}
	return nil
}

// compare describes the first output that differs in one lane, if any does.
func (f *Fitted) compare(ctx context.Context, b Batch) (difference string, err error) {
	wide, err := f.runNarrowing(ctx, b)
	if err != nil {
		return "", err
	}
	narrow, err := f.runIn(ctx, 1, b)
	if errors.As(err, new(*device.BuildError)) { // it is written for vectors alone, so nothing says what else it should give
		return "", nil
	} else if err != nil {
		return "", err
	}
	// OpenCL's built-in functions may round otherwise in vectors.
	share := 1e-10
	if f.options.Single {
		share = 1e-3
	}
	for column := range b.RawColumns {
		size := 0.0 // a value near 0 may be what is left of larger terms
		for i := range narrow.Raw.Count {
			if x := narrow.Raw.At(i, column); x-x == 0 {
				size += math.Abs(x) / float64(b.Count)
			}
		}
		for i := range narrow.Raw.Count {
			x, y := narrow.Raw.At(i, column), wide.Raw.At(i, column)
			if math.IsNaN(x) != math.IsNaN(y) || math.Abs(x-y) > share*max(min(math.Abs(x), math.Abs(y)), size) {
				return fmt.Sprintf("output %s of replication %d%s is %v in one lane and %v in %d", f.work.Model.Outputs[column%b.Shape.Outputs],
					b.First+uint64(i), f.work.Sweep.Label(b.Configs[column/b.Shape.Outputs]), x, y, f.Lanes()), nil
			}
		}
	}
	return "", nil
}
