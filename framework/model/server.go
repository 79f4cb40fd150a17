package model

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"sync"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/derived"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/simulated/origin"
	"github.com/tirage-sim/tirage/rngapi"
)

type prepareFunc func(values []float64, given arrays, setup *rngapi.Stream) (Plan, error)

// server puts a model on the wire.
type server struct {
	declaration *wire.Declaration
	invalid     error // what is wrong with the model; then there is nothing else
	parameters  param.List
	defaults    arrays
	estimates   []Estimate
	prepare     prepareFunc
	resize      func(rows map[string]uint32) error // declares the model again, if it is translated
	state       state
	adjoint     *derived.Adjoint
	gradient    *gradient // once the host has asked the adjoint for one

	mu          sync.Mutex
	runs        map[uint64]*run // by their numbers
	configs     map[configKey]*configuration
	met         int // configurations so far
	kept        map[arrayKey]arrayValue
	keptNumbers int
}

func (s *server) Describe(_ context.Context, request *wire.DescribeRequest) (*wire.Declaration, error) {
	if rows := request.GetRows(); len(rows) > 0 && s.resize != nil {
		if err := s.resize(rows); err != nil {
			return nil, fault.Input(err)
		}
	}
	if s.adjoint != nil && s.gradient == nil {
		if err := s.differentiate(*s.adjoint, cmp.Or(request.GetAdjoint(), new(wire.Adjoint))); err != nil {
			s.declaration.Kernel.Translation.Refusal = err.Error()
		}
	}
	return s.declaration, s.invalid
}

// newServer ends the process unless a host started it.
func newServer(m Model) *server {
	if os.Getenv(wire.CookieKey) != wire.CookieValue {
		fmt.Fprintln(os.Stderr, "This is a Tirage model plugin. List it in models.toml and start it with `tirage run NAME`.")
		os.Exit(2)
	}
	s, err := m.server()
	if err != nil {
		return &server{invalid: fault.Inputf("invalid declaration: %w", err)}
	}
	return s
}

// reportPanic, when deferred, turns a panic into an error with the line that caused it.
func reportPanic(err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	p := origin.Of(cause)
	*err = fmt.Errorf("its Go code panicked at %s: %v", p.Line, p.Cause)
}
