package search

import (
	"math"
	"slices"
	"strconv"

	"github.com/tirage-sim/tirage/distapi"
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
	case d.Whole:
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

// A place is a value in widths of its dimension. Those of an interval keep its 0,
// so that a small value loses no digits however wide the interval is.

// ends are the places of Low and High.
func (d Dimension) ends() (low, high float64) {
	if d.Values != nil || d.logarithmic {
		return 0, 1
	}
	return d.Low / d.width(), d.High / d.width()
}

// at is the value of a place, with no regard for whole numbers. Listed values are evenly spaced.
func (d Dimension) at(u float64) float64 {
	switch low, high := d.ends(); {
	case u <= low:
		return d.Low
	case u >= high:
		return d.High
	case d.Values != nil:
		i, part := math.Modf(float64(u * (d.count() - 1)))
		return d.value(i) + float64(part*(d.value(min(i+1, d.count()-1))-d.value(i)))
	case d.logarithmic:
		return d.clip(distapi.Exp(float64((1-u)*distapi.Log(d.Low)) + float64(u*distapi.Log(d.High))))
	}
	return d.clip(float64(u * d.width()))
}

// place undoes at.
func (d Dimension) place(x float64) float64 {
	switch x = d.clip(x); {
	case d.Values == nil && !d.logarithmic:
		return x / d.width()
	case x == d.Low:
		return 0
	case x == d.High:
		return 1
	case d.logarithmic:
		return (distapi.Log(x) - distapi.Log(d.Low)) / (distapi.Log(d.High) - distapi.Log(d.Low))
	}
	i, _ := slices.BinarySearch(d.Values, x)
	return (float64(i) - (d.Values[i]-x)/(d.Values[i]-d.Values[i-1])) / (d.count() - 1)
}

// stretch is the derivative of an interval's value by its place.
func (d Dimension) stretch(x float64) float64 {
	if d.logarithmic {
		return x * (distapi.Log(d.High) - distapi.Log(d.Low))
	}
	return d.width()
}

func (d Dimension) width() float64         { return d.High - d.Low }
func (d Dimension) clip(x float64) float64 { return min(max(x, d.Low), d.High) }

// within is the place of the dimension that is nearest to u.
func (d Dimension) within(u float64) float64 {
	low, high := d.ends()
	return min(max(u, low), high)
}

// Middle is the value halfway along the dimension.
func (d Dimension) Middle() float64 {
	low, _ := d.ends()
	return d.rounded(d.at(low + 0.5))
}

// rounded is the nearest value of a finite dimension, and any other's own.
func (d Dimension) rounded(x float64) float64 {
	if d.count() == 0 {
		return x
	}
	return d.value(d.index(x))
}

// Has reports whether a value is one of the dimension's.
func (d Dimension) Has(x float64) bool { return x == d.clip(x) && x == d.rounded(x) }

// scale is the size, as a place, that a value suggests for its changes: its own if it is small against the interval.
func (d Dimension) scale(u float64) float64 {
	if u == 0 || d.logarithmic || d.Values != nil {
		return 1
	}
	return min(math.Abs(u), 1)
}

// tidy rounds a real so that an answer can be read and typed: to six digits, or as many more as keep its place within a slack.
func (d Dimension) tidy(x, slack float64) float64 {
	for digits := 6; digits < 17 && x != d.Low && x != d.High && d.count() == 0; digits++ {
		short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
		if math.Abs(d.place(short)-d.place(x)) <= slack {
			return d.clip(short)
		}
	}
	return x
}

// OnBound reports whether a value is at an end of the dimension. A real may be off by a thousandth of the width, and of that end's size.
func (d Dimension) OnBound(x float64) (low, high bool) {
	near := func(end float64) bool {
		return x == end || d.count() == 0 && math.Abs(d.place(x)-d.place(end)) <= 0.001 && math.Abs(x-end) <= 0.001*math.Abs(end)
	}
	return near(d.Low), near(d.High)
}
