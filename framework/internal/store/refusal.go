package store

import (
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Refusal is an error that blames a stored file, and not the model.
type Refusal struct{ error }

func (r Refusal) Unwrap() error { return r.error }

// OtherExperiment refuses a checkpoint for a mismatch, if there is one.
func OtherExperiment(path, mismatch string) error {
	if mismatch == "" {
		return nil
	}
	return Refusal{fault.Inputf("the checkpoint %s is of another experiment: %s; repeat its command, or name another file", path, mismatch)}
}

// OtherModel refuses a checkpoint for a change of the model.
func (p Part) OtherModel(change string) error {
	return Refusal{fault.Inputf("the checkpoint %s is of another model: %s%s; restore the model, or name another file", p.Path, p.Label, change)}
}

// Damaged refuses the part's file.
func (p Part) Damaged(cause error) error { return Refusal{Damaged(p.Path, cause)} }
