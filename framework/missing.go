package framework

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/backend"
	"github.com/tirage-sim/tirage/framework/internal/tally"
	"github.com/tirage-sim/tirage/internal/fault"
)

// MissingShards checks that a study can be run in one shard per path, without
// needing a device, and returns the shards whose files do not exist or record a
// failure. A file that is damaged or belongs to another run is an error.
func (h *Host) MissingShards(ctx context.Context, s Study, paths []string) ([]int, error) {
	shard := Shard{Count: len(paths)}
	if err := shard.check(); err != nil {
		return nil, err
	}
	run, err := newStudyRun(s, RunOptions{Shard: shard})
	if err != nil {
		return nil, err
	}
	defer run.close()
	expected := &savedStudy{Shard: shard}
	for i, j := range run.jobs {
		if j.design, err = h.design(ctx, j.given, run.designOptions[i]); err == nil {
			_, err = backend.Prepare(ctx, j.design.Work)
			err = ofModel(j.given.Model, err)
		}
		if err != nil {
			return nil, fmt.Errorf("%s%w", j.label, err)
		}
		expected.Experiments = append(expected.Experiments,
			savedExperiment{Definition: j.design.definition, ModelVersion: j.design.Model.Version, State: new(tally.State)})
	}
	var missing []int
	for index, path := range paths {
		if _, err := os.Stat(path); err != nil {
			missing = append(missing, index)
			continue
		}
		saved, err := readSaved(path, shardKind)
		if err != nil {
			return nil, err
		}
		for i := range min(len(saved.Experiments), len(expected.Experiments)) {
			if e := &expected.Experiments[i].Definition; e.Precision == "" { // the device decided
				e.Precision = saved.Experiments[i].Definition.Precision
			}
		}
		expected.Shard.Index = index
		if difference := saved.mismatchOrOtherShard(expected); difference != "" {
			return nil, fault.Inputf("%s is from another run: %s; move it away, or use another folder", path, difference)
		}
		if slices.ContainsFunc(saved.Experiments, func(e savedExperiment) bool { return e.Error != "" }) {
			missing = append(missing, index)
		}
	}
	return missing, nil
}
