// Package trial lets the model checker ask more of a run than the public API offers.
package trial

import (
	"context"

	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Trial goes with the run of one experiment. Such a run keeps to the lanes that it
// was given without comparing them with one lane, since the checker does that itself.
type Trial struct {
	// Fence names an array that gets copies of Fill on both sides.
	Fence string
	Fill  float64

	// Source, if set, is run in place of the kernel's own.
	Source string

	// The host fills these in.
	Kernel *wire.Kernel // as the model declares it
	Arrays []string     // that the kernel gets
	InGo   bool         // the plugin is written in Go
}

type key struct{}

// With makes a run under the context a trial.
func With(ctx context.Context, t *Trial) context.Context { return context.WithValue(ctx, key{}, t) }

// From returns nil for an ordinary run.
func From(ctx context.Context) *Trial {
	t, _ := ctx.Value(key{}).(*Trial)
	return t
}
