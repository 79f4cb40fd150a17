package cli

import (
	"context"
	"io"
	"time"
)

// lastWords is how long output goes on after a signal: enough for what an
// interrupted study has finished, but not for a flood or a reader that has stopped.
const lastWords = time.Second

// interruptible is a writer that gives up soon after its context ends. Put a
// bufio.Writer in front, since a write that is given up keeps its bytes.
type interruptible struct {
	ctx      context.Context
	to       io.Writer
	deadline time.Time
}

func (w *interruptible) Write(p []byte) (int, error) {
	if !w.deadline.IsZero() && time.Now().After(w.deadline) {
		return 0, context.Cause(w.ctx)
	}
	var n int
	written := make(chan error, 1)
	go func() {
		var err error
		n, err = w.to.Write(p)
		written <- err
	}()
	if w.ctx.Err() == nil {
		select {
		case err := <-written:
			return n, err
		case <-w.ctx.Done():
		}
	}
	if w.deadline.IsZero() {
		w.deadline = time.Now().Add(lastWords)
	}
	select {
	case err := <-written:
		return n, err
	case <-time.After(time.Until(w.deadline)):
		return 0, context.Cause(w.ctx)
	}
}
