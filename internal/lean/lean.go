// Package lean lets the command line ask for results that do not keep their
// configurations, since those of a large sweep take far more memory than the run itself.
package lean

import (
	"context"
	"os"
	"runtime/debug"
)

type key struct{}

// Ask promises that the results are read only through Result.Config, WriteJSON and WriteFile.
func Ask(ctx context.Context) context.Context { return context.WithValue(ctx, key{}, true) }

// Begin reports whether that was promised. If so, garbage is from now on collected
// sooner: writing makes a great deal of it, and by default it doubles the heap.
func Begin(ctx context.Context) bool {
	asked := ctx.Value(key{}) != nil
	if asked && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(25)
	}
	return asked
}
