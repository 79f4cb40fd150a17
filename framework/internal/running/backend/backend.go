// Package backend runs batches of replications, on an OpenCL device or in the
// plugin's own process.
package backend

import (
	"context"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/rngapi"
)

// Work is what decides the outputs of an experiment's replications.
type Work struct {
	Model      *plugin.Session
	Sweep      sweep.Sweep
	Layout     layout.Map
	Antithetic bool
}

// Batch is a range of replications of some configurations.
type Batch struct {
	Configs      []int // one for each slot of Shape
	Shape        *summary.Shape
	First, Count uint64
	Carry        []rngapi.State // where each slot's stream stands, in a sequential layout
	RawColumns   int            // how many of the first columns to return value by value
}

// Output is the result of a batch.
type Output struct {
	Moments []float64 // of each block in turn
	Raw     summary.Values
	Carry   []rngapi.State
	Elapsed time.Duration
}

// Backend is safe for concurrent use.
type Backend interface {
	Run(context.Context, Batch) (Output, error)
	// Appetite is how many batches to keep under way, and how many values each should hold at most.
	Appetite() (batches, values int)
	Close()
}
