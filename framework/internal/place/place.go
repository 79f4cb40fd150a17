// Package place chooses where a design runs: on the OpenCL device, or in its plugin.
package place

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
)

// Placer places the designs of one run.
type Placer struct {
	Device  *Device
	Notices *notice.Board
	Trial   *api.Trial // nil for an ordinary run

	kernels *newKernels
}

// NewPlacer is for an ordinary run.
func NewPlacer(d *Device, notices *notice.Board) Placer {
	return Placer{Device: d, Notices: notices, kernels: &newKernels{byProgram: map[clsource.Program]*newKernel{}}}
}

// Check is as much of Place as can be done on another machine than the one that will run the design.
func (p Placer) Check(ctx context.Context, d *design.Design) (err error) {
	if p.Device.choice.Host { // the one back end that can be judged from here
		_, err = p.Place(ctx, d)
	} else {
		_, err = prepare(ctx, d)
	}
	return err
}

func prepare(ctx context.Context, d *design.Design) (*backend.Plans, error) {
	plans, err := backend.Prepare(ctx, d.Work)
	if err == nil {
		d.Digests = plans.Digests(d.Work)
	}
	return plans, err
}

// Place has the plugin prepare every configuration, chooses the back end, and settles the design's precision.
func (p Placer) Place(ctx context.Context, d *design.Design) (*Placement, error) {
	plans, err := prepare(ctx, d)
	if err != nil {
		return nil, err
	}
	if t := p.Trial; t != nil {
		t.Kernel, t.Arrays, t.InGo = d.Model.Kernel, plans.Arrays(), d.Model.InGo()
		plans.Fence(t.Fence, t.Fill)
	}
	if !p.Device.choice.Host {
		backend.Warm(d.Work) // while the driver is still loading
	}
	dev, err := p.chooseDevice(ctx, d, plans)
	if err != nil {
		return nil, err
	}
	placed := &Placement{inGo: d.Model.InGo()}
	inPlugin := backend.Host{Work: d.Work, Threads: cmp.Or(p.Device.options.Threads, runtime.GOMAXPROCS(0))}
	if dev == nil {
		d.SetPrecision("double")
		placed.Backend = backend.Blaming{Host: inPlugin}
		return placed, nil
	}
	if d.Definition.Precision == "" && !dev.Double {
		p.Notices.Once(notice.Device, device.SingleNotice(dev))
		d.SetPrecision("single")
	}
	d.SetPrecision(cmp.Or(d.Definition.Precision, "double"))
	programs, err := p.onDevice(d, plans, dev, placed)
	if err != nil {
		return nil, err
	}
	if plans.RunOnHost {
		placed.Plugin = inPlugin
	}
	if !sameInGo(d, plans) {
		return placed, nil
	}
	if d.Model.Kernel.MayOutgrow() {
		placed.Backend = backend.Mending{Backend: placed.Backend, Go: backend.Blaming{Host: inPlugin}, Mended: func() {
			p.Notices.Once(notice.Model, fmt.Sprintf("Model %s runs some replications on the slower Go back end: a slice that it appends to outgrows its room in the kernel", d.Definition.Model))
		}}
	}
	if p.mayFallBack(d, plans) {
		placed.Backend = relay{placed, placed.Backend, backend.Blaming{Host: inPlugin}, func() {
			p.Device.unbuildable.Store(d.Model.Kernel.Source, true)
			p.noteNoKernel(d, unbuildable)
		}}
	}
	if d.Entry.GoSource != "" { // others are not being edited, and the Go of an older plugin may not guard its shared state
		tuned := d.Definition.Tuning.Lanes != 0 || d.Definition.Tuning.WorkItems != 0
		if k := p.meet(dev, programs, likelyBuild(d.Model.Kernel.Source), p.mayFallBack(d, plans) && !tuned); k != nil {
			placed.standIn.Store(&standIn{newKernel: k, placed: time.Now(), total: float64(d.N) * float64(d.Sweep.Len)})
		}
	}
	return placed, nil
}

// sameInGo reports whether the plugin is sure to give the kernel's bits.
func sameInGo(d *design.Design, plans *backend.Plans) bool {
	return d.Model.Kernel.Translated() && plans.RunOnHost && !d.Single && d.Sampling.CheckPlugin(d.Model.Declaration) == nil
}

const unbuildable = "the device cannot compile its kernel, and --device opencl shows why"

// mayFallBack reports whether Go may take a kernel's place.
func (p Placer) mayFallBack(d *design.Design, plans *backend.Plans) bool {
	return p.Device.choice.Auto && p.Trial == nil && sameInGo(d, plans)
}

func (p Placer) noteNoKernel(d *design.Design, reason string) {
	p.Notices.Once(notice.Model, fmt.Sprintf("Model %s runs on the slower Go back end: %s", d.Definition.Model, reason))
}

