package framework

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/rngapi"
)

// Experiment says what to simulate. Only Model is required. The fields mean what
// the flags of `tirage run` with the same names do; docs/running.md has the details.
type Experiment struct {
	Name   string  `json:"name,omitempty"` // a label for results and messages
	Model  string  `json:"model"`
	Params []Param `json:"settings,omitempty"`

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
	// Budget bounds the replications of all of a search's configurations together: by default 10^7.
	Budget uint64 `json:"budget,omitempty"`
	// SubjectTo has bounds on estimates, "fill_rate>=0.99", and linear conditions on parameters, "sum(agents)<=40".
	SubjectTo []string `json:"subject_to,omitempty"`

	// Sensitivity asks for the derivatives of every estimate by some parameters.
	Sensitivity []Step `json:"sensitivity,omitempty"`

	Tuning Tuning `json:"-"`

	finalists *storedPoints // of a search that is replayed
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

const (
	maxN         = 1 << 53 // counts stay exact in a double, and so in JSON
	maxWorkItems = 1 << 24
)

// withDefaults fills in and checks what does not depend on the model or the device.
func (e Experiment) withDefaults() (Experiment, rngapi.State, error) {
	if e.Tolerance != "" {
		e.N = cmp.Or(e.N, 1e9)
	}
	e.N = cmp.Or(e.N, 100_000)
	e.Layout = cmp.Or(e.Layout, "substreams")
	e.Confidence = cmp.Or(e.Confidence, 0.95)
	e.Precision = strings.ToLower(e.Precision)
	origin, err := e.origin()
	if err != nil {
		return e, origin, err
	}
	if e.State = origin.Words(); e.Seed != nil {
		e.Seed = new(*e.Seed) // the caller may go on to change its own
	}
	e.Quantiles, e.Shortfalls = cloneLevels(e.Quantiles), cloneLevels(e.Shortfalls)
	// Appending to nil leaves an empty list nil, as JSON reads it back.
	e.Vary, e.SubjectTo, e.Sensitivity = append([]Param(nil), e.Vary...), append([]string(nil), e.SubjectTo...), append([]Step(nil), e.Sensitivity...)
	if e.Vary != nil {
		e.Budget = cmp.Or(e.Budget, defaultBudget)
	}
	goal := cmp.Or(e.Maximize, e.Minimize)
	e.Estimate = cmp.Or(e.Estimate, goal)

	switch t := e.Tuning; {
	case e.N < 2:
		err = errors.New("n is 1, but a variance needs at least 2 replications")
	case !(e.Confidence > 0 && e.Confidence < 1):
		err = fmt.Errorf("the confidence is %v, but must be between 0 and 1", e.Confidence)
	case !slices.Contains([]string{"", "double", "single"}, e.Precision):
		err = suggest.Unknown("precision", e.Precision, []string{"double", "single"})
	case e.Maximize != "" && e.Minimize != "":
		err = errors.New("give maximize or minimize, not both")
	case e.Budget != 0 && e.Vary == nil:
		err = errors.New("a budget is for a search; say what to vary, or give n")
	case goal != "" && goal != e.Estimate:
		err = fmt.Errorf("the estimate %s is not the one being optimised, %s; leave it out", e.Estimate, goal)
	case !slices.Contains([]int{0, 1, 2, 4, 8, 16}, t.Lanes):
		err = fmt.Errorf("%d lanes: give 1, 2, 4, 8 or 16", t.Lanes)
	case t.WorkItems < 0 || t.WorkItems > maxWorkItems:
		err = fmt.Errorf("%d work items: give 1 to %d", t.WorkItems, maxWorkItems)
	case t.Timeout < 0:
		err = fmt.Errorf("the timeout is %v, but must be positive", t.Timeout)
	case e.Tolerance != "":
		if x, _, bad := parse.Share(e.Tolerance); bad != nil || x <= 0 {
			err = fmt.Errorf("the tolerance %.50q must be a positive number like 0.01, or a percentage like 0.1%%", e.Tolerance)
		}
	}
	return e, origin, err
}

// origin is the start of stream 0. A result has both a seed and its state, so they may come together if they agree.
func (e Experiment) origin() (rngapi.State, error) {
	if !slices.Contains(rngapi.Generators(), e.Generator) {
		return rngapi.State{}, fmt.Errorf("there is no generator number %d; use a constant of rngapi", uint8(e.Generator))
	}
	switch {
	case e.Seed != nil:
		seeded := e.Generator.Seed(*e.Seed)
		if e.State != nil && !slices.Equal(e.State, seeded.Words()) {
			return seeded, errors.New("give a seed or a state, not both")
		}
		return seeded, nil
	case e.State != nil:
		return e.Generator.NewState(e.State...)
	}
	return e.Generator.DefaultState(), nil
}

// label is how messages speak of an experiment.
func (e Experiment) label(index, count int) string {
	switch {
	case e.Name != "":
		return fmt.Sprintf("experiment %q: ", e.Name)
	case count > 1:
		return fmt.Sprintf("experiment %d of %d: ", index+1, count)
	}
	return ""
}
