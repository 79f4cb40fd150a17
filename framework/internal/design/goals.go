package design

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/datafile"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Target is the value that an estimate is to match.
type Target struct {
	Name  string
	Value float64
}

func checkGoals(e api.Experiment) error {
	first, second := cmp.Or(e.Maximize, e.Minimize), cmp.Or(e.AlsoMaximize, e.AlsoMinimize)
	switch {
	case e.Maximize != "" && e.Minimize != "":
		return errors.New("give maximize or minimize, not both; a second objective goes in AlsoMaximize or AlsoMinimize")
	case e.AlsoMaximize != "" && e.AlsoMinimize != "":
		return errors.New("there are three objectives, and a front has two; bound one with subject-to")
	case second != "" && first == "":
		return fmt.Errorf("%s is a second objective, but there is no first; give maximize or minimize", second)
	case second != "" && second == first:
		return fmt.Errorf("%s is both objectives; give two estimates", first)
	case e.Match != nil && first != "":
		return errors.New("match takes the place of maximize and minimize; give only one of them")
	case e.Start != nil && e.Vary == nil:
		return errors.New("a start is for a search; say what to vary, or set the parameter with -p")
	}
	return nil
}

// Sign turns the objective into a cost, and back.
func (d *Design) Sign() float64 {
	if d.Definition.Maximize != "" {
		return -1
	}
	return 1
}

// Second is the second objective, or -1, and the factor that turns it into a cost.
func (d *Design) Second() (estimate int, sign float64) {
	switch e := d.Definition; {
	case e.AlsoMaximize != "":
		return d.Find(e.AlsoMaximize), -1
	case e.AlsoMinimize != "":
		return d.Find(e.AlsoMinimize), 1
	}
	return -1, 0
}

// Numbers reads a number, a list or a data file. It also returns the text that identifies a file's data by content, and any notices.
func Numbers(p api.Param) (datafile.Data, error) {
	vector := &param.Parameter{Name: p.Name, Type: param.Vector}
	matrix := &param.Parameter{Name: p.Name, Type: param.Matrix}
	if datafile.IsReference(p.Values) {
		return datafile.Load(p.Values, vector)
	} else if a, err := matrix.ParseArray(p.Values); err == nil {
		return datafile.Data{Array: a, Pinned: p.Values}, nil
	}
	a, err := vector.ParseArray(p.Values)
	return datafile.Data{Array: a, Pinned: p.Values}, err
}

// readTargets reads Match, pins its data, and adds to the experiment the quantiles and shortfalls that it names.
func readTargets(e *api.Experiment, model *plugin.Session) (targets []Target, notices []string, err error) {
	declared, matched := model.EstimateNames(), map[string]bool{}
	for i, m := range e.Match {
		data, err := Numbers(m)
		if err != nil {
			return nil, nil, fmt.Errorf("match: %w", err)
		}
		e.Match[i].Values, notices = data.Pinned, append(notices, data.Notices...)
		names := slices.DeleteFunc(slices.Clone(declared), func(name string) bool {
			base, _, _ := wire.SplitIndex(name)
			return name != m.Name && base != m.Name
		})
		if len(names) == 0 {
			askFor(e, m.Name)
			names = []string{m.Name}
			if all, err := estimates(*e, model.Declaration); err != nil {
				return nil, nil, err
			} else if _, err := findEstimate(all, m.Name); err != nil {
				return nil, nil, fmt.Errorf("match: %w", err)
			}
		}
		if len(data.Numbers) == 1 {
			data.Numbers = slices.Repeat(data.Numbers, len(names))
		} else if len(data.Numbers) != len(names) {
			return nil, nil, fmt.Errorf("match: %s has %d estimates, but %d values are given; give one for each", m.Name, len(names), len(data.Numbers))
		}
		for k, name := range names {
			if x := data.Numbers[k]; matched[name] {
				return nil, nil, fmt.Errorf("match: %s is matched twice; give it one value", name)
			} else if max(x, -x) > 1e100 {
				return nil, nil, fmt.Errorf("match: the value for %s is past the limit of 1e100; rescale it", name)
			}
			targets, matched[name] = append(targets, Target{name, data.Numbers[k]}), true
		}
	}
	if targets != nil {
		e.Estimate = cmp.Or(e.Estimate, targets[0].Name)
	}
	return targets, notices, nil
}
