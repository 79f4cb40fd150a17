package framework

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// Param sets a parameter to a value ("80"), a list ("80,90") or an inclusive
// range ("50..61", "90..110:5"). The configurations are the Cartesian product of
// all of them, the last varying fastest.
type Param struct {
	Name   string `json:"name"`
	Values string `json:"values"`
}

// Value is the value of a parameter: a number, or else the name of a choice,
// "true" or "false". In JSON it is a number or a string.
type Value struct {
	Number float64
	Choice string
}

func newValue(p *param.Parameter, x float64) Value {
	if len(p.Names()) > 0 {
		return Value{Choice: p.Format(x)}
	}
	return Value{Number: x}
}

// String returns the value as a [Param] takes it.
func (v Value) String() string {
	if v.Choice != "" {
		return v.Choice
	}
	return parse.Format(v.Number)
}

// MarshalJSON implements json.Marshaler.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.Choice != "" {
		return json.Marshal(v.Choice)
	}
	return json.Marshal(v.Number)
}

// UnmarshalJSON implements json.Unmarshaler.
func (v *Value) UnmarshalJSON(data []byte) error {
	if *v = (Value{}); strings.HasPrefix(string(data), `"`) {
		return json.Unmarshal(data, &v.Choice)
	}
	return json.Unmarshal(data, &v.Number)
}

func (d *design) params(config int) map[string]Value {
	params := map[string]Value{}
	for i, x := range d.Sweep.Config(config).Values {
		params[d.Model.Parameters[i].Name] = newValue(d.Model.Parameters[i], x)
	}
	return params
}

// changedParameter passes over those that only one side has, since a model may gain parameters.
func changedParameter(then, now map[string]Value) string {
	for _, name := range slices.Sorted(maps.Keys(then)) {
		if value, known := now[name]; known && value != then[name] {
			return name
		}
	}
	return ""
}

func newSweep(model *plugin.Session, defaults []sweep.Setting, given []Param) (sweep.Sweep, error) {
	var settings []sweep.Setting
	for _, p := range given {
		settings = append(settings, sweep.Setting{Name: p.Name, Values: p.Values})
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
