package device

import (
	"context"
	"errors"
	"time"
)

// mostSetAside limits the workers that are left to jobs which may never end.
const mostSetAside = 8

// Run waits for the job's turn and runs it. A job that is overdue while others
// wait keeps its worker but loses its turn, so that they go on in a new one.
func (d *Device) Run(ctx context.Context, job Job) (Output, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer context.AfterFunc(d.closed, func() { cancel(errClosed) })()
	t, err := d.takeTurn(ctx, job.Clock)
	if err != nil {
		return Output{}, err
	}
	defer t.end()
	for {
		if t.worker == nil {
			if t.worker, err = start(ctx, d.options); err != nil {
				return Output{}, err
			}
		}
		p := t.worker
		finished, watched := make(chan struct{}), make(chan error)
		go func() { watched <- t.watch(ctx, finished) }()
		out, err := p.run(d.Index, job, t.releases)
		close(finished)
		killed := <-watched
		// After an error of the driver, the specification promises nothing of the context.
		if killed == nil && !errors.Is(err, errBroken) && !errors.As(err, new(driverError)) {
			return out, err
		}
		p.stop()
		t.worker = nil
		switch {
		case killed != nil:
			return Output{}, killed
		case len(p.users) > 1:
			// Another user's kernel may have written over the driver's memory, so only
			// a worker that this user had alone proves the job guilty.
		case errors.Is(err, errBroken):
			return Output{}, p.crash()
		case !t.outwaitOthers(ctx):
			return Output{}, err
		}
	}
}

// watch kills the worker if the job is no longer wanted, and says why.
func (t *turn) watch(ctx context.Context, finished <-chan struct{}) error {
	tick := time.NewTicker(time.Second / 2)
	defer tick.Stop()
	for ctx.Err() == nil {
		select {
		case <-finished:
			return nil
		case <-ctx.Done():
		case <-tick.C:
			if due := t.worker.due.Load(); due != nil && time.Now().After(*due) {
				t.overdue()
			}
		}
	}
	// A job about to end is worth a short wait: the context survives.
	select {
	case <-finished:
		return nil
	case <-t.device.closed.Done():
	case <-time.After(200 * time.Millisecond):
	}
	t.worker.Stop()
	return context.Cause(ctx)
}
