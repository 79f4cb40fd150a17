package distapi

import (
	"cmp"
	"math"
)

// Triangular is the law whose density rises in a line from lower to mode, and
// falls in a line to upper. Make one with [NewTriangular].
type Triangular struct{ lower, mode, upper float64 }

// NewTriangular returns the triangular law between finite bounds lower < upper.
// The mode lies between them, or on one.
func NewTriangular(lower, mode, upper float64) (Triangular, error) {
	if err := checkTriangular(lower, mode, upper); err != nil {
		return Triangular{}, err
	}
	return Triangular{lower, mode, upper}, nil
}

// MustTriangular is [NewTriangular] for use inside a replication: it panics with the error.
func MustTriangular(lower, mode, upper float64) Triangular {
	if !(isPositive(upper-lower) && isWithin(mode, lower, upper)) {
		panic(checkTriangular(lower, mode, upper))
	}
	return Triangular{lower, mode, upper}
}

func checkTriangular(lower, mode, upper float64) error {
	return cmp.Or(requireFiniteInterval("triangular", lower, upper), requireWithin("triangular", "mode", mode, lower, upper))
}

func (d Triangular) width() float64 { return d.upper - d.lower }

// Density returns the density at x.
func (d Triangular) Density(x float64) float64 {
	height := 1.0
	switch {
	case x < d.lower || x > d.upper:
		return 0
	case x < d.mode:
		height = (x - d.lower) / (d.mode - d.lower)
	case x != d.mode:
		height = (d.upper - x) / (d.upper - d.mode)
	}
	return 2 * height / d.width()
}

// CDF returns P(X <= x).
func (d Triangular) CDF(x float64) float64 {
	switch {
	case x <= d.lower:
		return 0
	case x >= d.upper:
		return 1
	case x <= d.mode:
		return float64((x - d.lower) / d.width() * ((x - d.lower) / (d.mode - d.lower)))
	}
	height := (d.upper - x) / (d.upper - d.mode)
	if survival := float64((d.upper - x) / d.width() * height); survival < 0.5 {
		return 1 - survival
	}
	// Adding up from the left keeps the digits when the mode is at or near the lower bound.
	return math.FMA(x-d.mode, 1+height, d.mode-d.lower) / d.width()
}

// Survival returns P(X > x).
func (d Triangular) Survival(x float64) float64 {
	return Triangular{-d.upper, -d.mode, -d.lower}.CDF(-x)
}

// Quantile returns the x with CDF(x) = u. It never leaves the bounds.
func (d Triangular) Quantile(u float64) float64 {
	if !isProbability(u) {
		return math.NaN()
	}
	left, right := (d.mode-d.lower)/d.width(), (d.upper-d.mode)/d.width()
	past := u - left // the probability between the mode and x
	if u > 0.5 {
		past = right - (1 - u)
	}
	bound, side, tail := d.upper, right, 1-u
	switch {
	case past == 0:
		return d.mode
	case past < 0:
		bound, side, tail = d.lower, left, u
	}
	// Measuring from the nearer of the bound and the mode keeps the digits of x near either.
	height := math.Sqrt(tail / side)
	if height < 0.5 {
		return math.FMA(height, d.mode-bound, bound)
	}
	return math.FMA(math.Abs(past)/(side*(1+height)), bound-d.mode, d.mode)
}

// Mean returns (lower + mode + upper) / 3.
func (d Triangular) Mean() float64 { return d.mode + ((d.lower-d.mode)+(d.upper-d.mode))/3 }

// Variance returns the variance.
func (d Triangular) Variance() float64 { return square(d.StdDev()) }

// StdDev returns the square root of the variance.
func (d Triangular) StdDev() float64 {
	left := (d.mode - d.lower) / d.width()
	return float64(d.width() * math.Sqrt(math.FMA(left, left-1, 1)/18))
}

// Sample returns the quantile of one uniform from src.
func (d Triangular) Sample(src Source) float64 { return d.Quantile(src.Uniform()) }
