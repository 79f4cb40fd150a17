package store

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/envelope"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Part is what one file holds of one experiment.
type Part struct {
	Experiment
	Path  string
	Shard api.Shard
	Label string // of the experiment in its study
}

// File is a shard or a checkpoint that has been read.
type File struct {
	*Study
	Path string
}

// Part is that of an experiment.
func (f File) Part(index int) Part {
	e := f.Experiments[index]
	return Part{e, f.Path, f.Shard, design.Label(e.Definition, index, len(f.Experiments))}
}

// ReadShards returns one file for each shard, in order, or all that is wrong with them.
func ReadShards(paths []string) ([]File, error) {
	var problems []error
	var runs [][]File // the files that belong together
	for _, path := range paths {
		s, err := Read(path, envelope.Shard)
		if err != nil {
			problems = append(problems, err)
			continue
		}
		i := slices.IndexFunc(runs, func(run []File) bool { return s.Mismatch(run[0].Study) == "" })
		if i < 0 {
			i, runs = len(runs), append(runs, nil)
		}
		runs[i] = append(runs[i], File{s, path})
	}
	if len(runs) == 0 {
		return nil, errors.Join(append(problems, fault.Inputf("there is no shard to merge"))...)
	}
	slices.SortStableFunc(runs, func(a, b []File) int { return len(b) - len(a) })
	first := runs[0][0]
	for _, f := range slices.Concat(runs[1:]...) {
		problems = append(problems, fault.Inputf("%s is foreign, from another run than %s: %s", f.Path, first.Path, f.Mismatch(first.Study)))
	}
	shards := make([]File, first.Shard.Count)
	for _, f := range runs[0] {
		if twin := shards[f.Shard.Index]; twin.Study != nil {
			problems = append(problems, fault.Inputf("shard %d is doubled: %s and %s; give it once", f.Shard.Index, twin.Path, f.Path))
		}
		shards[f.Shard.Index] = f
	}
	if missing := missingRanges(shards); missing != "" {
		problems = append(problems, fault.Inputf("missing shard %s of %d; run each with --shard I/%[2]d", missing, len(shards)))
	}
	return shards, errors.Join(problems...)
}

// missingRanges lists the gaps, as in "2, 3, 10-19".
func missingRanges(shards []File) string {
	var ranges []string
	for i := 0; i < len(shards); i++ {
		first := i
		for i < len(shards) && shards[i].Study == nil {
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

// OneModel makes sure that the parts come from one model, and returns its digests.
func OneModel(d *design.Design, parts []Part) (backend.Digests, error) {
	var distinct []Part // the first with each code; shards without replications have no probe
	for _, part := range parts {
		theirs, known := part.Witness(), false
		for _, earlier := range distinct {
			ours := earlier.Witness()
			if change := OtherModel(d, ours, theirs); change != "" {
				return backend.Digests{}, fault.Inputf("%s and %s are of different models: %s; run all shards with one version", earlier.Path, part.Path, change)
			}
			known = known || ours.Code == theirs.Code && len(ours.Probe) >= len(theirs.Probe)
		}
		if !known && (theirs.Code != "" || theirs.Probe != nil) {
			distinct = append(distinct, part)
		}
	}
	if distinct == nil {
		return backend.Digests{}, nil
	}
	return distinct[0].Digests, nil
}
