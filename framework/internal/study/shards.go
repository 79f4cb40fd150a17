package study

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/method"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/framework/internal/store"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/envelope"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Merge implements framework.Host.Merge.
func (h Host) Merge(ctx context.Context, paths []string) (*api.Results, error) {
	shards, err := store.ReadShards(paths)
	if err != nil {
		return nil, err
	}
	results := api.NewResults()
	var failures []error
	for i := range shards[0].Experiments {
		var parts []store.Part
		for _, f := range shards {
			parts = append(parts, f.Part(i))
		}
		result, err := h.merge(ctx, parts)
		if err != nil {
			err = fmt.Errorf("%s%w", parts[0].Label, err)
			result, failures = infer.Failed(parts[0].Definition, err), append(failures, err)
		}
		results.Experiments = append(results.Experiments, result)
	}
	return results, errors.Join(failures...)
}

func (h Host) merge(ctx context.Context, parts []store.Part) (r api.Result, err error) {
	devices, seconds := map[string]bool{}, 0.0
	for _, part := range parts {
		if part.Failed() {
			return r, fmt.Errorf("it failed in %s, so mend the cause and run that shard again: %s", part.Path, strings.TrimPrefix(part.Error, part.Label))
		}
		devices[part.Device], seconds = true, seconds+part.Seconds
	}
	first := parts[0]
	d, err := design.Stored(ctx, h.Models, first.Definition, first.ModelVersion, design.Options{Sharded: true, Kept: true, First: first.First, Scenarios: first.Scenarios})
	if err != nil {
		return r, err
	}
	defer d.Model.Close()
	d.RoundedFrom = first.RoundedFrom
	if d.Digests, err = store.OneModel(d, parts); err != nil {
		return r, err
	}
	driver := stage.New(stage.Setting{Design: d, Models: h.Models, Placer: h.Placer, Shards: parts})
	defer driver.Close()
	if err = driver.Start(ctx, method.All); err == nil {
		r, err = driver.Finish(ctx)
	}
	r.Device, r.Seconds = strings.Join(slices.Sorted(maps.Keys(devices)), "; "), seconds
	return r, blame(d.Definition.Model, err)
}

// MissingShards implements framework.Host.MissingShards.
func (h Host) MissingShards(ctx context.Context, s api.Study, parts, checkpoints []string) ([]int, error) {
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
		part, err := expected.ReadLike(path, envelope.Shard)
		if err != nil {
			return nil, err
		}
		if part != nil && !slices.ContainsFunc(part.Experiments, store.Experiment.Failed) {
			continue
		}
		if missing = append(missing, index); checkpoints != nil {
			if _, err := expected.ReadLike(checkpoints[index], envelope.Checkpoint); err != nil {
				return nil, err
			}
		}
	}
	return missing, nil
}

// expectShards is what any shard of a study must agree with.
func (h Host) expectShards(ctx context.Context, s api.Study, count int) (*store.Study, error) {
	expected := &store.Study{Shard: api.Shard{Count: count}}
	if err := store.CheckShard(expected.Shard); err != nil {
		return nil, err
	}
	r, err := h.newRun(s, api.RunOptions{Shard: expected.Shard})
	if err != nil {
		return nil, err
	}
	defer r.close()
	for _, j := range r.jobs {
		if err := j.start(ctx, h.Models, stage.Setting{Placer: h.Placer, Dry: true}); err != nil {
			return nil, fmt.Errorf("%s%w", j.label, err)
		}
		e := store.Of(j.design)
		e.State = new(tally.State)
		expected.Experiments = append(expected.Experiments, e)
	}
	return expected, nil
}
