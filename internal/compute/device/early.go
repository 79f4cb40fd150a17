package device

import (
	"io"
	"sync/atomic"
)

// early is a worker that was started before anyone asked for it.
var early atomic.Pointer[earlyWorker]

type earlyWorker struct {
	*process
	printf atomic.Pointer[io.Writer]
}

func (e *earlyWorker) Write(text []byte) (int, error) {
	if to := e.printf.Load(); to != nil && *to != nil {
		return (*to).Write(text)
	}
	return len(text), nil
}

// StartEarly starts a worker with the default options, for the first [Open] to take over.
// Loading a driver is most of a short run. The caller must call [StopEarly] before it exits.
func StartEarly() {
	e := new(earlyWorker)
	if p, err := spawn(Options{Printf: e}); err == nil { // Open will meet any error again
		e.process = p
		early.Store(e)
	}
}

// StopEarly ends that worker, unless it has been taken over.
func StopEarly() {
	if e := early.Swap(nil); e != nil {
		e.stop()
	}
}

// takeEarly returns the early worker, if there is one and it has these options.
func takeEarly(options Options) *process {
	if options.Threads != 0 || options.Env != nil {
		StopEarly()
	}
	e := early.Swap(nil)
	if e == nil {
		return nil
	}
	e.printf.Store(&options.Printf)
	return e.process
}
