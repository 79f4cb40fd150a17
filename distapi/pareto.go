package distapi

import (
	"cmp"
	"math"
)

// Pareto is the law with P(X > x) = (scale/x)^shape from x = scale up. Make one with [NewPareto].
type Pareto struct{ shape, scale float64 }

// NewPareto returns the Pareto law with shape > 0 whose least value is scale > 0.
func NewPareto(shape, scale float64) (Pareto, error) {
	if err := checkPareto(shape, scale); err != nil {
		return Pareto{}, err
	}
	return Pareto{shape, scale}, nil
}

// MustPareto is [NewPareto] for use inside a replication: it panics with the error.
func MustPareto(shape, scale float64) Pareto {
	if !(isPositive(shape) && isPositive(scale)) {
		panic(checkPareto(shape, scale))
	}
	return Pareto{shape, scale}
}

func checkPareto(shape, scale float64) error {
	return cmp.Or(requirePositive("pareto", "shape", shape), requirePositive("pareto", "scale", scale))
}

// logSurvival returns log P(X > x).
func (d Pareto) logSurvival(x float64) float64 {
	excess := max(x-d.scale, 0) / d.scale
	if math.IsInf(excess, 1) {
		return float64(d.shape * (Log(d.scale) - Log(x)))
	}
	return float64(-d.shape * Log1p(excess))
}

// Density returns the density at x.
func (d Pareto) Density(x float64) float64 {
	if x < d.scale {
		return 0
	}
	exponent := d.logSurvival(x)
	return mendDensity(d.shape*Exp(exponent)/x, exponent, d.shape, x)
}

// CDF returns P(X <= x).
func (d Pareto) CDF(x float64) float64 { return -Expm1(d.logSurvival(x)) }

// Survival returns P(X > x).
func (d Pareto) Survival(x float64) float64 { return Exp(d.logSurvival(x)) }

// Quantile returns the x with CDF(x) = u.
func (d Pareto) Quantile(u float64) float64 {
	if u < 0 {
		return math.NaN()
	}
	logRatio := -Log1p(-u) / d.shape
	if logRatio > 80 { // the ratio alone may overflow, and a small scale bring it back
		return Exp(logRatio + Log(d.scale))
	}
	return float64(d.scale * Exp(logRatio))
}

// Mean returns scale shape / (shape - 1), which is infinite for a shape up to 1.
func (d Pareto) Mean() float64 { return float64(d.scale * (d.shape / max(d.shape-1, 0))) }

// Variance returns the variance, which is infinite for a shape up to 2.
func (d Pareto) Variance() float64 { return square(d.StdDev()) }

// StdDev returns the square root of the variance.
func (d Pareto) StdDev() float64 {
	if d.shape <= 2 {
		return math.Inf(1)
	}
	return float64(d.scale / (d.shape - 1) * math.Sqrt(d.shape/(d.shape-2)))
}

// Sample returns the quantile of one uniform from src.
func (d Pareto) Sample(src Source) float64 { return d.Quantile(src.Uniform()) }
