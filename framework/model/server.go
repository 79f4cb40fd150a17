package model

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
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
	state       state

	mu          sync.Mutex
	runs        map[uint64]*run // by their numbers
	configs     map[configKey]*configuration
	met         int // configurations so far
	kept        map[arrayKey]arrayValue
	keptNumbers int
}

func (s *server) Describe(context.Context, *wire.DescribeRequest) (*wire.Declaration, error) {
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

var (
	library   = lazy.Regexp(`^(runtime\.|github\.com/tirage-sim/tirage[/.])`)
	ownModels = lazy.Regexp(`^github\.com/tirage-sim/tirage/(plugins|examples)/`)
)

// isAuthors tells a model's code from that of Go's runtime and of Tirage.
func isAuthors(frame runtime.Frame) bool {
	return !library().MatchString(frame.Function) || ownModels().MatchString(frame.Function) || strings.HasSuffix(frame.File, "_test.go")
}

// reportPanic, when deferred, turns a panic into an error with the line that caused it.
func reportPanic(err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers)])
	frame, more := frames.Next()
	for more && !isAuthors(frame) {
		frame, more = frames.Next()
	}
	*err = fmt.Errorf("its Go code panicked at %s:%d: %v", frame.File, frame.Line, cause)
}
