package distapi

import "math"

// Uniform is the uniform distribution on an interval. Make one with [NewUniform].
type Uniform struct{ lower, upper float64 }

// NewUniform returns the uniform law between finite bounds lower < upper.
func NewUniform(lower, upper float64) (Uniform, error) {
	if err := requireFiniteInterval("uniform", lower, upper); err != nil {
		return Uniform{}, err
	}
	return Uniform{lower, upper}, nil
}

// MustUniform is [NewUniform] for use inside a replication: it panics with the error.
func MustUniform(lower, upper float64) Uniform {
	if !isPositive(upper - lower) {
		panic(requireFiniteInterval("uniform", lower, upper))
	}
	return Uniform{lower, upper}
}

func (d Uniform) width() float64 { return d.upper - d.lower }

// Density returns the density at x.
func (d Uniform) Density(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x < d.lower || x > d.upper:
		return 0
	}
	return 1 / d.width()
}

// CDF returns P(X <= x).
func (d Uniform) CDF(x float64) float64 { return clamp((x-d.lower)/d.width(), 0, 1) }

// Survival returns P(X > x).
func (d Uniform) Survival(x float64) float64 { return clamp((d.upper-x)/d.width(), 0, 1) }

// Quantile returns the x with CDF(x) = u.
func (d Uniform) Quantile(u float64) float64 {
	switch {
	case !isProbability(u):
		return math.NaN()
	case u > 0.5:
		// Measuring from the nearer end keeps rounding from crossing it.
		return math.FMA(u-1, d.width(), d.upper)
	}
	return math.FMA(u, d.width(), d.lower)
}

// Mean returns the middle of the interval.
func (d Uniform) Mean() float64 { return d.Quantile(0.5) }

// Variance returns (upper - lower)^2 / 12.
func (d Uniform) Variance() float64 { return square(d.width()) / 12 }

// StdDev returns the square root of the variance.
func (d Uniform) StdDev() float64 { return d.width() / math.Sqrt(12) }

// Sample returns the quantile of one uniform from src.
func (d Uniform) Sample(src Source) float64 { return d.Quantile(src.Uniform()) }
