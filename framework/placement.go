package framework

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
	"github.com/tirage-sim/tirage/internal/trial"
)

// placement is where an experiment runs.
type placement struct {
	backend.Backend
	device *device.Device // nil for the Go back end
	clock  *device.Clock
	inGo   bool            // the plugin's language
	plugin backend.Backend // the Go back end beside a device, if the model has one
	*width
}

// width may shrink while an experiment runs.
type width struct{ lanes int }

// place has the plugin prepare every configuration, chooses the back end, and
// settles the design's precision.
func (h *Host) place(ctx context.Context, d *design) (placement, error) {
	plans, err := backend.Prepare(ctx, d.Work)
	if err != nil {
		return placement{}, err
	}
	d.notePlans(plans)
	if t := trial.From(ctx); t != nil {
		t.Kernel, t.Arrays, t.InGo = d.Model.Kernel, plans.Arrays(), d.Model.InGo()
		plans.Fence(t.Fence, t.Fill)
	}
	e := &d.definition
	if !h.device.choice.Host {
		backend.Warm(d.Work) // while the driver is still loading
	}
	dev, err := h.chooseDevice(ctx, d, plans)
	if err != nil {
		return placement{}, err
	}
	back := backend.Host{Work: d.Work, Threads: cmp.Or(h.threads, runtime.GOMAXPROCS(0))}
	if dev == nil {
		e.Precision = "double"
		return placement{Backend: backend.Blaming{Host: back}, inGo: d.Model.InGo(), width: new(width)}, nil
	}
	if e.Precision == "" && !dev.Double {
		h.notices.Once(notice.Device, device.SingleNotice(dev))
		e.Precision = "single"
	}
	e.Precision = cmp.Or(e.Precision, "double")
	p, err := h.placeOnDevice(ctx, d, plans, dev)
	if plans.RunOnHost {
		p.plugin = back
	}
	return p, err
}

func (h *Host) placeOnDevice(ctx context.Context, d *design, plans *backend.Plans, dev *device.Device) (placement, error) {
	e := &d.definition
	p := placement{device: dev, width: &width{cmp.Or(e.Tuning.Lanes, dev.Lanes())}}
	p.clock = &device.Clock{Overdue: func() { h.notices.Working("the kernel of model " + e.Model) }}
	if !d.Model.Kernel.LaneSafe || d.Layout.Sequential() {
		if p.lanes = 1; e.Tuning.Lanes > 1 {
			h.notices.Once(notice.Device, fmt.Sprintf("Model %s runs in 1 lane: more need a lane-safe kernel and a layout other than single", e.Model))
		}
	}
	if d.Points.Sobol() { // all lanes must be in one scrambling
		p.lanes = min(p.lanes, int(d.Points.Run()))
	}
	if e.Layout != "streams" && d.Model.Kernel.Calls("next_substream") {
		h.notices.Once(notice.Model, fmt.Sprintf("Model %s calls next_substream, so its replications may share numbers; use --layout streams", e.Model))
	}
	// The translator's and the bundled kernels are held to one lane's bits by Tirage's own tests.
	trusted := d.Model.Kernel.Translated() || h.registry[e.Model].Source == "bundled" || trial.From(ctx) != nil
	options := backend.DeviceOptions{Single: e.Precision == "single", Lanes: p.lanes, WorkItems: e.Tuning.WorkItems, Clock: p.clock}
	work := d.Work
	if t := trial.From(ctx); t != nil && t.Source != "" {
		work = work.WithSource(t.Source)
	}
	fitted, err := backend.NewFitted(work, plans, dev, options, trusted, func(lanes int, why string) {
		p.lanes = lanes
		h.notices.Once(notice.Model, fmt.Sprintf("Model %s runs with --lanes %d: %s", e.Model, lanes, why))
	})
	if err != nil {
		return placement{}, err
	}
	p.Backend, p.lanes = fitted, fitted.Lanes()
	return p, nil
}

// chooseDevice returns nil for the Go back end.
func (h *Host) chooseDevice(ctx context.Context, d *design, plans *backend.Plans) (dev *device.Device, err error) {
	choice, precision, runsOnHost := h.device.choice, d.definition.Precision, plans.RunOnHost
	reason := d.Model.Kernel.Untranslated()
	if plans.NoRoom {
		reason = d.Model.Kernel.NoRoom()
	}
	if reason != "" {
		if !choice.Host && !choice.Auto {
			return nil, fault.Inputf("it cannot become a kernel: %s. Mend that, or use --device host", reason)
		} else if choice.Auto {
			h.notices.Once(notice.Model, fmt.Sprintf("Model %s runs on the slower Go back end: %s", d.definition.Model, reason))
		}
	} else if d.Model.Kernel != nil {
		if dev, err = h.openCL(ctx, func() string { return wordsFor(d).backEnd }); err != nil {
			return nil, err
		}
	} else if !runsOnHost {
		return nil, fault.Inputf("it has neither a kernel nor a Replicate function; give it one")
	} else if !choice.Host && !choice.Auto {
		return nil, fault.Inputf("it has no kernel; use --device host")
	}
	if dev != nil && !dev.Double && precision == "double" {
		if !choice.Auto || !runsOnHost {
			return nil, fault.Inputf("%s has no double precision; use --precision single or another device", dev.Name)
		}
		h.notices.Once(notice.Device, dev.Name+" has no double precision, so the "+wordsFor(d).backEnd+" is used")
		dev = nil
	}
	switch {
	case dev == nil && !runsOnHost && choice.Host:
		return nil, fault.Inputf("it has no %s; drop --device host", wordsFor(d).version)
	case dev == nil && !runsOnHost:
		return nil, fmt.Errorf("it has no %s, so it needs an OpenCL device; %s", wordsFor(d).version, device.Advice)
	case dev == nil && d.Points.Sobol() && !d.Model.TakesPoints:
		return nil, fault.Inputf("its plugin is too old to draw Sobol' points by itself; build it again with this release, or drop --points sobol%s", orOnDevice(d))
	case dev == nil && precision == "single":
		return nil, fault.Inputf("the %s computes only in double precision; use an OpenCL device, or drop --precision single", wordsFor(d).backEnd)
	}
	return dev, nil
}

func orOnDevice(d *design) string {
	if d.Model.Kernel == nil || d.Model.Kernel.Untranslated() != "" {
		return ""
	}
	return "; its kernel takes them on an OpenCL device"
}

// words name what runs a model without a device.
type words struct{ backEnd, version string }

func wordsFor(d *design) words {
	if d.Model.InGo() {
		return words{"Go back end", "Go version"}
	}
	return words{"plugin's own code", "Replicate of its own"}
}

func (p placement) String() string {
	if p.device == nil && !p.inGo {
		return "host (the plugin's own code)"
	} else if p.device == nil {
		return "host (" + runtime.Version() + " " + runtime.GOARCH + ")"
	}
	return fmt.Sprintf("opencl:%d (%s, %s %s)", p.device.Index, p.device.Name, p.device.Platform, p.device.Driver)
}
