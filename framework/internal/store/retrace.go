package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/place"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
)

// A probe misses a change in a rare branch, and a digest of a program takes a rebuild for a change.
// So a digest only raises the question, and the model answers it by repeating some of the stored work.

// retraceable is how many of the stored replications to repeat. Another build is rare and a likely
// cause of change. Hidden data are met in every merge of such a model, which must stay cheap.
func retraceable(stored uint64, otherBuild bool) uint64 {
	if otherBuild {
		return min(max(stored/16, 1<<20), 1<<24)
	}
	return min(max(stored/64, min(stored/2, 1<<12)), 1<<18)
}

// mostShares is how many parts those replications are split into, for shards.
const mostShares = 4

// replications counts those of all configurations.
func (e Experiment) replications(d *design.Design) (sum uint64) {
	for _, g := range e.State.Groups[:min(len(e.State.Groups), 1)] {
		for _, n := range g.Forest {
			sum += n.N * uint64(d.Sweep.Len)
		}
	}
	return sum
}

// otherBuild reports whether two pieces of work are known to come from different programs or kernels.
func (e Experiment) otherBuild(other Experiment) bool {
	return differ(e.Code, other.Code) || differ(e.Program, other.Program)
}

// hidesData reports whether the model keeps what it prepares to itself, so that no digest covers it.
func hidesData(d *design.Design) bool {
	return d.Model.Kernel == nil || d.Model.Kernel.Untranslated() != ""
}

// retrace repeats stored work, on the same back end if that was the plugin's own.
// An error means that the model fails where it once did not.
func (stored Part) retrace(ctx context.Context, d *design.Design, p *place.Placement, most uint64) (tally.Retraced, error) {
	if d.Single && stored.Device != p.String() { // there a few replications may take other branches
		return tally.Retraced{}, nil
	}
	back := p.Backend
	if p.Plugin != nil && strings.HasPrefix(stored.Device, "host") {
		back = p.Plugin
	}
	return d.Retrace(ctx, back, stored.Shard.Index, max(stored.Shard.Count, 1), stored.State, most)
}

func otherValues(r tally.Retraced) string {
	return fmt.Sprintf("the model now gives other values within its first %d replications, so the model's code or data has changed", r.Replications)
}

func noteUnproven(d *design.Design) {
	d.Model.Notices.Once(notice.Model, fmt.Sprintf("Model %s: the stored work comes from another build, kernel or release. Its first replications "+
		"agree, so it is taken as the same model; a change that shows only in rare events would pass unseen", d.Definition.Model))
}

// Retrace says how the model no longer does the work of a checkpoint, or is empty.
func (stored Part) Retrace(ctx context.Context, d *design.Design, p *place.Placement) (change string, err error) {
	otherBuild := stored.otherBuild(Of(d))
	if !otherBuild && !hidesData(d) {
		return "", nil
	}
	r, err := stored.retrace(ctx, d, p, retraceable(stored.replications(d), otherBuild))
	if r.Differs {
		return otherValues(r), nil
	}
	if err == nil && otherBuild && !r.Whole {
		noteUnproven(d)
	}
	return "", err
}

// RetraceShards makes sure, as far as it may, that shards which could be of different models are all of the present one.
func RetraceShards(ctx context.Context, placer place.Placer, d *design.Design, parts []Part) error {
	parts = slices.DeleteFunc(slices.Clone(parts), func(p Part) bool { return p.Code == "" || len(p.State.Probe) == 0 }) // too old to tell, or empty
	mixed := slices.ContainsFunc(parts, func(p Part) bool { return p.otherBuild(parts[0].Experiment) })
	if len(parts) < 2 || !mixed && !hidesData(d) {
		return nil
	}
	if mixed && !slices.ContainsFunc(parts, func(p Part) bool { return p.State.Trails != nil }) {
		noteUnproven(d)
		return nil
	}
	present := *d // placing it changes its digests
	p, err := placer.Place(ctx, &present)
	if err != nil { // a merge needs neither a device nor the model's data files
		if mixed {
			noteUnproven(d)
		}
		return context.Cause(ctx)
	}
	defer p.Close()
	now := Of(&present)
	if mixed {
		parts = slices.DeleteFunc(parts, func(p Part) bool { return !p.otherBuild(now) })
	} else if parts[0].otherBuild(now) {
		return nil // they agree with each other, and this build cannot speak for theirs
	}
	return retraceEach(ctx, d, p, parts, mixed)
}

func retraceEach(ctx context.Context, d *design.Design, p *place.Placement, parts []Part, mixed bool) error {
	var stored, spent uint64
	for _, part := range parts {
		stored += part.replications(d)
	}
	var refusals []error
	agreeing, proven, limit := 0, 0, retraceable(stored, mixed)
	for i, part := range parts {
		if i >= mostShares && spent >= limit {
			break
		}
		r, err := part.retrace(ctx, d, p, limit/uint64(min(len(parts), mostShares)))
		spent += r.Replications * uint64(d.Sweep.Len)
		switch {
		case err != nil && (mixed || ctx.Err() != nil):
			return fmt.Errorf("in repeating the work of %s: %w", part.Path, err)
		case r.Differs:
			refusals = append(refusals, fault.Inputf("%s is of another model: %s; run that shard again, or all with one version", part.Path, otherValues(r)))
		case r.Whole:
			proven++
			fallthrough
		case r.Replications > 0:
			agreeing++
		}
	}
	if len(refusals) > 0 && (mixed || agreeing > 0) { // otherwise the data may have changed after the last shard
		return Refusal{errors.Join(refusals...)}
	}
	if mixed && proven < len(parts) {
		noteUnproven(d)
	}
	return nil
}
