package process

import (
	"iter"
	"runtime"

	"github.com/tirage-sim/tirage/internal/simulated/origin"
)

// Switching between goroutines is most of what a process costs, so there is no scheduler
// to go through: a process that must wait picks the next one, and switches straight to it.
//
// A seat is the coroutine of an iter.Pull, in which one goroutine is always parked. By calling
// next and yield in turn, whoever is running changes places with the one in the seat.
type seat struct {
	next   func() (struct{}, bool)
	yield  func(struct{}) bool
	pulled bool
}

// A worker is a goroutine that runs one process after another.
type worker struct {
	seat          *seat    // where it is parked
	home          seat     // that of its own iter.Pull, whose occupant goes on when it exits
	process       *Process // nil while it is idle
	retired, gone bool

	// What its process waits for without a time limit.
	wanted  *Resource
	awaited *Process
}

// crew is the goroutines of a run.
type crew struct {
	caller        worker // of Run
	running       *worker
	workers, idle []*worker
	failure       *origin.Panic
	stuck         *knot
}

// takeSeatOf makes a worker the running one. The switch must follow: by next if the seat is pulled, or else by yield.
func (c *crew) takeSeatOf(w *worker) *seat {
	s := w.seat
	c.running.seat, c.running, s.pulled = s, w, !s.pulled
	return s
}

func (c *crew) switchTo(w *worker) {
	if s := c.takeSeatOf(w); s.pulled {
		s.next()
	} else {
		s.yield(struct{}{})
	}
}

// unwind ends a process after the run. Unlike a panic, that cannot be recovered.
func unwind() { runtime.Goexit() }

// workerOf returns the worker of a process, or the caller of Run for nil.
func (r *run) workerOf(p *Process) *worker {
	if p != nil && p.worker != nil {
		return p.worker
	}
	return r.assign(p)
}

// assign gives a worker to a process that is about to start.
func (r *run) assign(p *Process) *worker {
	if p == nil {
		return &r.caller
	}
	if last := len(r.idle) - 1; last >= 0 {
		p.worker, r.idle = r.idle[last], r.idle[:last]
	} else {
		p.worker = r.hire()
	}
	p.worker.process = p
	return p.worker
}

func (r *run) hire() *worker {
	w := &worker{}
	w.seat = &w.home
	w.home.next, _ = iter.Pull(func(yield func(struct{}) bool) {
		w.home.yield = yield
		defer r.leave(w)
		defer r.retire(w)
		r.work(w)
	})
	r.workers = append(r.workers, w)
	return w
}

func (r *run) work(w *worker) {
	for !r.over {
		p := w.process
		if r.tracer != nil {
			r.traceBody(p, "starts")
		}
		p.body(p)
		r.finish(p)
		if next := r.pick(); next != nil && next.worker == nil {
			w.process, next.worker = next, w
		} else {
			w.process, r.idle = nil, append(r.idle, w)
			r.switchTo(r.workerOf(next))
		}
	}
}

// perform runs the processes, and then ends all their goroutines.
func (r *run) perform() {
	r.running = &r.caller
	r.switchTo(r.workerOf(r.pick()))
	if !r.over {
		r.over, r.stuck = true, r.findKnot()
	}
	for _, w := range r.workers {
		if !w.retired {
			r.switchTo(w)
		}
	}
	for _, w := range r.workers {
		if !w.gone {
			r.dismiss(w)
		}
	}
	r.returned = true
	if r.stuck != nil {
		panic(r.stuck.failure(r.now))
	} else if r.failure != nil {
		panic(r.failure)
	}
}

// retire is deferred by a worker. It notes why the model's code has left the stack, and waits for that of all others to leave too.
func (r *run) retire(w *worker) {
	cause := recover()
	if cause == nil && !r.over {
		cause = "process: runtime.Goexit cannot end a process; return from its function"
	}
	if cause != nil && r.failure == nil {
		r.failure = origin.Of(cause)
	}
	r.stuck.locate(w.process)
	r.over, r.current, w.retired = true, nil, true
	r.switchTo(&r.caller)
}

// A worker that exits frees the one in its home seat, which exits in its turn, until the caller of Run is freed. iter.Pull passes
// a Goexit on to whoever is freed, and the caller must be spared that. So the last worker turns it into a panic, which dismiss recovers.
type dismissed struct{}

func (r *run) leave(w *worker) {
	w.gone = true
	if r.caller.seat == &w.home {
		panic(dismissed{})
	}
}

func (r *run) dismiss(w *worker) {
	defer func() { _ = recover() }()
	r.running = &r.caller
	r.switchTo(w)
}
