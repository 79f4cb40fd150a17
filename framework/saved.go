package framework

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/envelope"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/version"
)

// savedStudy is the content of a checkpoint or a shard.
type savedStudy struct {
	Version     string            `json:"tirage_version"`
	Shard       Shard             `json:"shard"`
	Experiments []savedExperiment `json:"experiments"`
}

type savedExperiment struct {
	Definition   Experiment       `json:"definition"`
	ModelVersion string           `json:"model_version"`
	RoundedFrom  uint64           `json:"rounded_from,omitempty"`
	Sweep        string           `json:"sweep,omitempty"` // see sweep.Sweep.Digest
	First        map[string]Value `json:"first,omitempty"` // the parameters of configuration 0
	digests
	Program string       `json:"program,omitempty"` // see Host.programOf
	Device  string       `json:"device"`
	Seconds float64      `json:"seconds"`
	Error   string       `json:"error,omitempty"`
	State   *tally.State `json:"state"` // nil if the experiment never started
	savedStages
}

func (e savedExperiment) failed() bool { return e.Error != "" || e.State == nil }

// save is safe while the job runs.
func (j *job) save() savedExperiment {
	if j.tally == nil {
		return j.unstarted()
	}
	e := j.design.saved()
	e.Device, e.State = j.placement.String(), new(j.tally.Snapshot())
	j.saveStages(&e)
	return e
}

func (j *job) unstarted() savedExperiment {
	return savedExperiment{Definition: Experiment{Name: j.given.Name, Model: j.given.Model}}
}

// saved is what files of this experiment must agree on.
func (d *design) saved() savedExperiment {
	return savedExperiment{Definition: d.definition, ModelVersion: d.Model.Version, RoundedFrom: d.roundedFrom, Sweep: d.Sweep.Digest(), First: d.savedParams(), digests: d.digests, Program: d.program}
}

func (r *studyRun) snapshot() *savedStudy {
	s := &savedStudy{Version: version.Tirage, Shard: r.options.Shard}
	for _, j := range r.jobs {
		e := j.unstarted()
		if !j.held.Load() {
			e = j.save()
		}
		if j.over.Load() {
			if e.Seconds = j.spent.Seconds(); j.err != nil {
				e.Error = j.err.Error()
			}
		}
		s.Experiments = append(s.Experiments, e)
	}
	return s
}

func (s *savedStudy) write(path, kind string) error {
	content, err := json.Marshal(s)
	if err != nil {
		return err
	}
	data, err := json.Marshal(envelope.Envelope{Format: savedFormat, Kind: kind, SHA256: envelope.Checksum(content), Content: content})
	if err != nil {
		return err
	}
	return textfile.Write(path, append(data, '\n'))
}

func readSaved(path, kind string) (*savedStudy, error) {
	_, e, err := readFile(path, kind, savedFormat)
	if err != nil {
		return nil, err
	}
	s := new(savedStudy)
	if err = json.Unmarshal(e.Content, s); !s.hasChecksum(e) {
		err = errors.New("its checksum does not match")
	} else if err == nil && kind == envelope.Shard {
		err = s.Shard.check()
	}
	if err == nil && (len(s.Experiments) == 0 || len(s.Experiments) > maxExperiments) {
		err = fmt.Errorf("it has %d experiments", len(s.Experiments))
	}
	if err != nil {
		return nil, damaged(path, err)
	}
	return s, nil
}

// hasChecksum also accepts content that another program has saved again, with its
// keys sorted or its numbers and strings spelled otherwise: writing it anew undoes that.
func (s *savedStudy) hasChecksum(e envelope.Envelope) bool {
	if envelope.Checksum(e.Content) == e.SHA256 {
		return true
	}
	content, err := json.Marshal(s)
	return err == nil && envelope.Checksum(content) == e.SHA256
}

// mismatch says how a saved study differs from the expected one, or is empty.
// Experiments that never started are compared by model alone.
func (s *savedStudy) mismatch(expected *savedStudy) string {
	if s.Shard.Count != expected.Shard.Count {
		return fmt.Sprintf("it is one of %d shards, not of %d", max(s.Shard.Count, 1), max(expected.Shard.Count, 1))
	}
	if len(s.Experiments) != len(expected.Experiments) {
		return fmt.Sprintf("it has %d experiments, not %d", len(s.Experiments), len(expected.Experiments))
	}
	for i, theirs := range s.Experiments {
		ours := expected.Experiments[i]
		if difference := theirs.mismatch(ours); difference != "" {
			return ours.Definition.label(i, len(s.Experiments)) + difference
		}
	}
	return ""
}

func (e savedExperiment) mismatch(expected savedExperiment) string {
	if change := changedData(e.First, expected.First); change != "" {
		return change
	}
	has, wants := e.identity(), expected.identity()
	changed := changedParameter(e.First, expected.First)
	if e.Sweep != "" && e.Sweep == expected.Sweep && changed == "" {
		has["settings"] = wants["settings"] // they are only written differently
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

func (s *savedStudy) mismatchOrOtherShard(expected *savedStudy) string {
	if s.Shard.Count == expected.Shard.Count && s.Shard.Index != expected.Shard.Index {
		return fmt.Sprintf("it is of shard %d, not %d", s.Shard.Index, expected.Shard.Index)
	}
	return s.mismatch(expected)
}

// identity is what decides an experiment's result, by the keys of its JSON.
type identity map[string]json.RawMessage

func (e savedExperiment) identity() (id identity) {
	// Neither call can fail on a definition that was checked or read from JSON.
	data, _ := json.Marshal(struct {
		Experiment
		ModelVersion string `json:"model_version"`
	}{e.Definition, e.ModelVersion})
	_ = json.Unmarshal(data, &id)
	return id
}

func (id identity) text(key string) string {
	if value := string(id[key]); value != "" && value != "null" {
		return value
	}
	return "unset"
}
