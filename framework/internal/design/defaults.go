package design

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/running/sampling"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/rngapi"
)

const (
	// MaxN keeps counts exact in a double, and so in JSON.
	MaxN = 1 << 53

	maxWorkItems  = 1 << 24
	defaultBudget = 10_000_000
)

// withDefaults fills in and checks what does not depend on the model or the device.
func withDefaults(e api.Experiment) (api.Experiment, error) {
	if e.Tolerance != "" {
		e.N = cmp.Or(e.N, 1e9)
	}
	budgeted := len(e.Vary)+len(e.Uncertain) > 0
	if budgeted {
		e.Budget = cmp.Or(e.Budget, defaultBudget)
	}
	if len(e.Uncertain) > 0 {
		e.N = cmp.Or(e.N, min(max(e.Budget/32, 2), 100_000))
	}
	e.N = cmp.Or(e.N, 100_000)
	e.Layout = cmp.Or(e.Layout, "substreams")
	e.Confidence = cmp.Or(e.Confidence, 0.95)
	e.Precision = strings.ToLower(e.Precision)
	origin, err := Origin(e)
	if err != nil {
		return e, err
	}
	if e.State = origin.Words(); e.Seed != nil {
		e.Seed = new(*e.Seed) // the caller may go on to change its own
	}
	e.Quantiles, e.Shortfalls = cloneLevels(e.Quantiles), cloneLevels(e.Shortfalls)
	// Appending to nil leaves an empty list nil, as JSON reads it back.
	e.Vary, e.SubjectTo, e.Sensitivity = append([]api.Param(nil), e.Vary...), append([]string(nil), e.SubjectTo...), append([]api.Step(nil), e.Sensitivity...)
	e.Gradient, e.Uncertain = append([]string(nil), e.Gradient...), append([]string(nil), e.Uncertain...)
	e.Start, e.Match = append([]api.Param(nil), e.Start...), append([]api.Param(nil), e.Match...)
	goal := cmp.Or(e.Maximize, e.Minimize)
	e.Estimate = cmp.Or(e.Estimate, goal)

	switch t := e.Tuning; {
	case e.N < 2:
		err = errors.New("n is 1, but a variance needs at least 2 replications")
	case !(e.Confidence > 0 && e.Confidence < 1):
		err = fmt.Errorf("the confidence is %v, but must be between 0 and 1", e.Confidence)
	case !slices.Contains([]string{"", "double", "single"}, e.Precision):
		err = suggest.Unknown("precision", e.Precision, []string{"double", "single"})
	case checkGoals(e) != nil:
		err = checkGoals(e)
	case e.Budget != 0 && !budgeted:
		err = errors.New("a budget is for a search or an exploration; say what to vary or what is uncertain, or give n")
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
	return e, err
}

// Origin is the start of stream 0. A result has both a seed and its state, so they may come together if they agree.
func Origin(e api.Experiment) (rngapi.State, error) {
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

// Sampled checks the kind of points, and rounds n up to a size that they take.
func Sampled(e api.Experiment) (api.Experiment, error) {
	c, err := samplingOf(e).Settled()
	if err == nil {
		e.Points, e.Randomizations, e.N = c.Name, c.Randomizations, c.N
	}
	return e, err
}

func samplingOf(e api.Experiment) sampling.Choice {
	return sampling.Choice{Name: e.Points, Randomizations: e.Randomizations, N: e.N}
}

// Seed scrambles points. They are those that `tirage rng draw` prints for the same seed.
func Seed(e api.Experiment, origin rngapi.State) (seed uint64) {
	if e.Seed != nil {
		seed = *e.Seed
	} else if origin != e.Generator.DefaultState() {
		digest := sha256.Sum256([]byte(origin.String()))
		seed = binary.LittleEndian.Uint64(digest[:])
	}
	return seed
}

// Label is how messages speak of an experiment.
func Label(e api.Experiment, index, count int) string {
	switch {
	case e.Name != "":
		return fmt.Sprintf("experiment %q: ", e.Name)
	case count > 1:
		return fmt.Sprintf("experiment %d of %d: ", index+1, count)
	}
	return ""
}

// Storable is what JSON can hold of an experiment that has failed, perhaps for a NaN.
func Storable(e api.Experiment) api.Experiment {
	bad := func(l api.Levels) bool { return slices.ContainsFunc(l.Levels, notALevel) }
	e.Quantiles, e.Shortfalls = slices.DeleteFunc(cloneLevels(e.Quantiles), bad), slices.DeleteFunc(cloneLevels(e.Shortfalls), bad)
	e.Sensitivity = slices.DeleteFunc(slices.Clone(e.Sensitivity), BadStep)
	if !(e.Confidence > 0 && e.Confidence < 1) {
		e.Confidence = 0
	}
	return e
}

// BadStep reports whether a step is neither a positive number nor left to the default.
func BadStep(s api.Step) bool { return !(s.Size >= 0 && s.Size <= math.MaxFloat64) }
