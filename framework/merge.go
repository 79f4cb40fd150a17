package framework

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/envelope"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

type shardFile struct {
	*savedStudy
	path string
}

// Merge joins the files of all shards of a run, given in any order, into the
// very results of the whole run. It needs the models' plugins but no device. As
// with [Host.RunStudy], one experiment's failure does not lose the others.
func (h *Host) Merge(ctx context.Context, paths ...string) (*Results, error) {
	shards, err := readShards(paths)
	if err != nil {
		return nil, err
	}
	results := newResults()
	var failures []error
	for i, e := range shards[0].Experiments {
		result, err := h.mergeExperiment(ctx, shards, i)
		if err != nil {
			err = fmt.Errorf("%s%w", e.Definition.label(i, len(shards[0].Experiments)), err)
			result, failures = failedResult(e.Definition, err), append(failures, err)
		}
		results.Experiments = append(results.Experiments, result)
	}
	return results, errors.Join(failures...)
}

// readShards returns one file for each shard, in order, or all that is wrong with them.
func readShards(paths []string) ([]shardFile, error) {
	var problems []error
	var runs [][]shardFile // the files that belong together
	for _, path := range paths {
		s, err := readSaved(path, envelope.Shard)
		if err != nil {
			problems = append(problems, err)
			continue
		}
		i := slices.IndexFunc(runs, func(run []shardFile) bool { return s.mismatch(run[0].savedStudy) == "" })
		if i < 0 {
			i, runs = len(runs), append(runs, nil)
		}
		runs[i] = append(runs[i], shardFile{s, path})
	}
	if len(runs) == 0 {
		return nil, errors.Join(append(problems, fault.Inputf("there is no shard to merge"))...)
	}
	slices.SortStableFunc(runs, func(a, b []shardFile) int { return len(b) - len(a) })
	first := runs[0][0]
	for _, f := range slices.Concat(runs[1:]...) {
		problems = append(problems, fault.Inputf("%s is foreign, from another run than %s: %s", f.path, first.path, f.mismatch(first.savedStudy)))
	}
	shards := make([]shardFile, first.Shard.Count)
	for _, f := range runs[0] {
		if twin := shards[f.Shard.Index]; twin.savedStudy != nil {
			problems = append(problems, fault.Inputf("shard %d is doubled: %s and %s; give it once", f.Shard.Index, twin.path, f.path))
		}
		shards[f.Shard.Index] = f
	}
	if missing := missingRanges(shards); missing != "" {
		problems = append(problems, fault.Inputf("missing shard %s of %d; run each with --shard I/%[2]d", missing, len(shards)))
	}
	return shards, errors.Join(problems...)
}

// missingRanges lists the gaps, as in "2, 3, 10-19".
func missingRanges(shards []shardFile) string {
	var ranges []string
	for i := 0; i < len(shards); i++ {
		first := i
		for i < len(shards) && shards[i].savedStudy == nil {
			i++
		}
		if i-first > 3 {
			ranges = append(ranges, fmt.Sprintf("%d-%d", first, i-1))
			continue
		}
		for ; first < i; first++ {
			ranges = append(ranges, fmt.Sprint(first))
		}
	}
	return strings.Join(ranges, ", ")
}

func (h *Host) mergeExperiment(ctx context.Context, shards []shardFile, index int) (Result, error) {
	for _, f := range shards {
		if e := f.Experiments[index]; e.failed() {
			return Result{}, fmt.Errorf("it failed in %s, so mend the cause and run that shard again: %s", f.path,
				strings.TrimPrefix(e.Error, e.Definition.label(index, len(f.Experiments))))
		}
	}
	saved := shards[0].Experiments[index]
	d, err := h.designStored(ctx, saved, true)
	if err != nil {
		return Result{}, err
	}
	defer d.Model.Close()
	if d.digests, err = d.oneModel(shards, index); err != nil {
		return Result{}, err
	}
	d.roundedFrom = saved.RoundedFrom
	whole := d.New(0, 1)
	devices, seconds := map[string]bool{}, 0.0
	for _, f := range shards {
		part, err := f.tally(d, index)
		if err != nil {
			return Result{}, err
		}
		if err := whole.Append(ctx, part); err != nil {
			return Result{}, ofModel(saved.Definition.Model, err)
		}
		devices[f.Experiments[index].Device] = true
		seconds += f.Experiments[index].Seconds
	}
	if err := h.retraceShards(ctx, d, shards, index); err != nil {
		return Result{}, err
	}
	result, err := d.result(ctx, whole)
	if err == nil {
		err = d.mergeStages(ctx, shards, index, &result)
	}
	result.Device, result.Seconds = strings.Join(slices.Sorted(maps.Keys(devices)), "; "), seconds
	return result, ofModel(saved.Definition.Model, err)
}

// oneModel makes sure that the shards' work comes from one model, and returns its digests.
func (d *design) oneModel(shards []shardFile, index int) (digests, error) {
	var distinct []shardFile // the first with each code; shards without replications have no probe
	for _, f := range shards {
		theirs, known := f.Experiments[index].witness(), false
		for _, earlier := range distinct {
			ours := earlier.Experiments[index].witness()
			if change := d.otherModel(ours, theirs); change != "" {
				return digests{}, fault.Inputf("%s and %s are of different models: %s; run all shards with one version", earlier.path, f.path, change)
			}
			known = known || ours.Code == theirs.Code && len(ours.Probe) >= len(theirs.Probe)
		}
		if !known && (theirs.Code != "" || theirs.Probe != nil) {
			distinct = append(distinct, f)
		}
	}
	if distinct == nil {
		return digests{}, nil
	}
	return distinct[0].Experiments[index].digests, nil
}

// tally is the finished part that a file holds of one experiment.
func (f shardFile) tally(d *design, index int) (*tally.Tally, error) {
	part := d.New(f.Shard.Index, f.Shard.Count)
	if err := part.Restore(*f.Experiments[index].State); err != nil {
		return nil, damaged(f.path, err)
	}
	if !part.Complete() {
		return nil, damaged(f.path, errors.New("it lacks some of its replications"))
	}
	return part, nil
}
