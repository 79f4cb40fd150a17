package framework

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/envelope"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// MissingShards checks that a study can be run in one shard per part, without
// needing a device, and returns the shards whose parts do not exist or record a
// failure. checkpoints is nil, or has the file that each shard would resume from.
// A file that is damaged or belongs to another run is an error.
func (h *Host) MissingShards(ctx context.Context, s Study, parts, checkpoints []string) ([]int, error) {
	if checkpoints != nil && len(checkpoints) != len(parts) {
		return nil, fault.Inputf("there are %d checkpoints for %d shards; give one for each, or none", len(checkpoints), len(parts))
	}
	expected, err := h.expectShards(ctx, s, len(parts))
	if err != nil {
		return nil, err
	}
	var missing []int
	for index, path := range parts {
		expected.Shard.Index = index
		part, err := expected.readLike(path, envelope.Shard)
		if err != nil {
			return nil, err
		}
		if part != nil && !slices.ContainsFunc(part.Experiments, savedExperiment.failed) {
			continue
		}
		if missing = append(missing, index); checkpoints != nil {
			if _, err := expected.readLike(checkpoints[index], envelope.Checkpoint); err != nil {
				return nil, err
			}
		}
	}
	return missing, nil
}

// expectShards is what any shard of a study must agree with.
func (h *Host) expectShards(ctx context.Context, s Study, count int) (*savedStudy, error) {
	expected := &savedStudy{Shard: Shard{Count: count}}
	if err := expected.Shard.check(); err != nil {
		return nil, err
	}
	run, err := newStudyRun(s, RunOptions{Shard: expected.Shard})
	if err != nil {
		return nil, err
	}
	defer run.close()
	for i, j := range run.jobs {
		if j.design, err = h.design(ctx, j.given, run.designOptions[i]); err == nil {
			if h.device.choice.Host { // the one back end that can be judged from here
				j.placement, err = h.place(ctx, j.design)
			} else {
				var plans *backend.Plans
				if plans, err = backend.Prepare(ctx, j.design.Work); err == nil {
					j.design.notePlans(plans)
				}
			}
			err = ofModel(j.given.Model, err)
		}
		if err != nil {
			return nil, fmt.Errorf("%s%w", j.label, err)
		}
		e := j.design.saved()
		e.State = new(tally.State)
		expected.Experiments = append(expected.Experiments, e)
	}
	return expected, nil
}

// readLike reads a file that must be of the same shard as s, or gives nil if there is
// none. Where s leaves the precision to the device, it takes on the file's.
func (s *savedStudy) readLike(path, kind string) (*savedStudy, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	saved, err := readSaved(path, kind)
	if err != nil {
		return nil, err
	}
	for i := range min(len(saved.Experiments), len(s.Experiments)) {
		if e := &s.Experiments[i].Definition; e.Precision == "" {
			e.Precision = saved.Experiments[i].Definition.Precision
		}
	}
	difference := saved.mismatchOrOtherShard(s)
	for i := 0; difference == "" && i < len(s.Experiments); i++ {
		if saved.Experiments[i].otherData(s.Experiments[i].digests) {
			difference = otherData
		}
	}
	if difference != "" {
		return nil, fault.Inputf("%s is from another run: %s; move it away, or use another folder", path, difference)
	}
	return saved, nil
}
