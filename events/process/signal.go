package process

// Signal wakes all the processes that wait for it. It can be fired again and again.
type Signal struct {
	run     *run
	waiting line[struct{}]
}

// NewSignal returns a signal that nobody waits for.
func (me *Process) NewSignal() *Signal { return &Signal{run: me.run} }

// Wait waits for the next [Signal.Fire], and is false if patience ends first.
func (s *Signal) Wait(me *Process, patience float64) bool {
	s.run.admit(me)
	checkTime("patience", patience)
	if s.run.tracer != nil {
		s.run.trace(me, "waits for a signal")
	}
	_, fired := s.waiting.wait(me, struct{}{}, patience)
	return me.traceEnd(fired)
}

// Fire wakes those who wait now, in the order in which they came.
func (s *Signal) Fire() {
	r := s.run
	if r.over {
		return
	}
	r.step()
	if r.tracer != nil {
		r.trace(r.current, "fires a signal")
	}
	s.wakeAll()
}

func (s *Signal) wakeAll() {
	for s.waiting.first != nil {
		s.waiting.serve(s.waiting.first)
	}
}

// WaitFor waits until another process has ended, and is false if patience ends first.
func (me *Process) WaitFor(other *Process, patience float64) bool {
	r := other.run
	if !r.admit(me) {
		unwind()
	}
	checkTime("patience", patience)
	switch {
	case other == me:
		panic("process: a process cannot wait for its own end")
	case other.Ended():
		return true
	case other.ending == nil:
		other.ending = me.NewSignal()
	}
	if r.tracer != nil {
		r.trace(me, "waits for process %d", other.number)
	}
	if patience >= Forever {
		me.worker.awaited = other
	}
	_, ended := other.ending.waiting.wait(me, struct{}{}, patience)
	me.worker.awaited = nil
	return me.traceEnd(ended)
}

// WaitUntil waits until a condition holds, and is false if patience ends first. The condition
// is tried at once, and then whenever nothing else is due at an instant. That takes time for each
// process that waits, so thousands should wait for a [Signal]. It may only look at the model.
func (me *Process) WaitUntil(condition func() bool, patience float64) bool {
	r := me.run
	r.admit(me)
	checkTime("patience", patience)
	if condition() {
		return true
	}
	if r.tracer != nil {
		r.trace(me, "waits for a condition")
	}
	_, met := r.conditions.wait(me, condition, patience)
	return me.traceEnd(met || condition())
}
