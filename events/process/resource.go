package process

import "github.com/tirage-sim/tirage/framework/model"

// Resource is some like units, such as tellers or beds, that processes take and release.
// A process may hold several. One that ends without releasing its unit keeps it for good.
type Resource struct {
	run                    *run
	capacity, busy, number int
	largest                int // capacity so far
	line                   heap
	holders                *unit // the latest first
	ofBusy, ofWaiting      []*watch
}

// A unit is what one Take gives. It is in a list of its resource, and in one of its holder.
type unit struct {
	resource       *Resource
	holder         *Process
	rank           uint64
	lost           bool // to pre-emption; then only its holder lists it
	previous, next *unit
	nextHeld       *unit
}

// NewResource returns a resource of 0 or more units.
func (me *Process) NewResource(capacity int) *Resource {
	checkCapacity(capacity)
	me.run.resources++
	return &Resource{run: me.run, capacity: capacity, largest: capacity, number: me.run.resources, line: heap{kind: inLine}}
}

func checkCapacity(capacity int) {
	if capacity < 0 {
		refuse("a capacity must be 0 or more, not %d", capacity)
	}
}

// Busy is the number of units that are held.
func (r *Resource) Busy() int { return r.busy }

// Waiting is the number of processes in line.
func (r *Resource) Waiting() int { return len(r.line.entries) }

// Take waits for a unit. Lower priorities go first, and equal ones in order of arrival.
func (r *Resource) Take(me *Process, priority int) { r.TakeWithin(me, priority, Forever) }

// TakeWithin is [Resource.Take], but leaves the line and is false if patience ends first.
func (r *Resource) TakeWithin(me *Process, priority int, patience float64) bool {
	run := r.run
	if !run.admit(me) {
		unwind()
	}
	checkTime("patience", patience)
	if r.busy < r.capacity {
		r.give(me, rankOf(priority))
		r.changed()
		if run.tracer != nil {
			run.trace(me, "takes resource %d", r.number)
		}
		return true
	}
	if run.tracer != nil {
		run.trace(me, "waits for resource %d", r.number)
	}
	run.turns++
	r.line.push(entry{rankOf(priority), run.turns, me})
	r.changed()
	if patience >= Forever {
		me.worker.wanted = r
	}
	served := me.pause(patience)
	if !served {
		r.line.remove(me)
		r.changed()
	}
	if run.tracer != nil {
		run.trace(me, "%s resource %d", either(served, "takes", "gives up on"), r.number)
	}
	return served
}

// rankOf keeps the order of priorities.
func rankOf(priority int) uint64 { return uint64(priority) + 1<<63 }

// Preempt is [Resource.Take], but if no unit is free it takes that of the holder with the highest
// number over priority; of several, the latest. That cuts short the holder's [Process.Wait],
// or its next if it is not in one. The holder still calls Release, so work resumes like this:
//
//	for left := work; left > 0; {
//		machine.Preempt(me, priority)
//		left = me.Wait(left)
//		machine.Release(me)
//	}
func (r *Resource) Preempt(me *Process, priority int) {
	run := r.run
	if !run.admit(me) {
		unwind()
	}
	var weakest *unit
	for u, rank := r.holders, rankOf(priority); u != nil && r.busy >= r.capacity; u = u.next {
		if u.rank > rank && u.holder != me {
			weakest, rank = u, u.rank
		}
	}
	if weakest == nil {
		r.Take(me, priority)
		return
	}
	r.free(weakest)
	r.give(me, rankOf(priority))
	loser := weakest.holder
	weakest.lost, loser.evicted = true, !loser.sleeping
	if loser.asleep {
		run.wake(loser)
	}
	if run.tracer != nil {
		run.trace(me, "takes resource %d from process %d", r.number, loser.number)
	}
}

// Release gives back a unit that me has taken. The first in line has it from this instant.
func (r *Resource) Release(me *Process) {
	run := r.run
	if !run.admit(me) {
		return
	}
	link := &me.held
	for *link != nil && (*link).resource != r {
		link = &(*link).nextHeld
	}
	u := *link
	if u == nil {
		refuse("process %d releases a resource that it does not hold; release once for each Take, and not after a TakeWithin that was false", me.number)
	}
	*link = u.nextHeld
	if u.lost {
		me.evicted = me.evicted && me.hasLost()
	} else {
		r.free(u)
	}
	u.nextHeld, run.spareUnits = run.spareUnits, u
	if run.tracer != nil {
		run.trace(me, "releases resource %d", r.number)
	}
	r.serve()
}

func (p *Process) hasLost() bool {
	u := p.held
	for u != nil && !u.lost {
		u = u.nextHeld
	}
	return u != nil
}

// SetCapacity changes the number of units, as at a change of shift. Those who hold a unit keep it.
func (r *Resource) SetCapacity(n int) {
	run := r.run
	if run.over {
		return
	}
	run.step()
	checkCapacity(n)
	r.capacity, r.largest = n, max(r.largest, n)
	if run.tracer != nil {
		run.trace(run.current, "sets resource %d to %d units", r.number, n)
	}
	r.serve()
}

// Watch weighs [Resource.Busy] and [Resource.Waiting] by time, from the warm-up to the end. Either tally may be nil.
func (r *Resource) Watch(busy, waiting *model.Tally) {
	if r.run.over {
		return
	}
	if busy != nil {
		r.ofBusy = append(r.ofBusy, r.run.watch(&watch{tally: busy}))
	}
	if waiting != nil {
		r.ofWaiting = append(r.ofWaiting, r.run.watch(&watch{tally: waiting}))
	}
	r.changed()
}

func (r *Resource) changed() {
	for _, w := range r.ofBusy {
		w.set(r.run, float64(r.busy))
	}
	for _, w := range r.ofWaiting {
		w.set(r.run, float64(r.Waiting()))
	}
}

// serve gives the free units to those in line.
func (r *Resource) serve() {
	for r.busy < r.capacity && r.Waiting() > 0 {
		rank := r.line.entries[0].key
		p := r.line.pop()
		p.worker.wanted = nil
		r.give(p, rank)
		r.run.wake(p)
	}
	r.changed()
}

func (r *Resource) give(p *Process, rank uint64) {
	u := r.run.spareUnits
	if u == nil {
		u = new(unit)
	}
	r.run.spareUnits = u.nextHeld
	u.resource, u.holder, u.rank, u.lost = r, p, rank, false
	u.previous, u.next, u.nextHeld = nil, r.holders, p.held
	if u.next != nil {
		u.next.previous = u
	}
	r.holders, p.held = u, u
	r.busy++
}

func (r *Resource) free(u *unit) {
	if u.previous == nil {
		r.holders = u.next
	} else {
		u.previous.next = u.next
	}
	if u.next != nil {
		u.next.previous = u.previous
	}
	r.busy--
}
