// Package process lets a discrete-event model tell the story of each customer as
// a function, which waits for time to pass, for a [Resource], a [Store], a [Level]
// or a [Signal].
//
//	process.Run(warmup, end, func(me *process.Process) {
//		teller := me.NewResource(1)
//		for {
//			me.Wait(draw.Exponential(s.Arrival, 0.9))
//			me.Go(func(me *process.Process) {
//				came := me.Now()
//				teller.Take(me, 0)
//				me.Observe(&out.Wait, me.Now()-came)
//				me.Wait(draw.Exponential(s.Service, 1))
//				teller.Release(me)
//			})
//		}
//	})
//
// Only one process runs at a time, until it must wait, so processes share variables freely.
// Events at one instant go in the order in which they were scheduled. Misuse panics, which
// fails the run and names the model's line and the replication. Such a model runs on the Go
// back end. docs/processes.md is the guide.
package process

import (
	"fmt"
	"math"
)

// Forever, or +Inf, is a time or a patience that never ends.
const Forever = math.MaxFloat64

// Process is one story in a run. Its function is given it, by custom as me, and only
// that function may wait or observe with it. Others may interrupt it and wait for it.
type Process struct {
	run    *run
	body   func(*Process) // nil once it has ended
	worker *worker        // nil until it starts
	next   *Process       // among those that are due
	held   *unit
	ending *Signal  // made for the first that waits for it
	turn   uint64   // the order in which it became due
	number int      // counts the run's processes from 1
	places [2]int32 // in the calendar and in a resource's line, from 1; 0 if it is not there

	sleeping bool // in Wait, until it goes on
	asleep   bool // in Wait, and not yet due
	woken    bool // by another process, and not by the clock
	evicted  bool // it lost a unit outside Wait, so its next Wait is cut short
}

// Now is the simulated time.
func (me *Process) Now() float64 { return me.run.now }

// Go makes a process. It starts at this instant, once me waits or ends.
func (me *Process) Go(body func(me *Process)) *Process {
	r := me.run
	r.admit(me)
	if body == nil {
		panic("process: Go needs a function, not nil")
	}
	p := r.start(body)
	if r.tracer != nil {
		r.trace(me, "makes process %d", p.number)
	}
	return p
}

// Wait lets some time pass. It returns how much of it is left, which is 0 unless
// the process was interrupted or pre-empted.
func (me *Process) Wait(time float64) (left float64) {
	r := me.run
	r.admit(me)
	checkTime("wait", time)
	if me.evicted {
		me.evicted = false
		return time
	}
	if r.tracer != nil {
		r.trace(me, "waits for %.6g", time)
	}
	start := r.now
	me.sleeping, me.asleep = true, true
	if s := me.suspend(time); s != nil && s.pulled { // as in pause
		s.next()
	} else if s != nil {
		s.yield(struct{}{})
	}
	woken := me.resume()
	me.sleeping, me.asleep = false, false
	if woken && r.now == start {
		left = time
	} else if woken {
		left = (start + time) - r.now
	}
	if r.tracer != nil {
		r.trace(me, "goes on%s", either(left > 0, fmt.Sprintf(", with %.6g left", left), ""))
	}
	return left
}

// Interrupt cuts short the [Process.Wait] that p is in. It does nothing if p waits for
// anything else, has not started or has ended.
func (p *Process) Interrupt() {
	r := p.run
	if r.over {
		return
	}
	r.step()
	if r.tracer != nil {
		r.trace(r.current, "interrupts process %d", p.number)
	}
	if p.asleep {
		r.wake(p)
	}
}

// Ended reports whether p's function has returned.
func (p *Process) Ended() bool { return p.body == nil }

func checkTime(what string, time float64) {
	if !(time >= 0) {
		refuse("a %s must be 0 or more, not %v", what, time)
	}
}
