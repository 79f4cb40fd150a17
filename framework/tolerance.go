package framework

import (
	"cmp"
	"context"
	"math"
	"math/bits"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// runToTolerance looks at the intervals after fixed numbers of blocks, so it
// stops at the same n on every machine and after any interruption.
func (d *design) runToTolerance(ctx context.Context, runner *tally.Runner) (met bool, err error) {
	for stop := d.nextStop(runner.Reached()); ; stop = d.nextStop(stop + 1) {
		if err := runner.Advance(ctx, min(stop, runner.End)); err != nil {
			return false, err
		}
		figures, err := runner.Reduce(ctx, tally.Request{ChosenOnly: true, Single: d.single()})
		if err != nil {
			return false, err
		}
		if met, hopeless := d.withinTolerance(figures); met || hopeless || stop >= runner.End {
			return met, nil
		}
	}
}

// nextStop doubles Sobol' points, since only then are they balanced again.
func (d *design) nextStop(block uint64) uint64 {
	if d.Points.Sobol() {
		return sobolN(max(block, 4), d.Points.Scramblings)
	}
	return nextStop(block)
}

// nextStop is the first of 4, 5, ..., 16, 18, ..., 32, 36, ... that is at least
// block. Steps of at most an eighth waste little, and the 1024 replications
// before the first look keep an early low variance from ending the run.
func nextStop(block uint64) uint64 {
	step := uint64(1) << max(bits.Len64(block)-4, 0)
	return max((block+step-1)/step*step, 4)
}

const (
	// A sample without spread may only have missed a rare event, so it counts as
	// narrow enough only from this many replications on.
	constantFrom = 1 << 20

	// An estimate that is still undefined or out of scale after so many will stay so.
	hopelessFrom = 1 << 24
)

// withinTolerance reports whether every configuration has met it, and whether one never will.
func (d *design) withinTolerance(figures *tally.Figures) (met, hopeless bool) {
	tolerance, relative, _ := parse.Share(d.definition.Tolerance)
	intervals := intervals{confidence: d.Confidence}
	met = true
	for config := range d.Sweep.Len {
		f := figures.Own(config, d.Chosen)
		limit := tolerance
		if relative {
			limit *= math.Abs(f.Mean)
		}
		constant := f.Constant() || f.Agree()
		switch {
		case f.Undefined != "" || f.Doubt == tally.OutOfScale:
			met, hopeless = false, hopeless || f.N >= hopelessFrom
		case limit == 0: // a share of 0; by the cap, too few events could still come to say how large the mean is
			met, hopeless = false, hopeless || f.N >= max(hopelessFrom, d.N/16)
		case f.Doubt != "" && !(constant && f.N >= constantFrom && d.unseen(f) <= limit):
			met = false
		case intervals.reach(f) > limit:
			met, hopeless = false, hopeless || tooBlurred(f.Blur, intervals.sampling(f), limit)
		}
	}
	return met, hopeless
}

// unseen is how far events that a sample without spread has missed may move its mean.
// Each is taken to be as large as the mean, or 1 if that is 0.
func (d *design) unseen(f tally.Figure) float64 {
	return student.MissedEvents(1-d.Confidence) * cmp.Or(math.Abs(f.Mean), 1) / float64(f.N)
}

// tooBlurred gives up on a sketch, whose buckets more replications do not narrow:
// early if they are plainly wider than the limit, and else once little sampling error is left.
func tooBlurred(blur, sampling, limit float64) bool {
	return blur > 2*limit && sampling < 8*blur || blur > 0 && sampling < limit/8
}
