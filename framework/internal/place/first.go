package place

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/device"
)

// A kernel takes seconds to build, and a model that is being written is often run only once between edits.
// So Go makes the first run of a kernel, which is built meanwhile only if that run is long. A second
// run waits for the build: a model that is run again and again must come to the kernel's speed.

const (
	usualBuild = 2 * time.Second        // a run that Go can make in less is not worth a build
	settled    = 100 * time.Millisecond // before this, the pace of a run is mostly latency
)

// newKernel is one that the device had never been asked for before this run.
type newKernel struct {
	began        time.Time
	build        func() // in the background, and only once
	begun, ended atomic.Bool
}

// newKernels are those of one run, by their first programs. The entry of a kernel that is not new is nil.
type newKernels struct {
	mu        sync.Mutex
	byProgram map[clsource.Program]*newKernel
}

// meet has the device remember a kernel, and returns nil if it did so before this run.
func (p Placer) meet(dev *device.Device, programs []clsource.Program) *newKernel {
	p.kernels.mu.Lock()
	defer p.kernels.mu.Unlock()
	k, met := p.kernels.byProgram[programs[0]]
	if last := p.Device.lastMet.Swap(&programs[0]); met || last != nil && *last == programs[0] {
		return k
	}
	if question := "asked for " + programs[0].Source; dev.Recall(question) == "" {
		dev.Remember(question, "yes")
		k = &newKernel{began: time.Now()}
		k.build = sync.OnceFunc(func() {
			k.begun.Store(true)
			go func() {
				defer k.ended.Store(true)
				_ = backend.Build(p.Device.life, dev, programs) // the first batch meets any error again
			}()
		})
	}
	p.kernels.byProgram[programs[0]] = k
	return k
}

// standIn follows Go's work on one design, in the place of a new kernel.
type standIn struct {
	*newKernel
	placed time.Time
	total  float64 // replications of all configurations
	done   atomic.Uint64
}

// note starts the build once Go is likely to take longer than that.
func (s *standIn) note(b backend.Batch) {
	done, spent := float64(s.done.Add(b.Count*uint64(len(b.Configs)))), time.Since(s.placed)
	expected := time.Since(s.began).Seconds()
	if spent > settled {
		expected += spent.Seconds() * max(s.total/done-1, 0)
	}
	if expected > usualBuild.Seconds() {
		s.build()
	}
}
