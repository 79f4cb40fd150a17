package framework

import (
	"context"

	"github.com/tirage-sim/tirage/framework/internal/store"
)

// Run runs one experiment.
func (h *Host) Run(ctx context.Context, e Experiment) (*Result, error) {
	results, err := h.RunStudy(ctx, Study{Experiments: []Experiment{e}}, RunOptions{})
	if err != nil {
		return nil, err
	}
	return &results.Experiments[0], nil
}

// RunStudy runs a study's experiments. If some fail, or ctx ends, it returns the
// results of the others along with the error; each failed one has its Error set.
func (h *Host) RunStudy(ctx context.Context, s Study, options RunOptions) (*Results, error) {
	return h.forCall().Run(ctx, s, options)
}

// Merge joins the files of all shards of a run, given in any order, into the
// very results of the whole run. It needs the models' plugins but no device. As
// with [Host.RunStudy], one experiment's failure does not lose the others.
func (h *Host) Merge(ctx context.Context, paths ...string) (*Results, error) {
	return h.forCall().Merge(ctx, paths)
}

// MissingShards checks that a study can be run in one shard per part, without
// needing a device, and returns the shards whose parts do not exist or record a
// failure. checkpoints is nil, or has the file that each shard would resume from.
// A file that is damaged or belongs to another run is an error.
func (h *Host) MissingShards(ctx context.Context, s Study, parts, checkpoints []string) ([]int, error) {
	return h.forCall().MissingShards(ctx, s, parts, checkpoints)
}

// ReadResults opens a result file, or saved `--json` output.
func ReadResults(path string) (*Results, error) { return store.ReadResults(path) }
