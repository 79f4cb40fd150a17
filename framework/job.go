package framework

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// job is one experiment of a study, from its design to its result.
type job struct {
	given Experiment
	label string
	host  *Host

	design    *design
	placement placement
	tally     *tally.Tally // nil if the job never became ready
	stencils  []*stencil
	search    *searchRun  // if it is a search, whose own tally stays empty
	ready     atomic.Bool // tally is set
	held      atomic.Bool // it has not taken over its part of the checkpoint
	probed    bool        // in resuming from a checkpoint
	trailed   bool        // its work may have to be retraced
	spent     time.Duration
	over      atomic.Bool

	result Result
	err    error
}

// prepare makes the job ready to run one shard.
func (j *job) prepare(ctx context.Context, h *Host, options designOptions, shard Shard) error {
	return j.timed(ctx, func() time.Duration { return 0 }, func(ctx context.Context) (err error) {
		if j.design, err = h.design(ctx, j.given, options); err != nil {
			return err
		}
		if options.kept {
			j.design.program = h.programOf(j.given.Model)
			j.trailed = h.registry[j.given.Model].Source != "bundled" // those change only with their versions
		}
		if j.host = h; j.design.space == nil {
			return ofModel(j.given.Model, j.place(ctx, shard))
		}
		if j.search, err = newSearchRun(j, options); err != nil {
			return ofModel(j.given.Model, fault.Input(err))
		}
		j.tally = j.design.New(0, 1)
		j.ready.Store(true)
		return nil
	})
}

// place makes a job that has its design ready.
func (j *job) place(ctx context.Context, shard Shard) error {
	placed, err := j.host.place(ctx, j.design)
	if err != nil {
		return err
	}
	j.placement = placed
	if j.stencils, err = j.design.stencils(ctx, shard); err != nil {
		return err
	}
	j.tally = j.design.New(shard.Index, max(shard.Count, 1))
	if j.trailed {
		j.tally.LeaveTrails()
	}
	j.ready.Store(true)
	return nil
}

func (j *job) close() {
	if j.design != nil {
		j.design.Model.Close()
	}
	if j.placement.Backend != nil {
		j.placement.Close()
	}
}

// run simulates what the tally lacks, and makes the result.
func (j *job) run(ctx context.Context, samples func(config int, replication uint64, outputs []float64) error) error {
	if j.search != nil {
		return j.search.run(ctx, samples)
	}
	runner := &tally.Runner{Tally: j.tally, Backend: j.placement, BatchSize: j.given.Tuning.BatchSize, Samples: samples}
	if !j.probed {
		now, err := j.probe(ctx, nil)
		if err != nil {
			return err
		}
		j.tally.AddProbe(now.Probe)
	}
	err := j.timed(ctx, j.waited, func(ctx context.Context) (err error) {
		var met *bool
		if j.design.definition.Tolerance == "" {
			err = runner.Advance(ctx, runner.End)
		} else {
			met = new(bool)
			*met, err = j.design.runToTolerance(ctx, runner)
		}
		if err == nil {
			j.result, err = j.design.result(ctx, j.tally)
			j.result.ToleranceMet = met
		}
		if err == nil {
			err = j.runStencils(ctx)
		}
		return ofModel(j.given.Model, err)
	})
	j.result.Device, j.result.Lanes, j.result.Seconds = j.placement.String(), j.placement.lanes, j.spent.Seconds()
	return err
}

// waited is how long the job's device has been busy with others.
func (j *job) waited() time.Duration {
	if p := j.placement; p.device != nil {
		return p.device.BusyWithOthers(p.clock)
	}
	return 0
}

// timed does a step of the job within what is left of its timeout.
func (j *job) timed(ctx context.Context, waited func() time.Duration, step func(context.Context) error) error {
	start, before, spent := time.Now(), waited(), j.spent
	elapsed := func() time.Duration { return spent + time.Since(start) - (waited() - before) }
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	if limit := j.given.Tuning.Timeout; limit > 0 {
		go func() {
			for left := limit - spent; left > 0; left = limit - elapsed() {
				select {
				case <-time.After(max(left, 10*time.Millisecond)):
				case <-ctx.Done():
					return
				}
			}
			cancel(ofModel(j.given.Model, fmt.Errorf("timed out after %v; raise --timeout, or look for a loop that never ends", limit)))
		}()
	}
	err := step(ctx)
	j.spent = elapsed()
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}
