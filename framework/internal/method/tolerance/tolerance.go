// Package tolerance ends a run once its intervals are narrow enough.
package tolerance

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// Fit is a stage.Method.
func Fit(d *design.Design) (*stage.Step, error) {
	if d.Definition.Tolerance == "" {
		return nil, nil
	} else if d.Options.Sharded {
		return nil, errors.New("a run with a tolerance cannot be sharded, since no shard sees the whole interval; find n with a trial run")
	}
	return &stage.Step{Start: start}, nil
}

func start(ctx context.Context, driver *stage.Driver, d *design.Design, _ stage.Chain) (stage.Plan, error) {
	main, err := driver.Begin(ctx, d)
	return func(ctx context.Context) (api.Result, error) {
		met, err := reach(ctx, driver, main)
		if err != nil {
			return api.Result{}, err
		}
		r, err := driver.Result(ctx)
		r.ToleranceMet = &met
		return r, err
	}, err
}

// firstLook is in blocks. So many replications keep an early low variance from ending the run.
const firstLook = 4

// reach looks at the intervals after fixed numbers of blocks, so it stops at the same n on every machine and after any interruption.
func reach(ctx context.Context, driver *stage.Driver, main *stage.Run) (met bool, err error) {
	t := main.Tally
	for look := main.Sampling.NextLook(max(t.Reached(), firstLook)); ; look = main.Sampling.NextLook(look + 1) {
		if err := driver.Advance(ctx, main, min(look, t.End)); err != nil {
			return false, err
		}
		figures, err := t.ReduceOne(ctx, main.Chosen, false)
		if err != nil {
			return false, err
		}
		if met, hopeless := within(main.Design, figures); met || hopeless || look >= t.End {
			return met, nil
		}
	}
}

const (
	// A sample without spread may only have missed a rare event, so it counts as
	// narrow enough only from this many replications on.
	constantFrom = 1 << 20

	// An estimate that is still undefined or out of scale after so many will stay so.
	hopelessFrom = 1 << 24
)

// within reports whether every configuration has met it, and whether one never will.
func within(d *design.Design, figures *tally.Figures) (met, hopeless bool) {
	tolerance, relative, _ := parse.Share(d.Definition.Tolerance)
	intervals := infer.Intervals{Confidence: d.Confidence}
	met = true
	drifts := false // then the run gets as narrow as was asked, but around the wrong value
	for config := range d.Sweep.Len {
		f := figures.Own(config, d.Chosen)
		limit := tolerance
		if relative {
			limit *= math.Abs(f.Mean)
		}
		constant := f.Constant() || f.Agree()
		drifts = drifts || f.Drifts
		switch {
		case f.Undefined != "" || f.Doubt == tally.OutOfScale:
			met, hopeless = false, hopeless || f.N >= hopelessFrom
		case limit == 0: // a share of 0; by the cap, too few events could still come to say how large the mean is
			met, hopeless = false, hopeless || f.N >= max(hopelessFrom, d.N/16)
		case f.Doubt != "" && !f.Drifts && !(constant && f.N >= constantFrom && unseen(d, f) <= limit):
			met = false
		case intervals.Reach(f) > limit:
			met, hopeless = false, hopeless || tooBlurred(f.Blur, intervals.Sampling(f), limit)
		}
	}
	return met && !drifts, hopeless || met && drifts
}

// unseen is how far events that a sample without spread has missed may move its mean.
// Each is taken to be as large as the mean, or 1 if that is 0.
func unseen(d *design.Design, f tally.Figure) float64 {
	return student.MissedEvents(1-d.Confidence) * cmp.Or(math.Abs(f.Mean), 1) / float64(f.N)
}

// tooBlurred gives up on a sketch, whose buckets more replications do not narrow:
// early if they are plainly wider than the limit, and else once little sampling error is left.
func tooBlurred(blur, sampling, limit float64) bool {
	return blur > 2*limit && sampling < 8*blur || blur > 0 && sampling < limit/8
}