// onDevice gives a placement its kernel, and returns the programs of that.
func (p Placer) onDevice(d *design.Design, plans *backend.Plans, dev *device.Device, placed *Placement) ([]clsource.Program, error) {
	e, kernel := d.Definition, d.Model.Kernel
	lanes := min(cmp.Or(e.Tuning.Lanes, dev.Lanes()), int(d.Parts.Run())) // all lanes must be in one part of the sample
	if !kernel.LaneSafe || d.Layout.Sequential() {
		lanes = 1
		if e.Tuning.Lanes > 1 {
			p.Notices.Once(notice.Device, fmt.Sprintf("Model %s runs in 1 lane: more need a lane-safe kernel and a layout other than single", e.Model))
		}
	}
	if e.Layout != "streams" && kernel.Calls("next_substream") {
		p.Notices.Once(notice.Model, fmt.Sprintf("Model %s calls next_substream, so its replications may share numbers; use --layout streams", e.Model))
	}
	placed.clock = &device.Clock{Overdue: func() { p.Notices.Working("the kernel of model " + e.Model) }}
	// The translator's and the bundled kernels are held to one lane's bits by Tirage's own tests.
	trusted := kernel.Translated() || d.Entry.Bundled() || p.Trial != nil
	options := backend.DeviceOptions{Single: d.Single, Lanes: lanes, WorkItems: e.Tuning.WorkItems, Clock: placed.clock}
	work := d.Work
	if p.Trial != nil && p.Trial.Source != "" {
		work = work.WithSource(p.Trial.Source)
	}
	fitted, err := backend.NewFitted(work, plans, dev, options, trusted, func(lanes int, why string) {
		placed.lanes.Store(int32(lanes))
		p.Notices.Once(notice.Model, fmt.Sprintf("Model %s runs with --lanes %d: %s", e.Model, lanes, why))
	})
	if err != nil {
		return nil, err
	}
	placed.Backend = fitted
	placed.device.Store(dev)
	placed.lanes.Store(int32(fitted.Lanes()))
	return fitted.Programs(), nil
}

// chooseDevice returns nil for the Go back end.
func (p Placer) chooseDevice(ctx context.Context, d *design.Design, plans *backend.Plans) (dev *device.Device, err error) {
	choice, kernel, inPlugin := p.Device.choice, d.Model.Kernel, wordsFor(d)
	reason := kernel.Untranslated()
	if plans.NoRoom {
		reason = kernel.NoRoom()
	} else if _, failed := p.Device.unbuildable.Load(kernel.GetSource()); failed && p.mayFallBack(d, plans) {
		reason = unbuildable
	}
	switch insists := !choice.Host && !choice.Auto; {
	case reason != "" && insists:
		return nil, fault.Inputf("it cannot become a kernel: %s. Mend that, or use --device host", reason)
	case reason != "" && choice.Auto && !kernel.OfProcesses():
		p.noteNoKernel(d, reason)
	case reason != "":
	case kernel != nil:
		if dev, err = p.openCL(ctx, inPlugin.backEnd, d.Single); err != nil {
			return nil, err
		}
	case !plans.RunOnHost:
		return nil, fault.Inputf("it has neither a kernel nor a Replicate function; give it one")
	case insists:
		return nil, fault.Inputf("it has no kernel; use --device host")
	}
	switch {
	case dev == nil:
		return nil, p.checkPlugin(d, plans)
	case dev.Double || d.Single:
	case choice.Auto && plans.RunOnHost:
		p.noteNoDoubles(dev, inPlugin.backEnd)
		return nil, p.checkPlugin(d, plans)
	case d.Definition.Precision == "double":
		return nil, fault.Inputf("%s has no double precision; use --precision single or another device", dev.Name)
	}
	return dev, nil
}

// checkPlugin says why the plugin cannot run a design by itself.
func (p Placer) checkPlugin(d *design.Design, plans *backend.Plans) error {
	switch unfit := d.Sampling.CheckPlugin(d.Model.Declaration); {
	case !plans.RunOnHost && p.Device.choice.Host:
		return fault.Inputf("it has no %s; drop --device host", wordsFor(d).version)
	case !plans.RunOnHost:
		return fmt.Errorf("it has no %s, so it needs an OpenCL device; %s", wordsFor(d).version, device.Advice)
	case unfit != nil && d.Model.Kernel != nil && d.Model.Kernel.Untranslated() == "":
		return fault.Inputf("%w; its kernel takes them on an OpenCL device", unfit)
	case unfit != nil:
		return fault.Input(unfit)
	case d.Single:
		return fault.Inputf("the %s computes only in double precision; use an OpenCL device, or drop --precision single", wordsFor(d).backEnd)
	}
	return nil
}

// words name what runs a model without a device.
type words struct{ backEnd, version string }

func wordsFor(d *design.Design) words {
	if d.Model.InGo() {
		return words{"Go back end", "Go version"}
	}
	return words{"plugin's own code", "Replicate of its own"}
}
