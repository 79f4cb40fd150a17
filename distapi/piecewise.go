package distapi

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

const maxKnots = 1 << 20

// PiecewiseLinear is a law whose density is a straight line on each slice
// between two knots, and 0 outside the knots. Make one with [NewPiecewiseLinear].
//
// It suits importance sampling, so besides Sample it has three samplers that
// also return the density at the point they draw, which is never 0.
type PiecewiseLinear struct{ *knotTables }

// knotTables has one entry for each knot. Slice i lies between knots i and i+1.
type knotTables struct {
	knots, densities []float64
	below, above     []float64 // the probability on each side of the knot
	peak             float64   // the largest density
	guide            guide     // from a probability to its slice
}

// NewPiecewiseLinear returns the law whose density is proportional to the
// broken line through the points (knots[i], heights[i]). There may be from 2 to
// 2^20 knots, finite and increasing. Heights are finite, not negative and not
// all 0. The slices are copied.
func NewPiecewiseLinear(knots, heights []float64) (PiecewiseLinear, error) {
	if err := checkKnots(knots, heights); err != nil {
		return PiecewiseLinear{}, fmt.Errorf("piecewise linear: %w", err)
	}
	heights = scaledToUnit(heights)
	for heights[0] == 0 && heights[1] == 0 {
		knots, heights = knots[1:], heights[1:]
	}
	for n := len(knots); heights[n-1] == 0 && heights[n-2] == 0; n-- {
		knots, heights = knots[:n-1], heights[:n-1]
	}

	last := len(knots) - 1
	t := &knotTables{knots: slices.Clone(knots), densities: heights, below: make([]float64, last+1), above: make([]float64, last+1)}
	var below, above compensatedSum
	for i := range last {
		t.below[i+1] = below.add(t.sliceArea(i))
		t.above[last-1-i] = above.add(t.sliceArea(last - 1 - i))
	}
	for i := range knots {
		t.densities[i] /= below.value()
		t.below[i] /= below.value()
		t.above[i] /= above.value()
	}
	t.peak = slices.Max(t.densities)
	if !(t.peak < 0x1p1000) {
		return PiecewiseLinear{}, errors.New("piecewise linear: the knots are so close that the density overflows; use a smaller unit")
	}
	t.guide = newGuide(0, t.below[1:])
	return PiecewiseLinear{t}, nil
}

func checkKnots(knots, heights []float64) error {
	n := len(knots)
	if n != len(heights) {
		return fmt.Errorf("each knot needs one height, but there are %d knots and %d heights", n, len(heights))
	}
	if n < 2 || n > maxKnots {
		return fmt.Errorf("there must be from 2 to %d knots, not %d", maxKnots, n)
	}
	for i, knot := range knots {
		switch {
		case !(math.Abs(knot) <= 1e300):
			return fmt.Errorf("knots[%d] must be between -1e300 and 1e300, not %v", i, knot)
		case i > 0 && knot <= knots[i-1]:
			return fmt.Errorf("knots must increase, but knots[%d] is %v after %v", i, knot, knots[i-1])
		case !(heights[i] >= 0 && heights[i] <= math.MaxFloat64):
			return fmt.Errorf("heights[%d] must be finite and not negative, not %v", i, heights[i])
		}
	}
	if slices.Max(heights) == 0 {
		return errors.New("at least one height must be positive")
	}
	return nil
}

func (t *knotTables) sliceArea(i int) float64 {
	return float64(0.5 * (t.knots[i+1] - t.knots[i]) * (t.densities[i] + t.densities[i+1]))
}

func (t *knotTables) ends() (first, last float64) { return t.knots[0], t.knots[len(t.knots)-1] }

// locate returns the slice that holds x, and the density at x.
func (t *knotTables) locate(x float64) (i int, density float64) {
	// This search takes the same steps for every x, which suits a kernel's lanes.
	var slice int32
	for n := int32(len(t.knots) - 1); n > 1; n -= n / 2 {
		if middle := slice + n/2; t.knots[middle] < x {
			slice = middle
		}
	}
	i = int(slice)
	left, right := t.knots[i], t.knots[i+1]
	return i, math.FMA(t.densities[i], right-x, t.densities[i+1]*(x-left)) / (right - left)
}

// Density returns the density at x.
func (d PiecewiseLinear) Density(x float64) float64 {
	if first, last := d.ends(); x < first || x > last {
		return 0
	}
	_, density := d.locate(x)
	return density
}

// CDF returns P(X <= x).
func (d PiecewiseLinear) CDF(x float64) float64 {
	first, last := d.ends()
	if x >= last {
		return 1
	}
	x = clamp(x, first, last)
	i, density := d.locate(x)
	return min(math.FMA(0.5*(x-d.knots[i]), d.densities[i]+density, d.below[i]), d.below[i+1])
}

// Survival returns P(X > x).
func (d PiecewiseLinear) Survival(x float64) float64 {
	first, last := d.ends()
	if x <= first {
		return 1
	}
	x = clamp(x, first, last)
	i, density := d.locate(x)
	return min(math.FMA(0.5*(d.knots[i+1]-x), d.densities[i+1]+density, d.above[i+1]), d.above[i])
}

// Quantile returns the smallest x with CDF(x) >= u.
func (d PiecewiseLinear) Quantile(u float64) float64 {
	first, last := d.ends()
	switch {
	case !isProbability(u):
		return math.NaN()
	case u == 0:
		return first
	case u == 1:
		return last
	}
	x, _ := d.invert(u)
	return x
}

// Mean returns the mean.
func (d PiecewiseLinear) Mean() float64 {
	var mean compensatedSum
	for i := range len(d.knots) - 1 {
		offset, _ := d.sliceMoments(i)
		mean.add(float64(d.sliceArea(i) * (d.knots[i] + offset)))
	}
	return mean.value()
}

// Variance returns the variance.
func (d PiecewiseLinear) Variance() float64 { return square(d.StdDev()) }

// StdDev returns the standard deviation.
func (d PiecewiseLinear) StdDev() float64 {
	first, last := d.ends()
	mean, unit := d.Mean(), last-first
	var variance compensatedSum
	for i := range len(d.knots) - 1 {
		offset, stdDev := d.sliceMoments(i)
		variance.add(float64(d.sliceArea(i) * (square((d.knots[i]-mean+offset)/unit) + square(stdDev/unit))))
	}
	return float64(unit * math.Sqrt(variance.value()))
}

// sliceMoments returns the mean and standard deviation of X - knots[i] within slice i.
func (t *knotTables) sliceMoments(i int) (mean, stdDev float64) {
	sum := t.densities[i] + t.densities[i+1]
	if sum == 0 {
		return 0, 0
	}
	width, left, right := t.knots[i+1]-t.knots[i], t.densities[i]/sum, t.densities[i+1]/sum
	return width * (1 + right) / 3, width * math.Sqrt(math.FMA(2*left, right, 1)/18)
}

// DeviceData returns the Table that the piecewise_linear functions of a kernel read.
func (d PiecewiseLinear) DeviceData() (reals []float64, words []uint32) {
	return d.guide.deviceData(piecewiseLinearTable, slices.Concat(d.knots, d.densities, d.below, d.above, []float64{d.peak})...)
}
