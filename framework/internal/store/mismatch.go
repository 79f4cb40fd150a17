package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/lazy"
)

// Mismatch says how a saved study differs from the expected one, or is empty.
// Experiments that never started are compared by model alone.
func (s *Study) Mismatch(expected *Study) string {
	if s.Shard.Count != expected.Shard.Count {
		return fmt.Sprintf("it is one of %d shards, not of %d", max(s.Shard.Count, 1), max(expected.Shard.Count, 1))
	}
	if len(s.Experiments) != len(expected.Experiments) {
		return fmt.Sprintf("it has %d experiments, not %d", len(s.Experiments), len(expected.Experiments))
	}
	for i, theirs := range s.Experiments {
		ours := expected.Experiments[i]
		if difference := theirs.Mismatch(ours); difference != "" {
			return design.Label(ours.Definition, i, len(s.Experiments)) + difference
		}
	}
	return ""
}

// Mismatch says how an experiment differs from the expected one, or is empty.
func (e Experiment) Mismatch(expected Experiment) string {
	if change := api.ChangedData(e.First, expected.First); change != "" {
		return change
	}
	has, wants := e.identity(), expected.identity()
	changed := api.ChangedParameter(e.First, expected.First)
	if e.Sweep != "" && e.Sweep == expected.Sweep && changed == "" {
		has["settings"], has["scenarios"] = wants["settings"], wants["scenarios"] // they are only written differently
	}
	keys := []string{"model"}
	if e.State != nil && expected.State != nil {
		keys = slices.Concat(keys, []string{"generator", "seed"}, slices.Sorted(maps.Keys(has)), slices.Sorted(maps.Keys(wants)))
	}
	for _, key := range keys {
		if has.text(key) != wants.text(key) {
			return fmt.Sprintf("its %q is %.200s, not %.200s", key, has.text(key), wants.text(key))
		}
	}
	if changed != "" {
		return fmt.Sprintf("its %s is %v, not %v, since the model's default has changed", changed, e.First[changed], expected.First[changed])
	}
	return ""
}

// MismatchOrOtherShard also compares the shards' indexes.
func (s *Study) MismatchOrOtherShard(expected *Study) string {
	if s.Shard.Count == expected.Shard.Count && s.Shard.Index != expected.Shard.Index {
		return fmt.Sprintf("it is of shard %d, not %d", s.Shard.Index, expected.Shard.Index)
	}
	return s.Mismatch(expected)
}

var pathOfPinned = lazy.Regexp(`@[^"]*#sha256=`)

// identity is what decides an experiment's result, by the keys of its JSON.
type identity map[string]json.RawMessage

func (e Experiment) identity() (id identity) {
	e.Definition.Title, e.Definition.Note = "", ""
	// Neither call can fail on a definition that was checked or read from JSON.
	data, _ := json.Marshal(struct {
		api.Experiment
		ModelVersion string `json:"model_version"`
	}{e.Definition, e.ModelVersion})
	_ = json.Unmarshal(data, &id)
	id["uncertain"] = pathOfPinned().ReplaceAll(id["uncertain"], []byte("@#sha256=")) // only a file's content counts
	return id
}

func (id identity) text(key string) string {
	if value := string(id[key]); value != "" && value != "null" {
		return value
	}
	return "unset"
}

// ReadLike reads a file that must be of the same shard as s, or gives nil if there is
// none. Where s leaves the precision to the device, it takes on the file's.
func (s *Study) ReadLike(path, kind string) (*Study, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	saved, err := Read(path, kind)
	if err != nil {
		return nil, err
	}
	for i := range min(len(saved.Experiments), len(s.Experiments)) {
		if e := &s.Experiments[i].Definition; e.Precision == "" {
			e.Precision = saved.Experiments[i].Definition.Precision
		}
	}
	difference := saved.MismatchOrOtherShard(s)
	for i := 0; difference == "" && i < len(s.Experiments); i++ {
		if otherData(saved.Experiments[i].Witness(), s.Experiments[i].Witness()) {
			difference = changedData
		}
	}
	if difference != "" {
		return nil, fault.Inputf("%s is from another run: %s; move it away, or use another folder", path, difference)
	}
	return saved, nil
}
