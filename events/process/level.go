package process

import "math"

// Level is an amount of something, such as fuel in a tank, that processes fill and drain.
// Those who fill wait in one line and those who drain in another, each in order of arrival.
type Level struct {
	run               *run
	amount, capacity  float64
	fillers, drainers line[float64] // each wishes for a change in the amount
}

// NewLevel returns a level that starts with some amount. Its capacity may be +Inf.
func (me *Process) NewLevel(amount, capacity float64) *Level {
	l := &Level{run: me.run, amount: amount, capacity: capacity}
	l.check(amount)
	return l
}

func (l *Level) check(amount float64) {
	if !(amount >= 0 && amount <= l.capacity) || math.IsInf(amount, 1) {
		refuse("an amount must be finite, and from 0 to the level's capacity of %v, not %v", l.capacity, amount)
	}
}

// Amount is what the level holds.
func (l *Level) Amount() float64 { return l.amount }

// Fill waits until there is room for a whole amount, and adds it. It is false if patience ends first.
func (l *Level) Fill(me *Process, amount, patience float64) bool {
	l.check(amount)
	return l.change(me, &l.fillers, amount, patience)
}

// Drain waits until a whole amount is there, and takes it. It is false if patience ends first.
func (l *Level) Drain(me *Process, amount, patience float64) bool {
	l.check(amount)
	return l.change(me, &l.drainers, -amount, patience)
}

func (l *Level) change(me *Process, queue *line[float64], by, patience float64) bool {
	r := l.run
	if !r.admit(me) {
		unwind()
	}
	checkTime("patience", patience)
	done := queue.first == nil && l.apply(by)
	if !done {
		if r.tracer != nil {
			r.trace(me, "waits to change a level by %+.6g", by)
		}
		_, done = queue.wait(me, by, patience)
	}
	if r.tracer != nil {
		r.trace(me, "%s a level by %+.6g", either(done, "changes", "gives up changing"), by)
	}
	for l.serve(&l.drainers) || l.serve(&l.fillers) { // one who gives up may have held up others too
	}
	return done
}

// serve lets the first in a line go on, if it can.
func (l *Level) serve(queue *line[float64]) bool {
	served := queue.first != nil && l.apply(queue.first.wish)
	if served {
		queue.serve(queue.first)
	}
	return served
}

// apply makes a change if it fits, apart from rounding: three times 0.1 can be drained from 0.3.
func (l *Level) apply(by float64) bool {
	after, slack := l.amount+by, float64(1e-12*math.Abs(by))
	fits := after >= -slack && after <= l.capacity+slack
	if fits {
		l.amount = min(max(after, 0), l.capacity)
	}
	return fits
}
