package modelcheck

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// maxConfigs limits the sweep that -p may ask for.
const maxConfigs = 64

// configuration has a value for every parameter, in the declared order.
type configuration []framework.Param

func (c configuration) with(parameter int, values string) configuration {
	c = slices.Clone(c)
	c[parameter].Values = values
	return c
}

func (c configuration) differenceFrom(other configuration) string {
	var parts []string
	for i, p := range c {
		if p != other[i] {
			parts = append(parts, p.Name+"="+p.Values)
		}
	}
	return strings.Join(parts, " ")
}

// configurations lists those that were asked for, and then one for each other
// value of each choice and bool that was not set.
func (c *checker) configurations(ctx context.Context) ([]configuration, error) {
	all, err := c.askedFor(ctx)
	if err != nil {
		return nil, err
	}
	for i, p := range c.model.Parameters {
		if slices.ContainsFunc(c.Params, func(given framework.Param) bool { return given.Name == p.Name }) {
			continue
		}
		if p.Type == "bool" {
			p.Choices = []string{"false", "true"}
		}
		for _, choice := range p.Choices {
			all = withNew(all, all[0].with(i, choice))
		}
	}
	return all, nil
}

func withNew(all []configuration, c configuration) []configuration {
	if slices.ContainsFunc(all, func(known configuration) bool { return slices.Equal(known, c) }) {
		return all
	}
	return append(all, c)
}

// askedFor has the host expand lists, ranges and the registry's defaults, by a very short run.
func (c *checker) askedFor(ctx context.Context) (all []configuration, err error) {
	e := c.experiment(c.Params, 1)
	e.N = 2
	limit := func(_, config int, _ uint64, _ []float64) error {
		if config >= maxConfigs {
			return fault.Inputf("a check takes at most %d configurations; give -p fewer values", maxConfigs)
		}
		return nil
	}
	results, err := c.main.RunStudy(ctx, framework.Study{Experiments: []framework.Experiment{e}}, framework.RunOptions{Samples: limit})
	if err != nil {
		return nil, err
	}
	for _, config := range results.Experiments[0].Configs {
		var values configuration
		for _, p := range c.model.Parameters {
			text := config.Params[p.Name].String()
			// Only the first configuration lists a long vector, and String cuts it short.
			first := results.Experiments[0].Configs[0].Params[p.Name]
			if a, listed := api.ArrayOf(first); p.Type == "table" && !listed { // a result only identifies the largest
				text = api.WholeText(p.Default)
			} else if len(a.Numbers) > api.ListedInEachConfig || a.Fields != nil {
				text = api.WholeText(first)
			}
			values = append(values, framework.Param{Name: p.Name, Values: text})
		}
		all = withNew(all, values)
	}
	return all, nil
}

// neighbours are values to sweep beside a parameter's own, the best first. They
// are near it, so that they cost no more to run, and the last is the value itself.
// A choice has no others, since each has its own kernel and shares no draws.
func neighbours(p framework.Parameter, v framework.Value) []string {
	step := 1.0
	switch {
	case p.Type == "choice" || p.Type == "text":
		return []string{v.Choice}
	case p.Type == "bool" && v.Choice == "true":
		return []string{"false", "true"}
	case p.Type == "bool":
		return []string{"true", "false"}
	case p.Type == "real" && v.Number == 0:
		step = 1.0 / 64
	case p.Type == "real":
		step = math.Abs(v.Number) / 64
	}
	// Away from 0 first: a count that falls below 0 may make a loop that never ends.
	step = math.Copysign(step, v.Number)
	return []string{parse.Format(v.Number + step), parse.Format(v.Number - step), v.String()}
}
