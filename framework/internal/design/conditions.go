package design

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/search/condition"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

const maxConditions = 256

// Condition is one of SubjectTo: a linear condition on numbers, or without them a bound on an estimate.
type Condition struct {
	condition.Condition
	text         string
	Numbers      []sweep.Number
	Coefficients []float64
}

// readConditions reads SubjectTo, and adds to the experiment the quantiles and shortfalls that it names.
func readConditions(e *api.Experiment, model *plugin.Session, configs sweep.Sweep) (all []Condition, err error) {
	if len(e.SubjectTo) > maxConditions {
		return nil, fmt.Errorf("there are %d conditions, over the limit of %d", len(e.SubjectTo), maxConditions)
	}
	for _, text := range e.SubjectTo {
		c := Condition{text: text}
		if c.Condition, err = condition.Parse(text); err == nil {
			err = resolve(e, &c, model, configs)
		}
		if err != nil {
			return nil, c.blame(err)
		}
		all = append(all, c)
	}
	return all, nil
}

func (c Condition) blame(err error) error { return fmt.Errorf("the condition %.100q: %v", c.text, err) }

func resolve(e *api.Experiment, c *Condition, model *plugin.Session, configs sweep.Sweep) error {
	estimates, alone := model.EstimateNames(), len(c.Terms) == 1 && !c.Terms[0].Sum
	for _, t := range c.Terms {
		numbers, err := configs.Numbers(t.Name)
		isEstimate := slices.Contains(estimates, t.Name) || slices.Contains(estimates, wire.Indexed(t.Name, 0)) || sketchedName().MatchString(t.Name)
		base, _, _ := wire.SplitIndex(t.Name)
		switch {
		case isEstimate && alone && c.Relation == condition.Equal:
			return errors.New("no sample can show that an estimate equals a number; bound it from both sides")
		case isEstimate && alone:
			if !slices.Contains(estimates, t.Name) {
				askFor(e, t.Name)
			}
			return nil
		case isEstimate && err != nil:
			return fmt.Errorf("%s is an estimate, which must stand alone against a number; give the model an output for the whole expression", t.Name)
		case err != nil && !slices.Contains(model.Parameters.Names(), base) && base == t.Name:
			return suggest.Unknown("parameter or estimate", t.Name, append(model.Parameters.Names(), wire.Abridge(estimates)...))
		case err != nil:
			return err
		case len(numbers[0].Choices) > 0:
			return fmt.Errorf("%s is a choice, and no number; list the choices that you want", t.Name)
		case len(numbers) > 1 && !t.Sum:
			return fmt.Errorf("%s has several numbers; write sum(%[1]s), or name one as in %s", t.Name, numbers[0].Name)
		}
		c.Numbers, c.Coefficients = append(c.Numbers, numbers...), append(c.Coefficients, slices.Repeat([]float64{t.Coefficient}, len(numbers))...)
	}
	return nil
}

// askFor adds the quantile or the shortfall that an estimate's name stands for, if it does and the experiment lacks it.
func askFor(e *api.Experiment, estimate string) {
	m := sketchedName().FindStringSubmatch(estimate)
	if m == nil {
		return
	}
	asked := map[string]*[]api.Levels{"q": &e.Quantiles, "es": &e.Shortfalls}[m[2]]
	level, _ := parse.Number(m[3]) // a bad one is refused as any level is
	if !slices.ContainsFunc(*asked, func(l api.Levels) bool { return l.Output == m[1] && slices.Contains(l.Levels, level) }) {
		*asked = append(*asked, api.Levels{Output: m[1], Levels: []float64{level}})
	}
}

// meeting keeps the configurations that meet the conditions on parameters, and counts the others.
func meeting(all sweep.Sweep, conditions []Condition) (kept sweep.Sweep, excluded int, err error) {
	if !slices.ContainsFunc(conditions, func(c Condition) bool { return c.Numbers != nil }) {
		return all, 0, nil
	}
	var configs []int
	var point []float64
	nearest, least := 0, math.Inf(1)
	for config := range all.Len {
		miss := 0.0
		for _, c := range conditions {
			point = point[:0]
			for _, n := range c.Numbers {
				point = append(point, n.Value(config))
			}
			if c.Numbers != nil {
				miss += condition.Linear{Coefficients: c.Coefficients, Relation: c.Relation, Limit: c.Limit}.Miss(point)
			}
		}
		if miss == 0 {
			configs = append(configs, config)
		} else if miss < least {
			nearest, least = config, miss
		}
	}
	switch {
	case configs == nil && all.Len == 1:
		return all, 0, errors.New("the only configuration misses a condition on its parameters; change them or the condition")
	case configs == nil:
		return all, 0, Unmet(all.Label(nearest))
	case len(configs) == all.Len:
		return all, 0, nil
	}
	return all.Only(configs), all.Len - len(configs), nil
}

// Unmet is the error if no configuration meets the conditions on parameters.
func Unmet(label string) error {
	return fmt.Errorf("no configuration was found that meets the conditions on parameters; the nearest is that%s. Widen the ranges or loosen the conditions", label)
}

// withoutRefused designs the experiment again without the configurations that the model refuses.
func (d *Design) withoutRefused(ctx context.Context, skipped *api.Skipped) (*Design, error) {
	taken, refusal, err := backend.Sift(ctx, d.Work)
	if err != nil || refusal == "" {
		return d, err
	} else if taken == nil {
		return nil, fmt.Errorf("it refuses every configuration, such as %s", refusal)
	}
	skipped.Refused, skipped.Refusal = d.Sweep.Len-len(taken), refusal
	return d.Only(taken)
}
