package distapi

import (
	"cmp"
	"math"
)

// Weibull is the Weibull distribution. Make one with [NewWeibull].
type Weibull struct{ shape, scale float64 }

// NewWeibull returns the law with P(X > x) = exp(-(x/scale)^shape), for
// shape > 0 and scale > 0.
func NewWeibull(shape, scale float64) (Weibull, error) {
	if err := cmp.Or(requirePositive("weibull", "shape", shape), requirePositive("weibull", "scale", scale)); err != nil {
		return Weibull{}, err
	}
	return Weibull{shape, scale}, nil
}

// logHazard returns shape log(x/scale), the logarithm of the cumulative hazard.
func (d Weibull) logHazard(x float64) float64 {
	x = max(x, 0)
	ratio := x / d.scale
	switch {
	case ratio > 0.5 && ratio < 2: // a large shape would magnify the rounding of ratio
		return float64(d.shape * Log1p((x-d.scale)/d.scale))
	case ratio < minNormal || ratio > math.MaxFloat64:
		return float64(d.shape * (Log(x) - Log(d.scale)))
	}
	return float64(d.shape * Log(ratio))
}

// Density returns the density at x.
func (d Weibull) Density(x float64) float64 {
	switch {
	case x == 0 && d.shape < 1:
		return math.Inf(1)
	case x == 0 && d.shape == 1:
		return 1 / d.scale
	case x <= 0 || d.logHazard(x) > 10:
		return 0
	}
	y := d.logHazard(x)
	exponent := y - Exp(y) - Log(x)
	return mendDensity(float64(d.shape*Exp(exponent)), exponent, d.shape, 1)
}

// CDF returns P(X <= x).
func (d Weibull) CDF(x float64) float64 { return -Expm1(-Exp(d.logHazard(x))) }

// Survival returns P(X > x).
func (d Weibull) Survival(x float64) float64 { return Exp(-Exp(d.logHazard(x))) }

// Quantile returns the x with CDF(x) = u.
func (d Weibull) Quantile(u float64) float64 {
	return float64(d.scale * Exp(Log(Exponential{1}.Quantile(u))/d.shape))
}

// Mean returns scale Γ(1 + 1/shape).
func (d Weibull) Mean() float64 {
	logGamma := logGammaOnePlus(1 / d.shape)
	if logGamma > 700 { // a small scale may bring it back in range
		return Exp(logGamma + Log(d.scale))
	}
	return float64(d.scale * Exp(logGamma))
}

// Variance returns scale^2 (Γ(1 + 2/shape) - Γ(1 + 1/shape)^2).
func (d Weibull) Variance() float64 { return square(d.StdDev()) }

// StdDev returns the square root of the variance.
func (d Weibull) StdDev() float64 {
	mean, e := d.Mean(), 1/d.shape
	if math.IsInf(mean, 1) {
		return mean
	}
	// excess is log(E[X^2] / mean^2).
	excess := math.FMA(-2, logGammaOnePlus(e), logGammaOnePlus(2*e))
	if e < 0.02 {
		// Those terms cancel. Sum the series of zeta(k) (2^k - 2) (-e)^k / k from k = 2.
		zeta := [...]float64{1.6449340668482264, 1.2020569031595942, 1.0823232337111381,
			1.03692775514337, 1.0173430619844492, 1.008349277381923, 1.0040773561979444,
			1.0020083928260821, 1.000994575127818}
		excess = 0
		for k := len(zeta) + 1; k >= 2; k-- {
			excess = math.FMA(excess, -e, zeta[k-2]*float64(int(1)<<k-2)/float64(k))
		}
		excess *= square(e)
	}
	return float64(mean * math.Sqrt(Expm1(excess)))
}

// Sample returns the quantile of one uniform from src.
func (d Weibull) Sample(src Source) float64 { return d.Quantile(src.Uniform()) }

// logGammaOnePlus returns log Γ(1 + x) for x >= 0, or +Inf far past where Γ overflows.
func logGammaOnePlus(x float64) float64 {
	if x > 1000 {
		return math.Inf(1)
	}
	sum := 0.0
	for ; x > 1; x-- {
		sum += Log(x)
	}
	return sum - Log(reciprocalFactorial(x))
}
