package place

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/device"
)

// A kernel takes seconds to build, and a model that is being written is often run only once between edits. So Go
// stands in for a new kernel, which is built meanwhile only if the run is likely to outlast that. A model that
// is run again and again must still come to the kernel's speed, so a later run waits for the build: the second
// if that is quick, and otherwise the first after Go has spent as long as it would take.

const (
	quickBuild = 3 * time.Second
	settled    = 100 * time.Millisecond // before this, the pace of a run is mostly latency

	inUse = "in use" // what a device remembers of a kernel, in place of the time that Go has stood in for it
)

// likelyBuild is PoCL's time for a translated kernel, mostly within a factor of 1.7.
func likelyBuild(source string) time.Duration {
	return 1500*time.Millisecond + time.Duration(len(source))*time.Second/40_000
}

// isDue reads what a device remembers of a kernel: how long Go has stood in, and whether a run must now wait for the build.
func isDue(remembered string, cost time.Duration) (earlier time.Duration, due bool) {
	earlier, err := time.ParseDuration(remembered)
	return earlier, remembered == inUse || err == nil && (cost <= quickBuild || earlier >= cost)
}

// newKernel is one that a run need not wait for.
type newKernel struct {
	device   *device.Device
	question string // under which the device remembers it

	cost, earlier time.Duration // of its build; and of Go's work in its place, in earlier runs
	began         time.Time
	build         func() // in the background, and only once
	begun, ended  atomic.Bool
}

// newKernels are those of one run, by their first programs.
type newKernels struct {
	mu        sync.Mutex
	byProgram map[clsource.Program]*newKernel
}

// meet returns nil if the run is to use a kernel from its start, as it does unless Go may stand in.
func (p Placer) meet(dev *device.Device, programs []clsource.Program, cost time.Duration, mayStandIn bool) *newKernel {
	p.kernels.mu.Lock()
	defer p.kernels.mu.Unlock()
	if last := p.Device.lastInUse.Load(); last != nil && *last == programs[0] {
		return nil
	} else if k := p.kernels.byProgram[programs[0]]; k != nil && mayStandIn {
		return k
	}
	question := "use of " + programs[0].Source
	answer := dev.Recall(question)
	earlier, due := isDue(answer, cost)
	if due || !mayStandIn {
		if answer != inUse {
			dev.Remember(question, inUse)
		}
		p.Device.lastInUse.Store(&programs[0])
		return nil
	}
	k := &newKernel{device: dev, question: question, cost: cost, earlier: earlier, began: time.Now()}
	k.build = sync.OnceFunc(func() {
		k.begun.Store(true)
		go func() {
			_ = backend.Build(p.Device.life, dev, programs) // the first batch meets any error again
			if p.Device.life.Err() == nil {
				dev.Remember(question, inUse)
				k.ended.Store(true)
			}
		}()
	})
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
	if expected > s.cost.Seconds() {
		s.build()
	}
}

// close tells later runs how long Go has stood in.
func (s *standIn) close() {
	if s.done.Load() > 0 && !s.ended.Load() {
		s.device.Remember(s.question, (s.earlier + time.Since(s.began)).String())
	}
}
