package framework

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
)

// A probe misses a change in a rare branch, and a digest of a program takes a rebuild for a change.
// So a digest only raises the question, and the model answers it by repeating the stored work.
const (
	retraceOtherBuild = 8 * time.Second // within notice.Patience
	retraceHiddenData = time.Second
	mostRetraceShares = 4 // that the time is split into
)

// otherBuild reports whether two pieces of work are known to come from different programs or kernels.
func (a savedExperiment) otherBuild(b savedExperiment) bool {
	return a.otherCode(b.digests) || a.Program != "" && b.Program != "" && a.Program != b.Program
}

// hidesData reports whether the model keeps what it prepares to itself, so that no digest covers it.
func (d *design) hidesData() bool {
	return d.Model.Kernel == nil || d.Model.Kernel.Untranslated() != ""
}

// programOf is a digest of a plugin that Tirage has not built, and so knows no source of.
func (h *Host) programOf(model string) string {
	if entry := h.registry[model]; entry.GoSource == "" {
		return entry.Command.Digest()
	}
	return ""
}

// retrace repeats stored work for a limited time, on the same back end if that was the plugin's own.
// An error means that the model fails where it once did not.
func (d *design) retrace(ctx context.Context, p placement, shard Shard, stored savedExperiment, limit time.Duration) (tally.Retraced, error) {
	back := p.Backend
	if back == nil || d.single() && stored.Device != p.String() { // there a few replications may take other branches
		return tally.Retraced{}, nil
	}
	if p.plugin != nil && strings.HasPrefix(stored.Device, "host") {
		back = p.plugin
	}
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	r, err := d.Retrace(limited, back, shard.Index, max(shard.Count, 1), stored.State)
	if limited.Err() != nil {
		err = context.Cause(ctx)
	}
	return r, err
}

func otherValues(r tally.Retraced) string {
	return fmt.Sprintf("the model now gives other values within its first %d replications, so the model's code or data has changed", r.Replications)
}

func (h *Host) noteUnproven(d *design) {
	h.notices.Once(notice.Model, fmt.Sprintf("Model %s: the stored work comes from another build, kernel or release. Its first replications "+
		"agree, so it is taken as the same model; a change that shows only in rare events would pass unseen", d.definition.Model))
}

// retraceCheckpoint says how the model no longer does a job's stored work, or is empty.
func (j *job) retraceCheckpoint(ctx context.Context, shard Shard, stored savedExperiment) (change string, err error) {
	limit, otherBuild := retraceHiddenData, stored.otherBuild(j.design.saved())
	if otherBuild {
		limit = retraceOtherBuild
	} else if !j.design.hidesData() {
		return "", nil
	}
	r, err := j.design.retrace(ctx, j.placement, shard, stored, limit)
	if r.Differs {
		return otherValues(r), nil
	}
	if err == nil && otherBuild && !r.Whole {
		j.host.noteUnproven(j.design)
	}
	return "", ofModel(j.given.Model, err)
}

// retraceShards makes sure, as far as time allows, that shards which may be of different models are all of the present one.
func (h *Host) retraceShards(ctx context.Context, d *design, shards []shardFile, index int) error {
	shards = slices.DeleteFunc(slices.Clone(shards), func(f shardFile) bool {
		e := f.Experiments[index]
		return e.Code == "" || len(e.State.Probe) == 0 // it is too old to tell, or empty
	})
	mixed := slices.ContainsFunc(shards, func(f shardFile) bool { return f.Experiments[index].otherBuild(shards[0].Experiments[index]) })
	if len(shards) < 2 || !mixed && !d.hidesData() {
		return nil
	}
	if mixed && !slices.ContainsFunc(shards, func(f shardFile) bool { return f.Experiments[index].State.Trails != nil }) {
		h.noteUnproven(d)
		return nil
	}
	present := *d // placing it changes its digests
	present.program = h.programOf(d.definition.Model)
	p, err := h.place(ctx, &present)
	if err != nil { // a merge needs neither a device nor the model's data files
		if mixed {
			h.noteUnproven(d)
		}
		return context.Cause(ctx)
	}
	defer p.Close()
	limit, now := retraceHiddenData, present.saved()
	if mixed {
		limit = retraceOtherBuild
		shards = slices.DeleteFunc(shards, func(f shardFile) bool { return !f.Experiments[index].otherBuild(now) })
	} else if shards[0].Experiments[index].otherBuild(now) {
		return nil // they agree with each other, and this build cannot speak for theirs
	}

	var refusals []error
	agreeing, proven, deadline := 0, 0, time.Now().Add(limit)
	for _, f := range shards {
		left := min(time.Until(deadline), limit/time.Duration(min(len(shards), mostRetraceShares)))
		if left <= 0 {
			break
		}
		r, err := d.retrace(ctx, p, f.Shard, f.Experiments[index], left)
		switch {
		case err != nil && (mixed || ctx.Err() != nil):
			return ofModel(d.definition.Model, fmt.Errorf("in repeating the work of %s: %w", f.path, err))
		case r.Differs:
			refusals = append(refusals, fault.Inputf("%s is of another model: %s; run that shard again, or all with one version", f.path, otherValues(r)))
		case r.Whole:
			proven++
			fallthrough
		case r.Replications > 0:
			agreeing++
		}
	}
	if len(refusals) > 0 && (mixed || agreeing > 0) { // otherwise the data may have changed after the last shard
		return errors.Join(refusals...)
	}
	if mixed && proven < len(shards) {
		h.noteUnproven(d)
	}
	return nil
}
