package distapi

import "math"

// Exponential is the exponential distribution. Make one with [NewExponential].
type Exponential struct{ rate float64 }

// NewExponential returns the exponential law with rate > 0, whose mean is 1/rate.
func NewExponential(rate float64) (Exponential, error) {
	if err := requirePositive("exponential", "rate", rate); err != nil {
		return Exponential{}, err
	}
	return Exponential{rate}, nil
}

// Density returns the density at x.
func (d Exponential) Density(x float64) float64 {
	if x < 0 {
		return 0
	}
	return mendDensity(float64(d.rate*d.Survival(x)), float64(-d.rate*x), d.rate, 1)
}

// CDF returns P(X <= x).
func (d Exponential) CDF(x float64) float64 { return -Expm1(-d.rate * max(x, 0)) }

// Survival returns P(X > x).
func (d Exponential) Survival(x float64) float64 { return Exp(-d.rate * max(x, 0)) }

// Quantile returns the x with CDF(x) = u.
func (d Exponential) Quantile(u float64) float64 {
	if u < 0 {
		return math.NaN()
	}
	return -Log1p(-u) / d.rate
}

// Mean returns 1/rate.
func (d Exponential) Mean() float64 { return 1 / d.rate }

// Variance returns 1/rate^2.
func (d Exponential) Variance() float64 { return square(1 / d.rate) }

// StdDev returns 1/rate.
func (d Exponential) StdDev() float64 { return 1 / d.rate }

// DeviceData returns the Table that the exponential_table functions of a kernel read.
func (d Exponential) DeviceData() (reals []float64, words []uint32) {
	return []float64{d.rate}, []uint32{exponentialTable}
}

// Sample returns the quantile of one uniform from src.
func (d Exponential) Sample(src Source) float64 { return d.Quantile(src.Uniform()) }
