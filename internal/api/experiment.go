// Package api has the types that package framework exports under the same names, so that all
// of the host can share them. Their fields and methods are public API; the functions here are not.
package api

import (
	"time"

	"github.com/tirage-sim/tirage/rngapi"
)

// Experiment says what to simulate. Only Model is required. The fields mean what
// the flags of `tirage run` with the same names do; docs/running.md has the details.
type Experiment struct {
	Name   string  `json:"name,omitempty"` // a label for results and messages
	Model  string  `json:"model"`
	Params []Param `json:"settings,omitempty"`

	// Title and Note head its report. They change no result.
	Title string `json:"title,omitempty"`
	Note  string `json:"note,omitempty"`

	// Scenarios is a data file whose rows are configurations. Its columns name parameters or
	// elements, and a column "name" labels them. Each row is run with each of the settings of Params.
	Scenarios string `json:"scenarios,omitempty"`

	// N is the number of replications of each configuration: by default 100,000.
	// With a Tolerance it is the cap, by default 10^9.
	N uint64 `json:"n"`

	Generator   rngapi.Generator `json:"generator"`
	Seed        *uint64          `json:"seed"`                   // for [rngapi.Generator.Seed]
	State       []uint32         `json:"state"`                  // for [rngapi.Generator.NewState]; with neither, the default state
	Layout      string           `json:"layout"`                 // substreams (the default), blocked:W, streams, inverted or single
	FirstStream uint64           `json:"first_stream,omitempty"` // where the layout's stream 0 lies
	IRN         bool             `json:"irn"`                    // independent numbers for each configuration, not common ones
	Antithetic  bool             `json:"antithetic"`             // each replication is the mean of a run on u and one on 1 - u
	Precision   string           `json:"precision"`              // double or single; by default double if the device has it

	// Points is "random" (the default), or "sobol" for scrambled Sobol' points in place of the
	// streams' uniforms. Randomizations is then the number of independent scramblings, by default 16.
	Points         string `json:"points,omitempty"`
	Randomizations int    `json:"randomizations,omitempty"`

	Confidence float64 `json:"confidence"`         // of the intervals; by default 0.95
	Baseline   string  `json:"baseline,omitempty"` // an index or "NAME=VALUE,..."; by default the first configuration
	Maximize   string  `json:"maximize,omitempty"` // the estimate by which to select the best configuration
	Minimize   string  `json:"minimize,omitempty"`

	// AlsoMaximize or AlsoMinimize is a second objective, which gives the result a Front.
	AlsoMaximize string `json:"also_maximize,omitempty"`
	AlsoMinimize string `json:"also_minimize,omitempty"`
	// Match takes the place of an objective, and seeks the least sum of squared differences between some
	// estimates and their Values: a number, a list or a data file. A Name may be that of an array.
	Match []Param `json:"match,omitempty"`

	// Tolerance ends the run once every configuration's interval for Estimate is
	// within this distance of its mean: "0.01", or relative as "0.1%".
	Tolerance string `json:"tolerance,omitempty"`
	// Estimate is the one that Tolerance, the histogram and the convergence
	// follow. With Maximize or Minimize it is that one; by default the model's first.
	Estimate string `json:"estimate"`

	// Quantiles adds estimates named like loss_q0.99, and Shortfalls ones like
	// loss_es0.99, the mean of the highest 1%.
	Quantiles  []Levels `json:"quantile,omitempty"`
	Shortfalls []Levels `json:"shortfall,omitempty"`

	// Vary makes the experiment a search for the best of Maximize or Minimize, as
	// `tirage optimize` is; see docs/optimize.md. Values is an interval, "0..150", or a
	// list. N is then the replications of each finalist, by default a share of Budget.
	Vary []Param `json:"vary,omitempty"`
	// Start is where a search begins: a value for some of what it varies.
	Start []Param `json:"start,omitempty"`
	// Budget bounds the replications of all of a search's configurations together: by default 10^7.
	Budget uint64 `json:"budget,omitempty"`
	// SubjectTo has bounds on estimates, "fill_rate>=0.99", and linear conditions on parameters, "sum(agents)<=40".
	SubjectTo []string `json:"subject_to,omitempty"`

	// Sensitivity asks for the derivatives of every estimate by some parameters.
	Sensitivity []Step `json:"sensitivity,omitempty"`

	// Uncertain makes the experiment an exploration, as `tirage explore` is; see docs/what-if.md. Each
	// is "NAME=LAW(A,B)", or "@FILE" for rows that are drawn together. Budget bounds its replications too.
	Uncertain []string `json:"uncertain,omitempty"`

	// Gradient asks for the first derivatives of Estimate by the real parameters that it names, or by "all".
	Gradient []string `json:"gradient,omitempty"`

	Tuning Tuning `json:"-"`
}

// Tuning says how to do the work, and changes no result. Zero leaves a choice to the host.
type Tuning struct {
	Lanes     int    // replications per work item at a time: 1, 2, 4, 8 or 16
	WorkItems int    // per launch
	BatchSize uint64 // most replications per batch; batches are 256 times a power of two

	// Timeout fails an experiment that has run this long, not counting its waits
	// for a device that is busy with others.
	Timeout time.Duration
}

// Param sets a parameter to a value ("80"), a list ("80,90") or an inclusive
// range ("50..61", "90..110:5"). The configurations are the Cartesian product of
// all of them, the last varying fastest.
//
// A vector or a matrix takes a list ("[1,2,3]", "[[1,2],[3,4]]") or a data file
// ("@data.csv", "@data.csv:COLUMN"). A Name such as "means[2]" sets or sweeps one
// element, counted from 0.
type Param struct {
	Name   string `json:"name"`
	Values string `json:"values"`
}

// Levels asks for quantiles or shortfalls of an output, or of each element of an array.
type Levels struct {
	Output string    `json:"output"`
	Levels []float64 `json:"levels"` // each between 0 and 1
}

// Step asks for the derivatives by a parameter, an element, or each element of a vector or a matrix.
type Step struct {
	Name string `json:"name"`
	// Size is how far the parameter is moved to each side: by default 1% of its
	// value, 0.01 if that is 0, and 1 for an integer.
	Size float64 `json:"step,omitempty"`
}
