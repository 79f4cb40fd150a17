package study

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/tirage-sim/tirage/internal/notice"
)

// keepShowing tells the host's watcher, if it has one, what the jobs are doing.
func (r *run) keepShowing(ctx context.Context) (stop func()) {
	watcher := r.Placer.Notices.Watcher()
	if watcher == nil {
		return func() {}
	}
	ctx, cancel := context.WithCancel(ctx)
	stopRepeating := repeat(200*time.Millisecond, func() {
		var all []notice.Activity
		for _, j := range r.jobs {
			if !j.over.Load() {
				all = append(all, r.activity(ctx, j, all == nil))
			}
		}
		watcher.Show(all)
	})
	return func() {
		cancel()
		stopRepeating()
		watcher.Show(nil)
	}
}

func (r *run) activity(ctx context.Context, j *job, withEstimate bool) notice.Activity {
	a := notice.Activity{Stage: "preparing"}
	if j.ready.Load() {
		a = j.driver.Load().Show(ctx, withEstimate)
	} else if entry, _ := r.Models.Registry.Find(j.given.Model); entry.GoSource != "" {
		a.Stage = "building"
	}
	a.Name = cmp.Or(j.given.Name, j.given.Model)
	return a
}

func (r *run) keepReporting() (stop func()) {
	if r.options.Progress == nil {
		return func() {}
	}
	return repeat(100*time.Millisecond, func() {
		var done, total float64
		for _, j := range r.jobs {
			if j.ready.Load() {
				its, all := j.driver.Load().Progress()
				if j.over.Load() {
					all = its
				}
				done, total = done+its, total+all
			}
		}
		r.callbacks.Lock()
		defer r.callbacks.Unlock()
		r.options.Progress(done, total)
	})
}

// repeat calls f after every pause until stop is called. A slow f lengthens the
// pauses, so that it takes at most a tenth of the time.
func repeat(pause time.Duration, f func()) (stop func()) {
	stopped := make(chan struct{})
	var running sync.WaitGroup
	running.Go(func() {
		for wait := pause; ; {
			select {
			case <-stopped:
				return
			case <-time.After(wait):
			}
			start := time.Now()
			f()
			wait = max(pause, 9*time.Since(start))
		}
	})
	return func() {
		close(stopped)
		running.Wait()
	}
}
