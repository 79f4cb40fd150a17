package place

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/internal/compute/device"
)

// Placement is where a design runs.
type Placement struct {
	backend.Backend
	Plugin backend.Backend // the Go back end beside a device, if the model has one

	inGo  bool // the plugin's language
	clock *device.Clock

	// These may change while it runs.
	device atomic.Pointer[device.Device] // nil for the Go back end
	lanes  atomic.Int32
}

// OnDevice is false for the Go back end.
func (p *Placement) OnDevice() bool { return p.device.Load() != nil }

// Lanes is 0 for the Go back end.
func (p *Placement) Lanes() int { return int(p.lanes.Load()) }

// Waited grows by the time in which the device is busy with others.
func (p *Placement) Waited() time.Duration {
	if d := p.device.Load(); d != nil {
		return d.BusyWithOthers(p.clock)
	}
	return 0
}

func (p *Placement) String() string {
	d := p.device.Load()
	switch {
	case d != nil:
		return fmt.Sprintf("opencl:%d (%s, %s %s)", d.Index, d.Name, d.Platform, d.Driver)
	case p.inGo:
		return "host (" + runtime.Version() + " " + runtime.GOARCH + ")"
	}
	return "host (the plugin's own code)"
}

// fallback runs on a device until its compiler refuses the kernel, and from then on in Go. The bits are the same.
type fallback struct {
	*Placement
	first, second backend.Backend
	fall          func()
}

func (f fallback) current() backend.Backend {
	if f.OnDevice() {
		return f.first
	}
	return f.second
}

func (f fallback) Run(ctx context.Context, b backend.Batch) (backend.Output, error) {
	out, err := f.current().Run(ctx, b)
	if _, refused := errors.AsType[*device.BuildError](err); refused {
		f.device.Store(nil)
		f.lanes.Store(0)
		f.fall()
		return f.second.Run(ctx, b)
	}
	return out, err
}

func (f fallback) Appetite() (batches, values int)  { return f.current().Appetite() }
func (f fallback) KeepsValues(b backend.Batch) bool { return f.current().KeepsValues(b) }
func (f fallback) Close()                           { f.first.Close() }
