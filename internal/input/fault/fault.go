// Package fault tells bad input from failures while running.
package fault

import (
	"errors"
	"fmt"
)

// ErrBadInput matches the errors that the user mends by changing the input.
var ErrBadInput = errors.New("bad input")

type inputError struct{ error }

func (inputError) Is(target error) bool { return target == ErrBadInput }
func (e inputError) Unwrap() error      { return e.error }

// Input marks err, if there is one, as bad input and keeps its text.
func Input(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

// Param is bad input in the setting of one parameter. Whoever read the setting
// from a file can tell the line from its name.
type Param struct {
	Name string
	Err  error
}

func (p Param) Error() string { return p.Err.Error() }
func (p Param) Unwrap() error { return p.Err }

// Inputf is fmt.Errorf for bad input.
func Inputf(format string, args ...any) error { return inputError{fmt.Errorf(format, args...)} }

// OfModel makes an error, if there is one, name its model.
func OfModel(model string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("model %s: %w", model, err)
}

// OfStage says where an error arose. It drops the number of any replication, which is not one of the result's.
func OfStage(stage string, err error) error {
	if _, named := errors.AsType[Replication](err); named {
		return fmt.Errorf("in %s: %v", stage, err)
	}
	return err
}
