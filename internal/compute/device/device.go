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
	"sync"
	"sync/atomic"
	"time"

	"github.com/tirage-sim/tirage/internal/compute/opencl"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Best stands for a device with double precision, unless [Options.Single] is set; among
// those for a GPU; and only ever for one that can build Tirage's kernels.
const Best = -1

var (
	// ErrNone means that OpenCL is missing or has no device.
	ErrNone = errors.New("no OpenCL device found")

	errClosed = errors.New("the device is closed")
)

// Advice says how to get a device.
const Advice = "install your GPU's OpenCL driver, or PoCL for the CPU (Debian: apt install pocl-opencl-icd; macOS: brew install pocl)"

// Options says which device to open, and how.
type Options struct {
	Index   int       // in the order of List, or Best
	Single  bool      // only single precision is wanted, so Best is a GPU even if that has no doubles
	Threads int       // limits a CPU device; 0 for every core that the process may use
	Printf  io.Writer // gets what kernels print; may be nil
	Env     []string  // extra NAME=value for the driver
}

// Device is safe for concurrent use. It runs jobs one at a time, in the order they came.
type Device struct {
	opencl.Info
	Index      int
	PassedOver []string // why Best was no device that ranks higher

	cache   string // the folder of compiled kernels, if any
	options Options
	closed  context.Context
	close   context.CancelCauseFunc
	turn    chan struct{} // held by the job whose turn it is
	worker  *process      // between turns; nil after a crash

	turns             sync.WaitGroup // under way, or set aside
	waiting, setAside atomic.Int32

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
	d := &Device{cache: p.cache, options: options, turn: make(chan struct{}, 1), worker: p}
	d.closed, d.close = context.WithCancelCause(context.Background())
	switch index := options.Index; {
	case index == Best:
		err = d.chooseBest(ctx, p.devices)
	case index >= len(p.devices):
		err = fault.Inputf("there is no device opencl:%d; the last is opencl:%d (see `tirage devices`)", index, len(p.devices)-1)
	default:
		d.Info, d.Index = p.devices[index], index
		if err = d.checkLanguage(); err != nil {
			err = fault.Inputf("%w; choose another device (see `tirage devices`)", err)
		}
	}
	if err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

// Close ends the workers and any jobs in them.
func (d *Device) Close() {
	d.close(errClosed)
	d.stopWorker()
	d.turns.Wait()
}

func (d *Device) stopWorker() {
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
