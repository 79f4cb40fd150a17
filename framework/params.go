package framework

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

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

// Results and saved files list a vector or a matrix of up to so many numbers, and
// only identify a longer one. A result's first configuration lists all.
const (
	listedInEachConfig = 128
	listedInSavedFiles = 1 << 16
)

func (d *design) params(config int) map[string]Value {
	if config == 0 {
		return paramValues(d.Model.Parameters, d.Sweep, 0, param.MaxNumbers)
	}
	return paramValues(d.Model.Parameters, d.Sweep, config, listedInEachConfig)
}

// savedParams are those of the first configuration, for shards and checkpoints.
func (d *design) savedParams() map[string]Value {
	return paramValues(d.Model.Parameters, d.Sweep, 0, listedInSavedFiles)
}

// paramValues has every parameter, and beside them each element that is set on its own.
func paramValues(declared param.List, s sweep.Sweep, config, listed int) map[string]Value {
	values, c := map[string]Value{}, s.Config(config)
	for i, p := range declared {
		if !p.IsArray() {
			values[p.Name] = newValue(p, c.Values[i])
		} else if a, changed := s.Array(i).With(i, c.Elements); changed {
			values[p.Name] = newList(a, a.Digest(), listed)
		} else {
			values[p.Name] = newList(a, s.ArrayDigest(i), listed)
		}
	}
	for _, e := range c.Elements {
		values[declared[e.Parameter].Name+s.Array(e.Parameter).Index(e.Index)] = Value{Number: e.Value}
	}
	return values
}

// changedParameter passes over those that only one side has, since a model may gain parameters.
func changedParameter(then, now map[string]Value) string {
	for _, name := range slices.Sorted(maps.Keys(then)) {
		if value, known := now[name]; known && !value.same(then[name]) {
			return name
		}
	}
	return ""
}

// changedData says how a vector or a matrix differs between two runs, or is empty.
func changedData(then, now map[string]Value) string {
	for _, name := range slices.Sorted(maps.Keys(then)) {
		if value, known := now[name]; known && value.isList() && !value.same(then[name]) {
			return fmt.Sprintf("its data for %s is %s, not %s", name, then[name].brief(), value.brief())
		}
	}
	return ""
}

// newSweep falls back on the stored values of an earlier run, if any, for a data file that has changed or moved.
func newSweep(model *plugin.Session, defaults []sweep.Setting, given []Param, stored map[string]Value) (sweep.Sweep, error) {
	var settings []sweep.Setting
	for _, p := range given {
		setting := sweep.Setting{Name: p.Name, Values: p.Values}
		if numbers, columns := stored[p.Name].List(); numbers != nil {
			setting.Stored = &param.Array{Numbers: numbers, Columns: columns}
		}
		settings = append(settings, setting)
	}
	return sweep.New(model.Parameters, defaults, settings)
}

// storedParams repeat a sweep without the registry.
func storedParams(s sweep.Sweep) (params []Param) {
	for _, setting := range s.Settings {
		params = append(params, Param{setting.Name, setting.Values})
	}
	return params
}
