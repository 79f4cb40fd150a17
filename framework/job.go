package framework

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"sync/atomic"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// job is one experiment of a study, from its design to its result.
type job struct {
	given Experiment
	label string

	design    *design
	placement placement
	tally     *tally.Tally // nil if the job never became ready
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
		placed, err := h.place(ctx, j.design)
		if err != nil {
			return ofModel(j.given.Model, err)
		}
		j.placement, j.tally = placed, j.design.New(shard.Index, max(shard.Count, 1))
		return nil
	})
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
	runner := &tally.Runner{Tally: j.tally, Backend: j.placement, BatchSize: j.given.Tuning.BatchSize, Samples: samples}
	waited := func() time.Duration { return 0 }
	if p := j.placement; p.device != nil {
		waited = func() time.Duration { return p.device.BusyWithOthers(p.clock) }
	}
	err := j.timed(ctx, waited, func(ctx context.Context) (err error) {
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
		return ofModel(j.given.Model, err)
	})
	j.result.Device, j.result.Lanes, j.result.Seconds = j.placement.String(), j.placement.lanes, j.spent.Seconds()
	return err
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

// runToTolerance looks at the intervals after fixed numbers of blocks, so it
// stops at the same n on every machine and after any interruption.
func (d *design) runToTolerance(ctx context.Context, runner *tally.Runner) (met bool, err error) {
	for stop := nextStop(runner.Reached()); ; stop = nextStop(stop + 1) {
		if err := runner.Advance(ctx, min(stop, runner.End)); err != nil {
			return false, err
		}
		figures, err := runner.Reduce(ctx)
		if err != nil {
			return false, err
		}
		if met = d.withinTolerance(figures); met || stop >= runner.End || d.staysUndefined(figures) {
			return met, nil
		}
	}
}

// nextStop is the first of 4, 5, ..., 16, 18, ..., 32, 36, ... that is at least
// block. Steps of at most an eighth waste little, and the 1024 replications
// before the first look keep an early low variance from ending the run.
func nextStop(block uint64) uint64 {
	step := uint64(1) << max(bits.Len64(block)-4, 0)
	return max((block+step-1)/step*step, 4)
}

// A sample without spread may only have missed a rare event, so it counts as
// narrow enough only from this many replications on.
const constantFrom = 1 << 20

func (d *design) withinTolerance(figures *tally.Figures) bool {
	tolerance, relative, _ := parse.Share(d.definition.Tolerance)
	intervals := intervals{confidence: d.definition.Confidence}
	for config := range d.Sweep.Len {
		f := figures.Own(config, d.Chosen)
		limit := tolerance
		if relative {
			limit *= math.Abs(f.Mean)
		}
		if f.Undefined != "" || f.Rare != "" || f.Variance == 0 && f.N < constantFrom || intervals.halfWidth(f) > limit {
			return false
		}
	}
	return true
}

// staysUndefined gives up on an estimate that so many replications have not defined.
func (d *design) staysUndefined(figures *tally.Figures) bool {
	for config := range d.Sweep.Len {
		if f := figures.Own(config, d.Chosen); f.Undefined != "" && f.N >= 16*constantFrom {
			return true
		}
	}
	return false
}
