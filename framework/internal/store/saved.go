// Package store reads and writes results, shards and checkpoints, and tells whether stored work fits an experiment and its model.
package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/envelope"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
)

const (
	savedFormat = 1

	// MaxExperiments limits those of a study.
	MaxExperiments = 1024
	maxShards      = 1 << 20

	// A file lists a vector or a matrix of up to so many numbers, and only identifies a longer one.
	mostListed = 1 << 16
)

// Study is the content of a checkpoint or a shard.
type Study struct {
	Version     string       `json:"tirage_version"`
	Shard       api.Shard    `json:"shard"`
	Experiments []Experiment `json:"experiments"`
}

// Experiment is the stored work of one.
type Experiment struct {
	Definition   api.Experiment       `json:"definition"`
	ModelVersion string               `json:"model_version"`
	RoundedFrom  uint64               `json:"rounded_from,omitempty"`
	Sweep        string               `json:"sweep,omitempty"` // see sweep.Sweep.Digest
	First        map[string]api.Value `json:"first,omitempty"` // the parameters of configuration 0
	backend.Digests
	Program string       `json:"program,omitempty"` // see design.Design
	Device  string       `json:"device"`
	Seconds float64      `json:"seconds"`
	Error   string       `json:"error,omitempty"`
	State   *tally.State `json:"state"` // nil if the experiment never started

	Stencils []tally.State            `json:"stencils,omitempty"` // the series of that name
	Journal  *Journal                 `json:"search,omitempty"`
	Runs     map[string][]tally.State `json:"runs,omitempty"` // the other series

	Scenarios *sweep.Scenarios `json:"scenarios,omitempty"` // unless they are many
}

// Journal has the answers to an experiment's questions. See stage.Driver.Ask.
type Journal struct {
	Answers      []Answer `json:"evaluations,omitempty"`
	Replications uint64   `json:"replications"`      // of those
	Refusal      string   `json:"refusal,omitempty"` // the model's first, of a configuration
	Failure      string   `json:"failure,omitempty"` // the first output that was not finite, in a configuration that was left out for it

	// First identifies the model by the first question that ran anything, on Device.
	First  *api.Fingerprint `json:"first,omitempty"`
	Device string           `json:"device,omitempty"`

	Current *Experiment `json:"current,omitempty"` // the run of the next question, if it has begun
	Final   *Experiment `json:"final,omitempty"`   // the main run, if answers have chosen its configurations
}

// Answer is what is kept of a question.
type Answer struct {
	Key     string         `json:"digest"`
	Numbers doubles.Stored `json:"trials"`
}

// Of has what files of a design must agree on, and no work yet.
func Of(d *design.Design) Experiment {
	e := Experiment{
		Definition: d.Definition, ModelVersion: d.Model.Version, RoundedFrom: d.RoundedFrom, Sweep: d.Sweep.Digest(),
		First: design.ParamValues(d.Model.Parameters, d.Sweep, 0, mostListed), Digests: d.Digests, Program: d.Program,
	}
	if rows := d.Sweep.Scenarios; rows != nil && len(rows.Names)*len(rows.Columns) <= mostListed {
		e.Scenarios = rows
	}
	return e
}

// Failed reports whether the experiment has no sound work.
func (e Experiment) Failed() bool { return e.Error != "" || e.State == nil }

// Series returns the states of the runs that are kept under a name.
func (e Experiment) Series(name string) []tally.State {
	if name == "stencils" {
		return e.Stencils
	}
	return e.Runs[name]
}

// SetSeries replaces those, in this copy of the experiment alone.
func (e *Experiment) SetSeries(name string, states []tally.State) {
	if name == "stencils" {
		e.Stencils = states
		return
	}
	runs := map[string][]tally.State{}
	maps.Copy(runs, e.Runs)
	runs[name], e.Runs = states, runs
}

// CheckShard refuses one that cannot exist.
func CheckShard(s api.Shard) error {
	if s.Index < 0 || s.Index >= s.Count || s.Count > maxShards {
		return fault.Inputf("there is no shard %d/%d: I/N counts I from 0 to N-1, and N is at most %d", s.Index, s.Count, maxShards)
	}
	return nil
}

// Write stores the study as a kind of file.
func (s *Study) Write(path, kind string) error {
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

// Read opens a checkpoint or a shard.
func Read(path, kind string) (*Study, error) {
	_, e, err := readFile(path, kind, savedFormat)
	if err != nil {
		return nil, err
	}
	s := new(Study)
	if err = json.Unmarshal(e.Content, s); !s.hasChecksum(e) {
		err = errors.New("its checksum does not match")
	} else if err == nil && kind == envelope.Shard {
		err = CheckShard(s.Shard)
	}
	if err == nil && (len(s.Experiments) == 0 || len(s.Experiments) > MaxExperiments) {
		err = fmt.Errorf("it has %d experiments", len(s.Experiments))
	}
	if err != nil {
		return nil, Damaged(path, err)
	}
	return s, nil
}

// hasChecksum also accepts content that another program has saved again, with its
// keys sorted or its numbers and strings spelled otherwise: writing it anew undoes that.
func (s *Study) hasChecksum(e envelope.Envelope) bool {
	if envelope.Checksum(e.Content) == e.SHA256 {
		return true
	}
	content, err := json.Marshal(s)
	return err == nil && envelope.Checksum(content) == e.SHA256
}
