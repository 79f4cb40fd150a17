// Package model is all that the author of a plugin imports. Fill in a [Spec]
// and pass it to [Serve]:
//
//	func main() { model.Serve(spec) }
//
// The host creates the streams, opens the device and keeps the statistics.
// A model in plain Go needs only [Tally] and [Estimate]; docs/go-models.md is its guide.
// docs/kernels-by-hand.md is that of a Spec, and package modeltest checks a model.
package model

import (
	"reflect"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/protocol/derived"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

// A Model is a [Spec], or what [Declared] returns.
type Model interface {
	server() (*server, error)
}

// Spec declares a model whose parameters are the fields of the struct P.
//
// A field is an int, a float64, a bool, a string that is one of some choices, a
// vector ([]float64 or []int) or a matrix ([][]float64), either of which may be an array. Its name in snake case
// is the parameter's name, on the command line and in the kernel. Its tags give
// the rest:
//
//	Days   int     `default:"100" range:"[1, 1e6]" doc:"days in a replication"`
//	Demand string  `default:"low" choices:"low,high" doc:"level of demand"`
//	Rho    float64 `default:"0" range:"(-1, 1)" name:"correlation" when:"demand=high"`
//	Means  []float64 `default:"[1, 2, 3]" range:"(0, inf)" doc:"the range holds for each"`
type Spec[P any] struct {
	Name, Doc string

	// Version must change whenever results do, since checkpoints and shards are
	// joined only if it is the same. Left empty, it is a digest of the declaration
	// and the kernel, which does not notice changes to Go code.
	Version string

	// Streams names the sources of randomness, in order. Give each its own role,
	// so that common random numbers stay in step between configurations.
	Streams []string

	// Outputs names the numbers that one replication yields, at most 4096 in all.
	// "stock[50]" is an array, whose elements are the outputs stock[0] to stock[49].
	Outputs []string

	// Exact names the outputs or whole arrays that depend on no draw, such as a known cost.
	// Their estimates have no doubt, and decide comparisons.
	Exact []string

	// Estimates are what users see. With none, they are the means of the outputs.
	Estimates []Estimate

	// Kernel is one replication for OpenCL devices. It may be left out if every
	// plan has a Replicate function.
	Kernel Kernel

	// Prepare, if set, checks one configuration beyond the declared ranges and
	// works out what its replications need. An error goes to the user as bad
	// input. Every call gets setup at the same position, for draws that are made
	// once for all replications. Calls may overlap or be repeated, so none may
	// change what the plan of another reads.
	Prepare func(p P, setup *rngapi.Stream) (Plan, error)

	tallies []derived.Tally // of a translated model
}

// Kernel is OpenCL C source that defines
//
//	void replicate(const Params *p, const Streams *s, Outputs *out)
//
// as docs/kernel-api.md describes.
type Kernel struct {
	File   string // the name in the compiler's messages
	Source string

	// LaneSafe promises that the source uses only the lane types for values that
	// differ between replications, so that it can run 8 or 16 of them at a time.
	LaneSafe bool
}

// Plan is what the replications of one configuration need. Each name in its
// maps becomes a field of the kernel's Params, beside the parameters.
type Plan struct {
	Reals      map[string]float64            // scalar
	Integers   map[string]int                // int
	Arrays     map[string][]float64          // pointer to scalars, and the int NAME_length
	Tables     map[string]distapi.Prepared   // Table
	TableLists map[string][]distapi.Prepared // TableList

	// Flags are macros to define for the kernel. Each distinct set costs a build.
	Flags []string

	// Replicate, if set, is the replication in Go, for machines without OpenCL
	// and as a check on the kernel. It draws from s and fills out, both in the
	// declared order, with an array's elements one after another. Calls overlap, so
	// it must not change what it shares.
	Replicate func(s []*rngapi.Stream, out []float64)

	params   reflect.Value                                        // of a translated model, as its Prepare left them
	recorded func(s []*rngapi.Stream, out []float64, r *recorder) // Replicate, of one with tallies

	// Of an adjoint; see wire.Plan.
	jumps         []*wire.Jump
	withoutSlopes []uint32
}
