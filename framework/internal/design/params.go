package design

import (
	"context"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/plugins"
	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// Params are those of a configuration in a result. Only the first lists all numbers.
func (d *Design) Params(config int) map[string]api.Value {
	if config == 0 {
		return ParamValues(d.Model.Parameters, d.Sweep, 0, param.MaxNumbers)
	}
	return ParamValues(d.Model.Parameters, d.Sweep, config, api.ListedInEachConfig)
}

// ParamValues has every parameter, and beside them each element that is set on its own.
func ParamValues(declared param.List, s sweep.Sweep, config, listed int) map[string]api.Value {
	values, c := map[string]api.Value{}, s.Config(config)
	for i, p := range declared {
		if !p.IsArray() {
			values[p.Name] = api.NewValue(p, c.Values[i])
		} else if a, changed := s.Array(i).With(i, c.Elements); changed {
			values[p.Name] = api.NewList(a, a.Digest(), listed)
		} else {
			values[p.Name] = api.NewList(a, s.ArrayDigest(i), listed)
		}
	}
	for _, e := range c.Elements {
		p := declared[e.Parameter]
		values[p.Name+s.Array(e.Parameter).Index(e.Index)] = api.NewValue(p.At(e.Index), e.Value)
	}
	return values
}

// newSweep falls back on the stored values of an earlier run, if any, for a data file that has changed or moved.
func newSweep(model *plugin.Session, defaults []sweep.Setting, given []api.Param, stored map[string]api.Value) (sweep.Sweep, error) {
	var settings []sweep.Setting
	for _, p := range given {
		setting := sweep.Setting{Name: p.Name, Values: p.Values}
		if a, listed := api.ArrayOf(stored[p.Name]); listed {
			setting.Stored = &a
		}
		settings = append(settings, setting)
	}
	return sweep.New(model.Parameters, defaults, settings)
}

// storedParams repeat a sweep without the registry.
func storedParams(s sweep.Sweep) (params []api.Param) {
	for _, setting := range s.Settings {
		params = append(params, api.Param{Name: setting.Name, Values: setting.Values})
	}
	return params
}

// Points are the values of some numbers in a result's configurations.
type Points struct {
	Names   []string
	Configs []api.Config
}

func (p Points) on(fixed sweep.Sweep) (sweep.Sweep, error) {
	points := make([][]float64, len(p.Configs))
	for _, name := range p.Names {
		numbers, err := fixed.Numbers(name)
		if err != nil {
			return fixed, err
		}
		for i, c := range p.Configs {
			value := c.Params[name]
			if value.Choice != "" {
				value.Number = float64(slices.Index(numbers[0].Names(), value.Choice))
			}
			points[i] = append(points[i], value.Number)
		}
	}
	return fixed.At(p.Names, points)
}

// Stored designs an experiment from a file. Its model must still have the stored version and defaults, if any.
func Stored(ctx context.Context, models plugins.Loader, e api.Experiment, version string, options Options) (*Design, error) {
	options.Stored = true
	d, err := New(ctx, models, e, options)
	if err != nil {
		return nil, err
	}
	if version != "" && d.Model.Version != version {
		err = fault.Inputf("model %s has version %s, but the run was made with version %s; restore its source or register that version",
			e.Model, d.Model.Version, version)
	} else if name := api.ChangedParameter(options.First, d.Params(0)); name != "" {
		err = fault.Inputf("the default of %s was %v in that run; restore it in model %s", name, options.First[name], e.Model)
	}
	if err != nil {
		d.Model.Close()
		return nil, err
	}
	return d, nil
}
