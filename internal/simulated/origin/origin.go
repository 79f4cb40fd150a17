// Package origin finds the line of a model's author that led into Tirage's code.
package origin

import (
	"fmt"
	"reflect"
	"runtime"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
)

var (
	library   = lazy.Regexp(`^(runtime\.|iter\.|github\.com/tirage-sim/tirage[/.])`)
	ownModels = lazy.Regexp(`^github\.com/tirage-sim/tirage/(plugins|examples)/`)
)

// isAuthors tells a model's code from that of Go's runtime and of Tirage.
func isAuthors(frame runtime.Frame) bool {
	return !library().MatchString(frame.Function) || ownModels().MatchString(frame.Function) || strings.HasSuffix(frame.File, "_test.go")
}

// Line is the author's innermost line on this goroutine's stack, as FILE:LINE, or else
// the outermost of all. In a deferred call the stack still holds the line that panicked.
func Line() string {
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers)])
	frame, more := frames.Next()
	for more && !isAuthors(frame) {
		frame, more = frames.Next()
	}
	return fmt.Sprintf("%s:%d", frame.File, frame.Line)
}

// LineOf is the line on which a function starts.
func LineOf[F any](function F) string {
	f := runtime.FuncForPC(reflect.ValueOf(function).Pointer())
	file, line := f.FileLine(f.Entry())
	return fmt.Sprintf("%s:%d", file, line)
}

// Panic is a panic with its line, which it keeps when another goroutine raises it again.
type Panic struct {
	Line  string
	Cause any
}

func (p *Panic) Error() string { return fmt.Sprintf("%s: %v", p.Line, p.Cause) }

// Of is for the deferred call that has recovered a panic.
func Of(cause any) *Panic {
	if p, known := cause.(*Panic); known {
		return p
	}
	return &Panic{Line(), cause}
}
