package framework

import (
	"io"
	"sync"

	"github.com/tirage-sim/tirage/framework/internal/place"
	"github.com/tirage-sim/tirage/framework/internal/plugins"
	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/plugins/registry"
	"github.com/tirage-sim/tirage/framework/internal/study"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
)

// ErrBadInput matches, through errors.Is, the errors that a change of input
// mends, as opposed to failures while running.
var ErrBadInput = fault.ErrBadInput

// Options configure a host. The zero value is ready to use.
type Options struct {
	// Device is "auto" (the default), "host" for the Go back end, "opencl" or
	// "opencl:INDEX". Auto takes a GPU, then another OpenCL device, then the Go back end,
	// but passes over a device without doubles unless single precision is asked for.
	Device string

	// Registry is a file of models to read in place of ./models.toml.
	Registry string

	// Threads limits the cores in use; 0 means all that the process may use.
	Threads int

	// Notices, if set, gets lines worth a user's attention, and what models print.
	Notices io.Writer
}

// Host is safe for concurrent use. It has one device context and one process
// per plugin, each started when first needed. Get one from [Open].
type Host struct {
	notices  *notice.Board
	registry registry.Registry
	plugins  *plugin.Pool
	device   *place.Device
}

// Open reads the registry and checks the options.
func Open(options Options) (*Host, error) {
	if options.Threads < 0 || options.Threads > 1<<12 {
		return nil, fault.Inputf("%d threads: give 1 to 4096, or 0 for all cores", options.Threads)
	}
	h := &Host{notices: notice.NewBoard(options.Notices)}
	var err error
	if h.registry, err = registry.Load(options.Registry); err != nil {
		return nil, err
	}
	if h.device, err = place.NewDevice(options.Device, options.Threads, h.notices); err != nil {
		return nil, err
	}
	h.plugins = plugin.NewPool(plugin.Options{Threads: options.Threads, Output: h.notices})
	return h, nil
}

// Close ends the host's processes, and with them any run in progress.
func (h *Host) Close() {
	var closing sync.WaitGroup
	closing.Go(h.plugins.Close)
	closing.Go(h.device.Close)
	closing.Wait()
}

// forCall is what one call of the API works with. Each gives its own notices.
func (h *Host) forCall() study.Host {
	notices := h.notices.ForRun()
	return study.Host{
		Models: plugins.Loader{Registry: h.registry, Pool: h.plugins, Notices: notices},
		Placer: place.NewPlacer(h.device, notices),
	}
}
