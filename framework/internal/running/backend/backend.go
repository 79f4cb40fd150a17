// Package backend runs batches of replications, on an OpenCL device or in the
// plugin's own process.
package backend

import (
	"context"
	"math"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/framework/internal/running/sampling"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/statistics/sketch"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/rngapi"
)

// Work is what decides the outputs of an experiment's replications.
type Work struct {
	Model      *plugin.Session
	Sweep      sweep.Sweep
	Layout     layout.Map
	Sampling   sampling.Scheme
	Antithetic bool
}

// Total is the sum over n replications of an output that counts, given its mean. That of antithetic pairs is of both twins.
func (w Work) Total(mean float64, n uint64) uint64 {
	if w.Antithetic {
		n *= 2
	}
	return uint64(math.Round(mean * float64(n)))
}

// Batch is a range of replications of some configurations.
type Batch struct {
	Configs      []int // one for each slot of Shape
	Shape        *summary.Shape
	First, Count uint64
	Carry        []rngapi.State // where each slot's stream stands, in a sequential layout
	RawColumns   int            // how many of the first columns to return value by value
	TraceFile    string         // where the Go back end writes the events of its one replication

	// A back end that does not return every column owes these two instead.
	ThirdBlocks int   // of how many of the first blocks to return third moments
	Gather      []int // the columns to return in Gathered

	Pools []Pool // by rising slot
	log   *logging
}

// Pool asks for a sketch of the values that one slot gives to one of the model's tallies.
type Pool struct {
	Slot, Tally int
	Grain       sketch.Grain
}

// Output is the result of a batch.
type Output struct {
	Moments  []float64 // of each block in turn
	Raw      summary.Values
	Thirds   []float64
	Gathered summary.Values
	Pools    [][]byte // each an encoded sketch.Weighted
	Carry    []rngapi.State
	Elapsed  time.Duration

	reads [][]byte // of the device
}

// Release lets a later batch have the output's memory.
func (o *Output) Release() {
	for _, read := range o.reads {
		device.Recycle(read)
	}
	*o = Output{}
}

// Complete derives the third moments from the raw values, unless a device has made them.
func (o *Output) Complete(b Batch) {
	if o.Thirds == nil && b.ThirdBlocks > 0 {
		o.Thirds = b.Shape.Thirds(o.Raw, b.ThirdBlocks)
	}
}

// Wanted returns a block of the batch's column Gather[i].
func (o *Output) Wanted(b Batch, block, i int) []float64 {
	if o.Gathered.Data == nil {
		return o.Raw.Column(block, b.Gather[i])
	}
	return o.Gathered.Column(block, i)
}

// Appetite is what batches suit a back end.
type Appetite struct {
	Batches int // to keep under way
	Values  int // that each should hold at most
	Untried int // blocks of one configuration in a batch, while nothing is known of their time
}

// Backend is safe for concurrent use.
type Backend interface {
	Run(context.Context, Batch) (Output, error)
	Appetite() Appetite
	// KeepsValues reports whether such a batch holds all its outputs at once, and not only their moments.
	KeepsValues(Batch) bool
	Close()
}
