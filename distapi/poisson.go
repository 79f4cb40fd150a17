package distapi

import (
	"fmt"
	"math"
)

const maxPoissonMean = 1e9

// Poisson is the law on 0, 1, 2, ... with P(X = k) = e^-mean mean^k / k!.
// For many draws with one mean, [Poisson.Table] gives the same values sooner.
type Poisson struct {
	mean float64
}

// NewPoisson returns the Poisson law with a mean from 0 to 1e9.
func NewPoisson(mean float64) (Poisson, error) {
	if !(mean >= 0 && mean <= maxPoissonMean) {
		return Poisson{}, fmt.Errorf("poisson: mean must be from 0 to %g, not %g", maxPoissonMean, mean)
	}
	return Poisson{mean}, nil
}

// Density returns P(X = x), which is 0 unless x is a whole number.
func (p Poisson) Density(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x == 0:
		return Exp(-p.mean)
	case x < 0 || x != math.Floor(x) || x > math.MaxFloat64 || p.mean == 0:
		return 0
	}
	s := newGammaShape(x)
	return s.scale * Exp(s.exponent(p.mean))
}

// CDF returns P(X <= x).
func (p Poisson) CDF(x float64) float64 {
	cdf, _ := p.tails(x)
	return cdf
}

// Survival returns P(X > x).
func (p Poisson) Survival(x float64) float64 {
	_, survival := p.tails(x)
	return survival
}

// tails uses P(X <= k) = Q(k+1, mean).
func (p Poisson) tails(x float64) (cdf, survival float64) {
	switch {
	case math.IsNaN(x):
		return x, x
	case x < 0:
		return 0, 1
	case x > math.MaxFloat64 || p.mean == 0:
		return 1, 0
	}
	s := newGammaShape(math.Floor(x) + 1)
	exponent := s.exponent(p.mean)
	factor, upper := s.tail(p.mean, exponent)
	tail := float64(factor * Exp(exponent))
	if upper {
		return tail, 1 - tail
	}
	// Rounding down makes cdf >= u mean the same as survival <= 1-u, which
	// keeps quantiles right up to the last float64 below 1.
	cdf = 1 - tail
	if 1-cdf < tail && tail > 0x1p-54 {
		cdf -= 0x1p-53
	}
	return cdf, tail
}

// Quantile returns the smallest whole number k with CDF(k) >= u.
// Its usual cost does not depend on the mean, once that is 16 or more.
func (p Poisson) Quantile(u float64) float64 {
	switch {
	case !isProbability(u):
		return math.NaN()
	case u == 0 || p.mean == 0:
		return 0
	case u == 1:
		return math.Inf(1)
	}
	var k float64
	var certain bool
	if p.mean < 16 {
		k, certain = p.guessBySum(u)
	} else {
		k, certain = p.guessByNormal(u)
	}
	if certain {
		return k
	}
	return p.searchFrom(k, u)
}

// guessBySum adds up masses from 0. The guess is certain unless u is so near a
// partial sum that rounding could set the sum and CDF on different sides of it.
func (p Poisson) guessBySum(u float64) (k float64, certain bool) {
	const margin = 1e-12
	mass := Exp(-p.mean)
	sum := mass
	for sum < u-margin {
		k++
		mass = float64(mass * (p.mean / k))
		sum += mass
	}
	return k, sum > u+margin
}

// guessByNormal rounds down a Cornish-Fisher expansion, as in Giles's
// algorithm. The guess is certain if no whole number is within the expansion's
// error bound. The margin is his bound times 1.25, plus room for rounding.
func (p Poisson) guessByNormal(u float64) (k float64, certain bool) {
	z, deviation := StandardNormalQuantile(u), math.Sqrt(p.mean)
	square := float64(z * z)
	x := math.FMA(z, deviation, p.mean) + math.FMA(square, 1.0/6, 1.0/3) - z*(square+2)/(72*deviation)
	margin := math.FMA(square, square+2, 4)/(128*p.mean) + 1e-5
	k = max(math.Floor(x+margin), 0)
	return k, k < x-margin && square < min(p.mean, 100)
}

// searchFrom finds the quantile from CDF alone.
func (p Poisson) searchFrom(k, u float64) float64 { return searchCount(p.CDF, k, math.Inf(1), u) }

// Mean returns the mean.
func (p Poisson) Mean() float64 { return p.mean }

// Variance returns the variance, which equals the mean.
func (p Poisson) Variance() float64 { return p.mean }

// StdDev returns the standard deviation.
func (p Poisson) StdDev() float64 { return math.Sqrt(p.mean) }

// Sample returns the quantile of one uniform.
func (p Poisson) Sample(src Source) float64 { return p.Quantile(src.Uniform()) }

// DeviceData builds the law's table and returns its [PoissonTable.DeviceData].
func (p Poisson) DeviceData() (reals []float64, words []uint32) { return p.Table().DeviceData() }
