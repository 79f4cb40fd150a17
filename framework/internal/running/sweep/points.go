package sweep

import (
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// At runs each of the sweep's configurations at each of some points, which vary
// fastest. points[k][j] is the value of names[j], a parameter or an element, and
// replaces any one value that it had. Settings does not tell of the points.
func (s Sweep) At(names []string, points [][]float64) (Sweep, error) {
	if len(points) == 0 || s.Len*len(points) > MaxConfigs {
		return Sweep{}, fmt.Errorf("there are %d configurations; give 1 to %d", s.Len*len(points), MaxConfigs)
	}
	s.axes = slices.Clone(s.axes)
	s.multiply(len(points))
	for j, name := range names {
		t, err := s.target(name)
		if err != nil {
			return Sweep{}, err
		}
		if i := s.axisOf(t); i >= 0 && (len(s.axes[i].values) > 1 || s.axes[i].ofPoints) {
			return Sweep{}, fmt.Errorf("%s is varied twice; vary it in one way", t.name)
		} else if i >= 0 {
			s.axes = slices.Delete(s.axes, i, i+1)
		}
		values := make([]float64, len(points))
		for k, point := range points {
			values[k] = point[j]
		}
		if err := s.parameter(t).Check(values...); err != nil {
			return Sweep{}, err
		}
		s.axes = append(s.axes, axis{target: t, values: values, stride: 1, ofPoints: true})
	}
	return s, nil
}

// Only keeps some of the configurations, in the given order.
func (s Sweep) Only(configs []int) Sweep {
	s.Len, s.axes = len(configs), slices.Clone(s.axes)
	for i, a := range s.axes {
		if len(a.values) > 1 {
			s.axes[i] = a.only(configs)
		}
	}
	if s.Scenarios != nil {
		s.row = s.row.only(configs)
	}
	return s
}

func (a axis) only(configs []int) axis {
	values := make([]float64, len(configs))
	for k, config := range configs {
		values[k] = a.value(config)
	}
	return axis{target: a.target, values: values, stride: 1, ofPoints: true}
}

// One is the sweep of one configuration, in which nothing varies.
func (s Sweep) One(config int) Sweep {
	s.Len, s.axes, s.Scenarios = 1, slices.Clone(s.axes), nil
	for i, a := range s.axes {
		s.axes[i] = axis{target: a.target, values: []float64{a.value(config)}, stride: 1}
	}
	return s
}

// Number is a parameter that is no vector or matrix, or an element of one that is.
type Number struct {
	*param.Parameter // under the number's own name, in one spelling
	Value            func(config int) float64

	Of      string // the parameter's name
	Element int    // counted row by row; -1 unless the parameter is a vector or a matrix
}

// Numbers finds what a name stands for: one number, or all its Elements.
func (s Sweep) Numbers(name string) (numbers []Number, err error) {
	names := s.Elements(name)
	if len(names) == 0 {
		names = []string{name} // for the error
	}
	for _, name := range names {
		t, err := s.target(name)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, Number{s.parameter(t), func(config int) float64 { return s.value(t, config) }, s.declared[t.parameter].Name, t.element})
	}
	return numbers, nil
}
