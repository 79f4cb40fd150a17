package sweep

import (
	"fmt"
	"slices"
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
