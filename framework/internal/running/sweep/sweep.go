// Package sweep turns parameter settings into configurations.
package sweep

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/datafile"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// MaxConfigs limits the configurations of one experiment.
const MaxConfigs = 250_000

// Setting gives a parameter, or one element of it, a value, a list or a range.
// It gives a whole vector or matrix a list or a data file.
type Setting struct {
	Name, Values string
	Locate       func(error) error // adds the place in a file; may be nil
	Stored       *param.Array      // what a data file held in an earlier run, in case it no longer does; may be nil
}

// Sweep is the Cartesian product of some settings, the last varying fastest, and
// perhaps of a list of points: see At.
type Sweep struct {
	Settings []Setting // with the defaults that were not overridden in front
	Len      int
	Notices  []string // about settings that may not be what was meant

	Scenarios *Scenarios // if it has any

	row      axis // of those
	declared param.List
	axes     []axis
	arrays   []array // by parameter
	defaults int     // how many of the settings come from the registry
}

// axis is the values that one number takes.
type axis struct {
	target
	values   []float64
	stride   int // configurations from one value to the next
	ofPoints bool
}

func (a axis) value(config int) float64 { return a.values[config/a.stride%len(a.values)] }

// New checks settings against a model. They override the registry's defaults.
func New(declared param.List, defaults, settings []Setting) (Sweep, error) {
	s := Sweep{Len: 1, declared: declared, arrays: make([]array, len(declared))}
	for i, p := range declared {
		if p.IsArray() {
			s.arrays[i] = array{Array: p.Array, digest: p.Array.Digest()}
		}
		if p.File != "" && !slices.ContainsFunc(defaults, func(other Setting) bool { return other.Name == p.Name }) {
			defaults = append([]Setting{{Name: p.Name, Values: p.File}}, defaults...)
		}
	}
	for _, fallback := range defaults {
		overrides := func(given Setting) bool {
			return given.Name == fallback.Name || given.Name == parameterOf(fallback.Name)
		}
		if !slices.ContainsFunc(settings, overrides) {
			s.Settings = append(s.Settings, fallback)
		}
	}
	s.defaults, s.Settings = len(s.Settings), append(s.Settings, settings...)
	// Whole arrays come first, since they decide which elements there are.
	for _, arrays := range []bool{true, false} {
		for i := range s.Settings {
			setting := &s.Settings[i]
			parameter := slices.Index(declared.Names(), setting.Name)
			var err error
			if whole := parameter >= 0 && declared[parameter].IsArray(); whole && arrays {
				err = s.setArray(parameter, setting)
			} else if !whole && !arrays {
				err = s.add(setting)
			}
			if err != nil && setting.Locate != nil {
				return Sweep{}, setting.Locate(err)
			} else if err != nil {
				return Sweep{}, fault.Param{Name: setting.Name, Err: err}
			}
		}
	}
	return s, nil
}

var withoutBrackets = strings.NewReplacer("[", "", "]", "")

func (s *Sweep) add(setting *Setting) error {
	t, err := s.target(setting.Name)
	if err != nil {
		return err
	}
	if s.axisOf(t) >= 0 {
		return fmt.Errorf("%s is set twice; to compare values, list them as in %[1]s=1,2", t.name)
	}
	if datafile.IsReference(setting.Values) {
		return fmt.Errorf("%s takes one value, and only a vector or a matrix, or a table, is read from a file", t.name)
	}
	if strings.HasPrefix(setting.Values, "[[") { // a study may group the values of a sweep
		setting.Values = withoutBrackets.Replace(setting.Values)
	} else if strings.HasPrefix(setting.Values, "[") {
		return fmt.Errorf("%s takes one value, not a vector; to compare values, list them without brackets, as in %[1]s=1,2", t.name)
	}
	values, err := s.parameter(t).Parse(setting.Values, MaxConfigs)
	if err != nil {
		return err
	}
	if parse.LooksLikeOneNumber(setting.Values) {
		s.Notices = append(s.Notices, fmt.Sprintf("%s=%s is a list of %d values to compare; if you meant one number, write %s",
			t.name, setting.Values, len(values), strings.ReplaceAll(setting.Values, ",", "")))
	}
	s.multiply(len(values))
	if s.Len > MaxConfigs {
		return fmt.Errorf("with %s there are %d configurations, over the limit of %d; split the sweep", t.name, s.Len, MaxConfigs)
	}
	s.axes = append(s.axes, axis{target: t, values: values, stride: 1})
	return nil
}

// multiply makes room for a fastest axis of some values.
func (s *Sweep) multiply(values int) {
	s.Len, s.row.stride = s.Len*values, s.row.stride*values
	for i := range s.axes {
		s.axes[i].stride *= values
	}
}

func (s Sweep) axisOf(t target) int {
	return slices.IndexFunc(s.axes, func(a axis) bool { return a.target == t })
}

