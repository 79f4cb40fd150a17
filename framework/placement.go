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
)

// placement is where an experiment runs.
type placement struct {
	backend.Backend
	device *device.Device // nil for the Go back end
	clock  *device.Clock
	lanes  int
}

// place has the plugin prepare every configuration, chooses the back end, and
// settles the design's precision.
func (h *Host) place(ctx context.Context, d *design) (placement, error) {
	plans, err := backend.Prepare(ctx, d.Work)
	if err != nil {
		return placement{}, err
	}
	e := &d.definition
	dev, err := h.chooseDevice(ctx, d, plans.RunOnHost)
	if err != nil {
		return placement{}, err
	}
	if dev == nil {
		e.Precision = "double"
		return placement{Backend: backend.Blaming{Host: backend.Host{Work: d.Work, Threads: cmp.Or(h.threads, runtime.GOMAXPROCS(0))}}}, nil
	}
	if e.Precision == "" && !dev.Double {
		h.notices.Once(notice.Device, device.SingleNotice(dev))
		e.Precision = "single"
	}
	e.Precision = cmp.Or(e.Precision, "double")
	p := placement{device: dev, clock: new(device.Clock), lanes: cmp.Or(e.Tuning.Lanes, dev.Lanes())}
	if !d.Model.Kernel.LaneSafe || d.Layout.Sequential() {
		if p.lanes = 1; e.Tuning.Lanes > 1 {
			h.notices.Once(notice.Device, fmt.Sprintf("Model %s runs in 1 lane: more need a lane-safe kernel and a layout other than single", e.Model))
		}
	}
	if e.Layout != "streams" && d.Model.Kernel.Calls("next_substream") {
		h.notices.Once(notice.Model, fmt.Sprintf("Model %s calls next_substream, so its replications may share numbers; use --layout streams", e.Model))
	}
	p.Backend, err = backend.NewOpenCL(d.Work, plans, dev, backend.DeviceOptions{
		Single: e.Precision == "single", Lanes: p.lanes, WorkItems: e.Tuning.WorkItems, Clock: p.clock,
	})
	return p, err
}

// chooseDevice returns nil for the Go back end.
func (h *Host) chooseDevice(ctx context.Context, d *design, runsOnHost bool) (dev *device.Device, err error) {
	choice, precision := h.device.choice, d.definition.Precision
	if reason := d.Model.Kernel.Untranslated(); reason != "" {
		if !choice.Host && !choice.Auto {
			return nil, fault.Inputf("it cannot become a kernel: %s. Mend that, or use --device host", reason)
		} else if choice.Auto {
			h.notices.Once(notice.Model, fmt.Sprintf("Model %s runs on the slower Go back end: %s", d.definition.Model, reason))
		}
	} else if d.Model.Kernel != nil {
		if dev, err = h.openCL(ctx); err != nil {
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
		h.notices.Once(notice.Device, dev.Name+" has no double precision, so the Go back end is used")
		dev = nil
	}
	switch {
	case dev == nil && !runsOnHost && choice.Host:
		return nil, fault.Inputf("it has no Go version; drop --device host")
	case dev == nil && !runsOnHost:
		return nil, fmt.Errorf("it has no Go version, so it needs an OpenCL device; %s", device.Advice)
	case dev == nil && precision == "single":
		return nil, fault.Inputf("the Go back end computes only in double precision; use an OpenCL device, or drop --precision single")
	}
	return dev, nil
}

func (p placement) String() string {
	if p.device == nil {
		return "host (" + runtime.Version() + " " + runtime.GOARCH + ")"
	}
	return fmt.Sprintf("opencl:%d (%s, %s %s)", p.device.Index, p.device.Name, p.device.Platform, p.device.Driver)
}
