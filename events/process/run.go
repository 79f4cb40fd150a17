package process

import (
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/internal/simulated/timeline"
)

const (
	mostSteps     = 20_000_000 // calls of this package at one instant
	mostProcesses = 1_000_000  // at once; each that waits has a stack of some kilobytes
)

const onlyLook = "process: a function that is watched or waited for may only look at the model"

// run is the state of one call of Run.
type run struct {
	now, end       float64
	current        *Process // nil between processes, and once the run is over
	over, returned bool     // while its processes are unwound, and from then on
	steps          int      // at this instant

	calendar    heap     // of those that wait for a time, by its bits
	first, last *Process // those that are due now, in order
	turns       uint64   // events scheduled so far
	conditions  line[func() bool]

	made, alive int
	unborn      []Process // allocated together
	resources   int
	spareUnits  *unit
	tracer      *timeline.Trace

	watches, sampled []*watch // all, and those with a function
	span             timeline.Span
	period           int
	calmUntil        float64 // before this time the watches need nothing when the clock moves
	periodEnd        float64

	crew
}

// Run simulates from time 0 until end, or until nothing is left to happen, starting with one
// process. What is due at end itself does not happen, and end may be [Forever].
//
// Tallies ignore the time before warmup. A warmup over 0 also says that the model is meant to
// reach a steady state, so a mean that still drifts after it gets a doubt.
//
// Processes that are still waiting at the end are unwound. Their deferred calls run, but what
// these do through this package has no effect. Run panics if a process has panicked, or if
// some are stuck on each other's resources.
func Run(warmup, end float64, root func(me *Process)) {
	if !(warmup >= 0 && warmup < end) {
		refuse("the warm-up must be 0 or more and the end after it, not %v and %v", warmup, end)
	}
	if root == nil {
		panic("process: Run needs a function, not nil")
	}
	r := &run{end: min(end, Forever), span: timeline.Span{Warmup: warmup}, tracer: timeline.Tracing.Load()}
	if end < Forever {
		r.span.End = end
	}
	r.periodEnd = r.span.Start(1)
	r.moveTo(0)
	r.start(root)
	r.perform()
}

func refuse(format string, args ...any) { panic("process: " + fmt.Sprintf(format, args...)) }

// admit checks that me is the process that is running in r. It is false once the run is over.
func (r *run) admit(me *Process) bool {
	r.steps++
	return me == r.current && r.steps < mostSteps || r.object(me)
}

// object is the rare part of admit.
func (r *run) object(me *Process) bool {
	switch {
	case me == nil:
		panic("process: me is nil")
	case me.run != r || r.returned:
		panic("process: this belongs to another Run; use processes, resources and stores only inside the Run that made them")
	case r.over:
		return false
	case r.current == nil:
		panic(onlyLook)
	case me != r.current:
		refuse("process %d uses the me of process %d; name the parameter of each process's function me, so that it hides the outer one",
			r.current.number, me.number)
	}
	refuse("events never end at time %v, where there have been %d; let time pass in every loop", r.now, mostSteps)
	return false
}

// step is admit for a call that takes no process.
func (r *run) step() {
	if r.current == nil {
		panic(onlyLook)
	}
	r.admit(r.current)
}

// start makes a process, which is due at once.
func (r *run) start(body func(*Process)) *Process {
	if len(r.unborn) == 0 {
		r.unborn = make([]Process, min(4+r.made, 64))
	}
	p := &r.unborn[0]
	r.unborn = r.unborn[1:]
	r.made++
	r.alive++
	if r.alive > mostProcesses {
		refuse("there are over %d processes at once, at time %v; look for a queue that grows without end, or a loop that never waits", mostProcesses, r.now)
	}
	p.run, p.body, p.number = r, body, r.made
	r.makeDue(p)
	return p
}

func (r *run) makeDue(p *Process) {
	r.turns++
	p.turn = r.turns
	if r.first == nil {
		r.first = p
	} else {
		r.last.next = p
	}
	r.last = p
}

// wake ends a process's pause before its time. It goes on after those that are due already.
func (r *run) wake(p *Process) {
	r.calendar.remove(p)
	p.woken, p.asleep = true, false
	r.makeDue(p)
}

// pause lets others run until some time has passed, or until one of them wakes me. After a switch the
// processor mispredicts every return, so the switch is written out here and in Wait, as few calls deep as can be.
func (me *Process) pause(time float64) (woken bool) {
	if s := me.suspend(time); s != nil && s.pulled {
		s.next()
	} else if s != nil {
		s.yield(struct{}{})
	}
	return me.resume()
}

// suspend returns the seat to switch to, or nil if me is next itself.
func (me *Process) suspend(time float64) *seat {
	r := me.run
	if r.over {
		unwind()
	}
	me.woken = false
	if next := r.pickAfter(me, time); next != me {
		return r.takeSeatOf(r.workerOf(next))
	}
	return nil
}

func (me *Process) resume() (woken bool) {
	if me.run.over {
		unwind()
	}
	return me.woken
}

// pickAfter schedules the end of a pause, and picks the next process.
func (r *run) pickAfter(me *Process, time float64) *Process {
	if time >= Forever {
		return r.pick()
	}
	r.turns++
	e, timed := entry{timeKey(r.now + time), r.turns, me}, r.calendar.entries
	soonest := e.key
	if len(timed) > 0 {
		soonest = min(soonest, timed[0].key)
	}
	next := math.Float64frombits(soonest)
	if r.first != nil || r.conditions.first != nil || next == r.now || next >= r.end {
		r.calendar.push(e)
		return r.pick()
	}
	// Most often the clock just moves on, and if me is next the calendar is spared.
	r.current = nil
	r.moveTo(next)
	r.current = me
	if len(timed) > 0 && timed[0].key == soonest {
		r.current = r.calendar.pop()
		r.calendar.push(e)
	}
	return r.current
}

// timeKey orders times as integers. That holds for those that are not negative, and no sum with the time now is -0.
func timeKey(time float64) uint64 { return math.Float64bits(time) }

// pick moves the clock to the next event and makes its process the current one. It is nil at the end.
func (r *run) pick() *Process {
	p, timed := r.first, r.calendar.entries
	if len(timed) > 0 && timed[0].key == timeKey(r.now) && (p == nil || timed[0].turn < p.turn) {
		p = r.calendar.pop()
	} else if p != nil {
		r.first, p.next = p.next, nil
	} else {
		p = r.advance()
	}
	r.current = p
	return p
}

// advance is pick when nothing is due at this instant.
func (r *run) advance() *Process {
	r.current = nil
	for w := r.conditions.first; w != nil; w = w.next {
		if w.wish() {
			r.calendar.remove(w.process)
			w.process.woken = true
			return w.process
		}
	}
	if len(r.calendar.entries) > 0 {
		if time := math.Float64frombits(r.calendar.entries[0].key); time < r.end {
			r.moveTo(time)
			return r.calendar.pop()
		}
	}
	if r.end < Forever {
		r.moveTo(r.end)
	}
	r.flushWatches()
	return nil
}

// finish ends the current process, whose function has returned.
func (r *run) finish(p *Process) {
	if r.tracer != nil {
		r.traceBody(p, "ends")
	}
	p.body, p.worker = nil, nil
	r.alive--
	if p.ending != nil {
		p.ending.wakeAll()
	}
}
