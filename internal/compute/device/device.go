// Package device runs jobs on one OpenCL context.
//
// The context lives in a worker process. Drivers replace signal handlers, and
// on a CPU a kernel that faults or never returns takes its process with it;
// this way that costs one job, and the next starts a new worker.
package device

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/tirage-sim/tirage/internal/compute/opencl"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Best stands for the first GPU, or else the first device with double
// precision, or else the first device.
const Best = -1

var (
	// ErrNone means that OpenCL is missing or has no device.
	ErrNone = errors.New("no OpenCL device found")

	errClosed = errors.New("the device is closed")
)

// Advice says how to get a device.
const Advice = "install your GPU's OpenCL driver, or PoCL for the CPU (Debian: apt install pocl-opencl-icd)"

// Options says which device to open, and how.
type Options struct {
	Index   int       // in the order of List, or Best
	Threads int       // limits a CPU device; 0 for every core that the process may use
	Printf  io.Writer // gets what kernels print; may be nil
	Env     []string  // extra NAME=value for the driver
}

// Device is safe for concurrent use. It runs jobs one at a time, in the order they came.
type Device struct {
	opencl.Info
	Index int

	options Options
	closed  context.Context
	close   context.CancelCauseFunc
	turn    chan struct{} // held by the user of worker
	worker  *process      // nil after a crash

	mu       sync.Mutex
	releases []uint64
	busy     time.Duration
	running  *Clock
	since    time.Time
}

// List describes all devices.
func List(ctx context.Context) ([]opencl.Info, error) {
	p, err := start(ctx, Options{})
	if err != nil {
		return nil, err
	}
	p.stop()
	return p.devices, nil
}

// Open starts a worker for a device.
func Open(ctx context.Context, options Options) (*Device, error) {
	p, err := start(ctx, options)
	if err != nil {
		return nil, err
	}
	index := options.Index
	if index == Best {
		if index = slices.IndexFunc(p.devices, func(d opencl.Info) bool { return d.Kind == "gpu" }); index < 0 {
			index = max(slices.IndexFunc(p.devices, func(d opencl.Info) bool { return d.Double }), 0)
		}
	}
	if index >= len(p.devices) {
		p.stop()
		return nil, fault.Inputf("there is no device opencl:%d; the last is opencl:%d (see `tirage devices`)", index, len(p.devices)-1)
	}
	d := &Device{Info: p.devices[index], Index: index, options: options, turn: make(chan struct{}, 1), worker: p}
	d.closed, d.close = context.WithCancelCause(context.Background())
	return d, nil
}

// Close ends the worker and any job in it.
func (d *Device) Close() {
	d.close(errClosed)
	d.turn <- struct{}{}
	defer func() { <-d.turn }()
	if d.worker != nil {
		d.worker.stop()
		d.worker = nil
	}
}

// Release frees data that no job will use again.
func (d *Device) Release(data ...*Data) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, one := range data {
		d.releases = append(d.releases, one.id)
	}
}

// Run waits for the job's turn and runs it.
func (d *Device) Run(ctx context.Context, job Job) (Output, error) {
	select {
	case d.turn <- struct{}{}:
		defer func() { <-d.turn }()
	case <-ctx.Done():
	}
	if err := errors.Join(context.Cause(ctx), context.Cause(d.closed)); err != nil {
		return Output{}, err
	}
	releases := d.begin(job.Clock)
	defer d.end()
	for {
		if d.worker == nil {
			p, err := start(ctx, d.options)
			if err != nil {
				return Output{}, err
			}
			d.worker = p
		}
		p := d.worker
		finished, watched := make(chan struct{}), make(chan error)
		go func() { watched <- d.watch(ctx, p, finished) }()
		out, err := p.run(d.Index, job, releases)
		close(finished)
		killed := <-watched
		if killed == nil && !errors.Is(err, errBroken) {
			return out, err
		}
		p.stop()
		d.worker = nil
		if killed != nil {
			return Output{}, killed
		}
		// Another user's kernel may have written over the driver's memory, so only
		// a worker that this user had alone proves the job guilty.
		if len(p.users) < 2 {
			return Output{}, p.crash()
		}
	}
}

// watch kills the worker if the job is no longer wanted, and says why.
func (d *Device) watch(ctx context.Context, p *process, finished <-chan struct{}) error {
	select {
	case <-finished:
		return nil
	case <-d.closed.Done():
	case <-ctx.Done():
		// A job about to end is worth a short wait: the context survives.
		select {
		case <-finished:
			return nil
		case <-time.After(200 * time.Millisecond):
		}
	}
	p.Stop()
	return errors.Join(context.Cause(ctx), context.Cause(d.closed))
}

func (d *Device) begin(clock *Clock) (releases []uint64) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.running, d.since = clock, time.Now()
	releases, d.releases = d.releases, nil
	return releases
}

func (d *Device) end() {
	d.mu.Lock()
	defer d.mu.Unlock()
	spent := time.Since(d.since)
	d.busy += spent
	if d.running != nil {
		d.running.used += spent
	}
	d.running, d.since = nil, time.Time{}
}

// BusyWithOthers is how long the device has worked on jobs without this clock.
func (d *Device) BusyWithOthers(clock *Clock) time.Duration {
	d.mu.Lock()
	defer d.mu.Unlock()
	others := d.busy - clock.used
	if d.running != clock && !d.since.IsZero() {
		others += time.Since(d.since)
	}
	return others
}