// parameter is the declaration of a target, under the target's own name.
func (s Sweep) parameter(t target) *param.Parameter {
	p := *s.declared[t.parameter].At(t.element)
	p.Name = t.name
	return &p
}

// Config returns every parameter's value in a configuration.
func (s Sweep) Config(index int) param.Config {
	c := param.Config{Values: make([]float64, len(s.declared))}
	for i, p := range s.declared {
		if !p.IsArray() {
			c.Values[i] = p.Default
		}
	}
	for _, a := range s.axes {
		if a.element < 0 {
			c.Values[a.parameter] = a.value(index)
		} else {
			c.Elements = append(c.Elements, param.Element{Parameter: a.parameter, Index: a.element, Value: a.value(index)})
		}
	}
	return c
}

// value is that of one number in a configuration.
func (s Sweep) value(t target, index int) float64 {
	if i := s.axisOf(t); i >= 0 {
		return s.axes[i].value(index)
	} else if t.element >= 0 {
		return s.Array(t.parameter).Numbers[t.element]
	}
	return s.declared[t.parameter].Default
}

// Swept names the parameters and elements that have several values, slowest first.
func (s Sweep) Swept() []string {
	var names []string
	for _, a := range s.axes {
		if len(a.values) > 1 {
			names = append(names, a.name)
		}
	}
	return names
}

// InVain reports whether a parameter is set, but has no effect in any configuration.
// A registry's default is not in vain just because the user chose otherwise.
func (s Sweep) InVain(p *param.Parameter) bool {
	place := func(name string) int {
		return slices.IndexFunc(s.Settings, func(given Setting) bool { return parameterOf(given.Name) == name })
	}
	if p.When == "" || place(p.Name) < 0 {
		return false
	}
	on, wanted, _ := s.declared.Condition(p) // the declaration is valid
	if place(s.declared[on].Name) >= s.defaults && place(p.Name) < s.defaults {
		return false
	}
	values := []float64{s.declared[on].Default}
	if i := s.axisOf(target{s.declared[on].Name, on, -1}); i >= 0 {
		values = s.axes[i].values
	}
	return !slices.ContainsFunc(values, func(x float64) bool { return slices.Contains(wanted, x) })
}

// Digest is the same for settings that vary the same parameters over the same values
// in the same order, however they are written. It is stored in checkpoints and shards.
func (s Sweep) Digest() string {
	hash := sha256.New()
	for _, a := range s.axes {
		if a.ofPoints {
			fmt.Fprintln(hash, a.name, "at", a.stride, a.values)
		} else if len(a.values) > 1 {
			fmt.Fprintln(hash, a.name, a.values)
		}
	}
	if s.Scenarios != nil {
		fmt.Fprintf(hash, "%q", s.Scenarios.Names)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:16])
}

// Label tells a configuration from the others, as in " with a=1, b=2". It is empty if there are none.
func (s Sweep) Label(index int) string {
	var parts []string
	name := s.Name(index)
	if name != "" {
		parts = append(parts, fmt.Sprintf("scenario %.50q", name))
	}
	for _, a := range s.axes {
		if len(a.values) > 1 && (name == "" || !slices.Contains(s.Scenarios.Columns, a.name)) {
			parts = append(parts, a.name+"="+s.declared[a.parameter].At(a.element).Format(a.value(index)))
		}
	}
	if parts == nil {
		return ""
	}
	return " with " + strings.Join(parts, ", ")
}

// Find returns the one configuration that has this index or these values, as in
// "a=1,b=2", or the first of the scenario with this name. An empty choice means the first of all.
func (s Sweep) Find(choice string) (int, error) {
	if choice == "" {
		return 0, nil
	}
	for index := 0; s.Scenarios != nil && index < s.Len; index++ {
		if s.Name(index) == strings.TrimSpace(choice) {
			return index, nil
		}
	}
	if !strings.Contains(choice, "=") {
		index, err := strconv.Atoi(strings.TrimSpace(choice))
		if err != nil || index < 0 || index >= s.Len {
			return 0, fmt.Errorf("%.50q is no configuration; give NAME=VALUE,..., a scenario's name or an index from 0 to %d", choice, s.Len-1)
		}
		return index, nil
	}
	wanted := Sweep{Len: 1, declared: s.declared, arrays: s.arrays}
	for pair := range strings.SplitSeq(choice, ",") {
		name, value, _ := strings.Cut(pair, "=")
		if err := wanted.add(&Setting{Name: strings.TrimSpace(name), Values: value}); err != nil {
			return 0, err
		}
	}
	var found []int
	for index := range s.Len {
		if !slices.ContainsFunc(wanted.axes, func(a axis) bool { return !slices.Contains(a.values, s.value(a.target, index)) }) {
			found = append(found, index)
		}
	}
	if len(found) != 1 {
		return 0, fmt.Errorf("%.100q matches %d configurations; give one of the run's values for each swept parameter (%s), or an index",
			choice, len(found), strings.Join(s.Swept(), ", "))
	}
	return found[0], nil
}
