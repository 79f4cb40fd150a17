package search

import (
	"math"
	"slices"
	"strconv"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/internal/search/condition"
)

// Dimension is the values that one number may take.
type Dimension struct {
	Low, High float64
	Whole     bool      // only whole numbers
	Values    []float64 // if set, only these, in ascending order from Low to High

	logarithmic bool
}

// count is the number of values, or 0 for an interval of reals.
func (d Dimension) count() float64 {
	switch {
	case d.Values != nil:
		return float64(len(d.Values))
	case d.Whole || d.Low == d.High:
		return d.High - d.Low + 1
	}
	return 0
}

// value is one of a finite dimension's, by its index.
func (d Dimension) value(index float64) float64 {
	if d.Values != nil {
		return d.Values[int(index)]
	}
	return d.Low + index
}

// index is that of the value nearest to x.
func (d Dimension) index(x float64) float64 {
	if d.Values == nil {
		return math.Round(x - d.Low)
	}
	i, _ := slices.BinarySearch(d.Values, x)
	if i == len(d.Values) || i > 0 && x-d.Values[i-1] < d.Values[i]-x {
		i--
	}
	return float64(i)
}

// at spreads the unit interval over the dimension, with no regard for whole numbers. Listed values are evenly spaced.
func (d Dimension) at(u float64) float64 {
	switch {
	case u <= 0 || d.Low == d.High:
		return d.Low
	case u >= 1:
		return d.High
	case d.Values != nil:
		i, part := math.Modf(float64(u * (d.count() - 1)))
		return d.value(i) + float64(part*(d.value(min(i+1, d.count()-1))-d.value(i)))
	case d.logarithmic:
		return d.clip(distapi.Exp(float64((1-u)*distapi.Log(d.Low)) + float64(u*distapi.Log(d.High))))
	}
	return d.clip(d.Low + float64(u*(d.High-d.Low)))
}

// place undoes at.
func (d Dimension) place(x float64) float64 {
	switch {
	case x <= d.Low:
		return 0
	case d.Values != nil:
		i, _ := slices.BinarySearch(d.Values, x)
		return (float64(i) - (d.Values[i]-x)/(d.Values[i]-d.Values[i-1])) / (d.count() - 1)
	case d.logarithmic:
		return (distapi.Log(x) - distapi.Log(d.Low)) / (distapi.Log(d.High) - distapi.Log(d.Low))
	}
	return (x - d.Low) / (d.High - d.Low)
}

func (d Dimension) clip(x float64) float64 { return min(max(x, d.Low), d.High) }

// tidy rounds a real to about a millionth of its scale, so that an answer can be read and typed.
func (d Dimension) tidy(x float64) float64 {
	if x == d.Low || x == d.High || x == 0 {
		return x
	}
	digits := 6
	for scale := d.High - d.Low; scale < math.Abs(x) && digits < 17; scale *= 10 {
		digits++
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return d.clip(x)
}

// OnBound reports whether a value is at an end of the dimension, or for a real within a thousandth of it.
func (d Dimension) OnBound(x float64) (low, high bool) {
	if d.count() > 0 {
		return x == d.Low, x == d.High
	}
	return d.place(x) <= 0.001, d.place(x) >= 0.999
}

// Space is the points that a search may try.
type Space struct {
	Dimensions []Dimension
	Conditions []condition.Linear
}

// NewSpace takes an interval of reals that spans a factor of 100 on a logarithmic scale, unless a condition is linear in it.
func NewSpace(dimensions []Dimension, conditions []condition.Linear) Space {
	s := Space{slices.Clone(dimensions), conditions}
	for i, d := range dimensions {
		s.Dimensions[i].logarithmic = d.count() == 0 && d.Low > 0 && d.High >= 100*d.Low && !s.conditioned(i)
	}
	return s
}

func (s Space) conditioned(dimension int) bool {
	return slices.ContainsFunc(s.Conditions, func(l condition.Linear) bool { return l.Coefficients[dimension] != 0 })
}

func (s Space) miss(point []float64) float64 { return condition.Miss(s.Conditions, point) }

// mostListed is the size of the largest space that is gone through point by point.
const mostListed = 1 << 22

// list returns the points that meet the conditions and counts the others, unless there are too many.
// If none meets them, it returns the nearest.
func (s Space) list(most uint64) (points [][]float64, excluded int, ok bool) {
	size := 1.0
	for _, d := range s.Dimensions {
		if size *= d.count(); size == 0 || size > mostListed {
			return nil, 0, false
		}
	}
	point, least := make([]float64, len(s.Dimensions)), math.Inf(1)
	var nearest []float64
	for index := range int(size) {
		for i, d := range slices.Backward(s.Dimensions) {
			point[i], index = d.value(float64(index%int(d.count()))), index/int(d.count())
		}
		if miss := s.miss(point); miss == 0 {
			points = append(points, slices.Clone(point))
		} else if excluded++; miss < least || nearest == nil {
			nearest, least = slices.Clone(point), miss
		}
		if uint64(len(points)) > most {
			return nil, 0, false
		}
	}
	if points == nil {
		points = [][]float64{nearest}
	}
	return points, excluded, true
}

// moved is a point with one coordinate of a finite dimension some values further, or nil past its end.
func (s Space) moved(point []float64, dimension int, steps float64) []float64 {
	d := s.Dimensions[dimension]
	index := d.index(point[dimension]) + steps
	if index < 0 || index >= d.count() {
		return nil
	}
	point = slices.Clone(point)
	point[dimension] = d.value(index)
	return point
}

// along returns the points on either side of one, up to a tenth of a dimension away, that meet the conditions.
func (s Space) along(point []float64, dimension int) (points [][]float64) {
	d := s.Dimensions[dimension]
	for _, steps := range []float64{-4, -3, -2, -1, 1, 2, 3, 4} {
		var next []float64
		if d.count() > 0 {
			next = s.moved(point, dimension, float64(steps*math.Ceil(d.count()/40)))
		} else if u := d.place(point[dimension]) + steps/40; u >= 0 && u <= 1 {
			next = slices.Clone(point)
			next[dimension] = d.tidy(d.at(u))
		}
		if next != nil && s.miss(next) == 0 {
			points = append(points, next)
		}
	}
	return points
}
