package process

import (
	"fmt"

	"github.com/tirage-sim/tirage/internal/simulated/origin"
)

// trace writes an event for `tirage inspect --trace`. Callers ask for the tracer first, to spare the arguments.
func (r *run) trace(p *Process, format string, args ...any) {
	r.write(p, origin.Line(), fmt.Sprintf(format, args...))
}

// traceBody is for the start and the end of a process, whose line is the first of its function.
func (r *run) traceBody(p *Process, what string) {
	r.write(p, origin.LineOf(p.body), what)
}

func (r *run) write(p *Process, line, what string) {
	if r.over || !r.tracer.Event(r.now, p.number, line, what) {
		r.tracer = nil
	}
}

// traceEnd tells how a wait has ended, and passes that on.
func (me *Process) traceEnd(served bool) bool {
	if r := me.run; r.tracer != nil {
		r.trace(me, "%s", either(served, "goes on", "gives up"))
	}
	return served
}

func either(condition bool, ifSo, ifNot string) string {
	if condition {
		return ifSo
	}
	return ifNot
}
