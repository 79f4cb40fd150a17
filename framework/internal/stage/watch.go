package stage

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/place"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/notice"
)

// watch is what others may see of a driver. Its lock guards it.
type watch struct {
	budget uint64
	best   notice.Activity // only its estimate

	active        *place.Placement
	waited, since time.Duration // by earlier placements; what the active one had counted when it began
}

// Expect says that the work may take so many replications, for a method that does not know its runs beforehand.
func (s *Driver) Expect(budget uint64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.budget = budget
}

// Announce has an estimate shown in place of the main run's.
func (s *Driver) Announce(name string, e api.Estimate) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.best = notice.Activity{Estimate: name, Mean: e.Mean, HalfWidth: e.CI[1] - e.Mean}
}

// kept counts the replications of the main run and the series, done and in all.
func (s *Driver) kept() (done, total float64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, run := range slices.Concat(append(slices.Collect(maps.Values(s.series)), []*Run{s.main})...) {
		if run != nil {
			its, all := run.Tally.Progress()
			done, total = done+its, total+all
		}
	}
	return done, total
}

// Progress counts the replications of all runs, done and in all.
func (s *Driver) Progress() (done, total float64) {
	done, total = s.kept()
	s.mu.Lock()
	defer s.mu.Unlock()
	done, total = done+float64(s.journal.Replications), total+float64(s.journal.Replications)
	if s.current != nil {
		its, all := s.current.Tally.Progress()
		done, total = done+its, total+all
	}
	if s.budget > 0 {
		total = float64(s.budget)
	}
	return min(done, total), total
}

// Show tells what is going on. It asks the plugin for the estimate only if that is wanted.
func (s *Driver) Show(ctx context.Context, withEstimate bool) notice.Activity {
	s.mu.Lock()
	a, main := s.best, s.main
	s.mu.Unlock()
	a.Stage = "simulating"
	a.Done, a.Total = s.Progress()
	if main == nil || a.Estimate != "" {
		return a
	}
	if a.Done == 0 && main.placed.OnDevice() {
		a.Stage = "building and starting the kernel"
	}
	if withEstimate {
		if f, known := main.Tally.SoFar(ctx); known {
			e := (&infer.Intervals{Confidence: main.Confidence}).Estimate(f)
			a.Estimate, a.Mean, a.HalfWidth = main.Estimates[main.Chosen].Name, e.Mean, e.CI[1]-e.Mean
		}
	}
	return a
}

// Waited is how long the work has waited for a device that was busy with others.
func (s *Driver) Waited() time.Duration {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.waitedSoFar()
}

func (w *watch) waitedSoFar() time.Duration {
	if w.active == nil {
		return w.waited
	}
	return w.waited + max(w.active.Waited()-w.since, 0)
}

// use counts the waits of a placement until done is called.
func (s *Driver) use(p *place.Placement) (done func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.active, s.since = p, p.Waited()
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.waited, s.active = s.waitedSoFar(), nil
	}
}
