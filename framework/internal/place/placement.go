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
	device   atomic.Pointer[device.Device] // nil for the Go back end
	lanes    atomic.Int32
	standIn  atomic.Pointer[standIn] // set while Go works in the device's place
	unwaited atomic.Int64            // how long the device had been busy with others by the end of that
}

// OnDevice is false for the Go back end.
func (p *Placement) OnDevice() bool { return p.device.Load() != nil && p.standIn.Load() == nil }

// Lanes is 0 for the Go back end.
func (p *Placement) Lanes() int {
	if !p.OnDevice() {
		return 0
	}
	return int(p.lanes.Load())
}

// Waited grows by the time in which the device is busy with others. Go does not wait for it.
func (p *Placement) Waited() time.Duration {
	if d := p.device.Load(); d != nil && p.standIn.Load() == nil {
		return d.BusyWithOthers(p.clock) - time.Duration(p.unwaited.Load())
	}
	return 0
}

func (p *Placement) String() string {
	d := p.device.Load()
	switch {
	case p.OnDevice():
		return fmt.Sprintf("opencl:%d (%s, %s %s)", d.Index, d.Name, d.Platform, d.Driver)
	case p.inGo:
		return "host (" + runtime.Version() + " " + runtime.GOARCH + ")"
	}
	return "host (the plugin's own code)"
}

// relay runs on a device, but in Go before a new kernel is built, and after the compiler has refused it. The bits are the same.
type relay struct {
	*Placement
	kernel, plugin backend.Backend
	refused        func()
}

func (r relay) current() backend.Backend {
	if r.OnDevice() {
		return r.kernel
	}
	return r.plugin
}

func (r relay) Run(ctx context.Context, b backend.Batch) (backend.Output, error) {
	if s := r.standIn.Load(); s != nil && !s.ended.Load() {
		defer s.note(b)
		return r.plugin.Run(ctx, b)
	} else if d := r.device.Load(); s != nil && d != nil {
		r.unwaited.Store(int64(d.BusyWithOthers(r.clock)))
		r.standIn.Store(nil)
	}
	out, err := r.current().Run(ctx, b)
	if _, refused := errors.AsType[*device.BuildError](err); refused {
		r.device.Store(nil)
		r.refused()
		return r.plugin.Run(ctx, b)
	}
	return out, err
}

func (r relay) Appetite() backend.Appetite {
	a := r.current().Appetite()
	if s := r.standIn.Load(); s != nil && s.begun.Load() {
		a.Batches = max(a.Batches-2, 1) // without the one in transit, and a core for the compiler
	}
	return a
}

func (r relay) KeepsValues(b backend.Batch) bool { return r.current().KeepsValues(b) }

func (r relay) Close() {
	if s := r.standIn.Load(); s != nil {
		s.close()
	}
	r.kernel.Close()
}
