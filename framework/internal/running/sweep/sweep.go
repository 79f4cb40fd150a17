// Package sweep turns parameter settings into configurations.
package sweep

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// MaxConfigs limits the configurations of one experiment.
const MaxConfigs = 250_000

// Setting gives a parameter a value, a list or a range.
type Setting struct {
	Name, Values string
	Locate       func(error) error // adds the place in a file; may be nil
}

// Sweep is the Cartesian product of some settings, the last varying fastest.
type Sweep struct {
	Settings []Setting // with the defaults that were not overridden in front
	Len      int

	declared param.List
	axes     []axis // one for each setting
	defaults int    // how many of the settings come from the registry
}

type axis struct {
	parameter int
	values    []float64
}

// New checks settings against a model. They override the registry's defaults.
func New(declared param.List, defaults, settings []Setting) (Sweep, error) {
	s := Sweep{Len: 1, declared: declared}
	for _, fallback := range defaults {
		if !slices.ContainsFunc(settings, func(given Setting) bool { return given.Name == fallback.Name }) {
			s.Settings = append(s.Settings, fallback)
		}
	}
	s.defaults, s.Settings = len(s.Settings), append(s.Settings, settings...)
	for _, setting := range s.Settings {
		if err := s.add(setting); err != nil && setting.Locate != nil {
			return Sweep{}, setting.Locate(err)
		} else if err != nil {
			return Sweep{}, fault.Param{Name: setting.Name, Err: err}
		}
	}
	return s, nil
}

func (s *Sweep) add(setting Setting) error {
	i := slices.Index(s.declared.Names(), setting.Name)
	if i < 0 {
		return suggest.Unknown("parameter", setting.Name, s.declared.Names())
	}
	if slices.ContainsFunc(s.axes, func(a axis) bool { return a.parameter == i }) {
		return fmt.Errorf("%s is set twice; to compare values, list them as in %[1]s=1,2", setting.Name)
	}
	values, err := s.declared[i].Parse(setting.Values, MaxConfigs)
	if err != nil {
		return err
	}
	if s.Len *= len(values); s.Len > MaxConfigs {
		return fmt.Errorf("with %s there are %d configurations, over the limit of %d; split the sweep", setting.Name, s.Len, MaxConfigs)
	}
	s.axes = append(s.axes, axis{i, values})
	return nil
}

// Config returns every parameter's value in a configuration.
func (s Sweep) Config(index int) param.Config {
	values := make([]float64, len(s.declared))
	for i, p := range s.declared {
		values[i] = p.Default
	}
	for _, a := range slices.Backward(s.axes) {
		values[a.parameter] = a.values[index%len(a.values)]
		index /= len(a.values)
	}
	return param.Config{Values: values}
}

// Swept names the parameters that have several values, slowest first.
func (s Sweep) Swept() []string {
	var names []string
	for _, a := range s.axes {
		if len(a.values) > 1 {
			names = append(names, s.declared[a.parameter].Name)
		}
	}
	return names
}

// InVain reports whether a parameter is set, but has no effect in any configuration.
// A registry's default is not in vain just because the user chose otherwise.
func (s Sweep) InVain(p *param.Parameter) bool {
	place := func(name string) int {
		return slices.IndexFunc(s.Settings, func(given Setting) bool { return given.Name == name })
	}
	if p.When == "" || place(p.Name) < 0 {
		return false
	}
	on, wanted, _ := s.declared.Condition(p) // the declaration is valid
	values := []float64{s.declared[on].Default}
	if i := place(s.declared[on].Name); i >= s.defaults && place(p.Name) < s.defaults {
		return false
	} else if i >= 0 {
		values = s.axes[i].values
	}
	return !slices.ContainsFunc(values, func(x float64) bool { return slices.Contains(wanted, x) })
}

// Digest is the same for settings that vary the same parameters over the same values
// in the same order, however they are written. It is stored in checkpoints and shards.
func (s Sweep) Digest() string {
	hash := sha256.New()
	for _, a := range s.axes {
		if p := s.declared[a.parameter]; len(a.values) > 1 {
			fmt.Fprintln(hash, p.Name, a.values)
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:16])
}

// Label tells a configuration from the others, as in " with a=1, b=2". It is empty if there are none.
func (s Sweep) Label(index int) string {
	values := s.Config(index).Values
	var parts []string
	for _, a := range s.axes {
		if p := s.declared[a.parameter]; len(a.values) > 1 {
			parts = append(parts, p.Name+"="+p.Format(values[a.parameter]))
		}
	}
	if parts == nil {
		return ""
	}
	return " with " + strings.Join(parts, ", ")
}

// Find returns the one configuration that has this index or these values, as in
// "a=1,b=2". An empty choice means the first.
func (s Sweep) Find(choice string) (int, error) {
	if choice == "" {
		return 0, nil
	}
	if !strings.Contains(choice, "=") {
		index, err := strconv.Atoi(strings.TrimSpace(choice))
		if err != nil || index < 0 || index >= s.Len {
			return 0, fmt.Errorf("%.50q is no configuration; give NAME=VALUE,... or an index from 0 to %d", choice, s.Len-1)
		}
		return index, nil
	}
	var settings []Setting
	for pair := range strings.SplitSeq(choice, ",") {
		name, value, _ := strings.Cut(pair, "=")
		settings = append(settings, Setting{Name: strings.TrimSpace(name), Values: value})
	}
	wanted, err := New(s.declared, nil, settings)
	if err != nil {
		return 0, err
	}
	var found []int
	for index := range s.Len {
		values := s.Config(index).Values
		if !slices.ContainsFunc(wanted.axes, func(a axis) bool { return !slices.Contains(a.values, values[a.parameter]) }) {
			found = append(found, index)
		}
	}
	if len(found) != 1 {
		return 0, fmt.Errorf("%.100q matches %d configurations; give one of the run's values for each swept parameter (%s), or an index",
			choice, len(found), strings.Join(s.Swept(), ", "))
	}
	return found[0], nil
}
