package device

import (
	"cmp"
	"context"
	"sync/atomic"
	"time"
)

// Clock stands for one user of a device, and tells its time there from that of the others.
type Clock struct {
	// Overdue, if set, is called when one of the user's jobs has run for long.
	Overdue func()

	stopped atomic.Bool

	// Guarded by the device's lock.
	queue    chan struct{} // held by its one job that has or awaits a turn
	excluded time.Duration // of the device's busy time, that in which it did not wait
	aside    bool
	waited   time.Duration // until its job was set aside
}

// Stop says that no more jobs will come, so that the user's programs can be freed.
func (c *Clock) Stop() { c.stopped.Store(true) }

// turn is one job's hold on a worker.
type turn struct {
	device   *Device
	clock    *Clock
	worker   *process // nil until started, and after a crash
	releases []uint64
	late     bool
}

func (d *Device) takeTurn(ctx context.Context, clock *Clock) (*turn, error) {
	t := &turn{device: d, clock: cmp.Or(clock, new(Clock))}
	d.mu.Lock()
	if t.clock.queue == nil {
		t.clock.queue = make(chan struct{}, 1)
	}
	d.mu.Unlock()
	if err := d.take(ctx, t.clock.queue); err != nil {
		return nil, err
	}
	d.waiting.Add(1)
	defer d.waiting.Add(-1)
	if err := d.take(ctx, d.turn); err != nil {
		<-t.clock.queue
		return nil, err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.running, d.since = t.clock, time.Now()
	t.worker, t.releases, d.worker, d.releases = d.worker, d.releases, nil, nil
	d.turns.Add(1)
	return t, nil
}

func (d *Device) take(ctx context.Context, token chan struct{}) error {
	select {
	case token <- struct{}{}:
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	err := cmp.Or(context.Cause(ctx), context.Cause(d.closed))
	if err != nil {
		<-token
	}
	return err
}

// pass lets the next job begin. It needs the lock.
func (t *turn) pass() {
	d, spent := t.device, time.Since(t.device.since)
	d.busy, t.clock.excluded, d.running = d.busy+spent, t.clock.excluded+spent, nil
	<-d.turn
}

func (t *turn) overdue() {
	if !t.late && t.clock.Overdue != nil {
		t.clock.Overdue()
	}
	t.late = true
	d := t.device
	d.mu.Lock()
	defer d.mu.Unlock()
	if !t.clock.aside && d.waiting.Load() > 0 && d.setAside.Load() < mostSetAside {
		d.setAside.Add(1)
		t.clock.waited, t.clock.aside = d.busyWithOthers(t.clock), true
		t.pass()
	}
}

// outwaitOthers waits for the jobs that were set aside, since a GPU may allow only
// one context. It reports whether there were any, and so whether to try again.
func (t *turn) outwaitOthers(ctx context.Context) (waited bool) {
	for ; !t.clock.aside && t.device.setAside.Load() > 0 && ctx.Err() == nil; waited = true {
		time.Sleep(50 * time.Millisecond)
	}
	return waited
}

func (t *turn) end() {
	d, c := t.device, t.clock
	if c.aside && t.worker != nil {
		t.worker.stop()
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if c.aside {
		c.aside = false
		c.excluded += d.busyWithOthers(c) - c.waited
		d.setAside.Add(-1)
	} else {
		d.worker = t.worker
		t.pass()
	}
	<-c.queue
	d.turns.Done()
}

// BusyWithOthers is how long the jobs of others have kept the device from this clock's user.
func (d *Device) BusyWithOthers(clock *Clock) time.Duration {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.busyWithOthers(clock)
}

func (d *Device) busyWithOthers(clock *Clock) time.Duration {
	if clock.aside {
		return clock.waited
	}
	others := d.busy - clock.excluded
	if d.running != nil && d.running != clock {
		others += time.Since(d.since)
	}
	return others
}
