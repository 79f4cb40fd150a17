package framework

import (
	"cmp"
	"context"
	"time"

	"github.com/tirage-sim/tirage/internal/notice"
)

// keepShowing tells the host's watcher, if it has one, what the jobs are doing.
func (h *Host) keepShowing(ctx context.Context, jobs []*job) (stop func()) {
	watcher := h.notices.Watcher()
	if watcher == nil {
		return func() {}
	}
	ctx, cancel := context.WithCancel(ctx)
	stopRepeating := repeat(200*time.Millisecond, func() {
		var all []notice.Activity
		for _, j := range jobs {
			if !j.over.Load() {
				all = append(all, h.activity(ctx, j, all == nil))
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

// activity asks the plugin for the estimate only if that is wanted.
func (h *Host) activity(ctx context.Context, j *job, withEstimate bool) notice.Activity {
	a := notice.Activity{Name: cmp.Or(j.given.Name, j.given.Model), Stage: "preparing"}
	if !j.ready.Load() {
		if entry, _ := h.registry.Find(j.given.Model); entry.GoSource != "" {
			a.Stage = "building"
		}
		return a
	}
	a.Stage = "simulating"
	if j.showStages(&a); a.Done == 0 && j.placement.device != nil {
		a.Stage = "building and starting the kernel"
	}
	if withEstimate {
		if f, known := j.tally.SoFar(ctx); known {
			e := (&intervals{confidence: j.design.definition.Confidence}).estimate(f)
			a.Estimate, a.Mean, a.HalfWidth = j.design.Estimates[j.design.Chosen].Name, e.Mean, e.CI[1]-e.Mean
		}
	}
	return a
}
