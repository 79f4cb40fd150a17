package distapi

import "math"

// Lognormal is the law of exp(Y) for a normal Y. Make one with [NewLognormal].
type Lognormal struct{ log Normal }

// NewLognormal returns the law whose logarithm has mean mu and standard
// deviation sigma > 0.
func NewLognormal(mu, sigma float64) (Lognormal, error) {
	log, err := newNormal("lognormal", mu, sigma)
	return Lognormal{log}, err
}

// Density returns the density at x.
func (d Lognormal) Density(x float64) float64 {
	if x <= 0 {
		return 0
	}
	y := Log(x)
	z := (y - d.log.mu) / d.log.sigma
	// Dividing by x in the exponent keeps the numerator from underflowing alone.
	exponent := math.FMA(-0.5*z, z, -y)
	return mendDensity(Exp(exponent)*invSqrtTwoPi/d.log.sigma, exponent, invSqrtTwoPi, d.log.sigma)
}

// CDF returns P(X <= x).
func (d Lognormal) CDF(x float64) float64 { return d.log.CDF(Log(max(x, 0))) }

// Survival returns P(X > x).
func (d Lognormal) Survival(x float64) float64 { return d.log.Survival(Log(max(x, 0))) }

// Quantile returns the x with CDF(x) = u.
func (d Lognormal) Quantile(u float64) float64 { return Exp(d.log.Quantile(u)) }

// Mean returns exp(mu + sigma^2/2).
func (d Lognormal) Mean() float64 { return Exp(math.FMA(0.5, d.log.Variance(), d.log.mu)) }

// Variance returns (exp(sigma^2) - 1) exp(2 mu + sigma^2).
func (d Lognormal) Variance() float64 { return square(d.StdDev()) }

// StdDev returns the square root of the variance.
func (d Lognormal) StdDev() float64 {
	v := d.log.Variance()
	if v < minNormal {
		return float64(Exp(d.log.mu) * d.log.sigma)
	}
	return float64(Exp(d.log.mu+v) * math.Sqrt(-Expm1(-v)))
}

// DeviceData returns the Table that the lognormal_table functions of a kernel read.
func (d Lognormal) DeviceData() (reals []float64, words []uint32) {
	return []float64{d.log.mu, d.log.sigma}, []uint32{lognormalTable}
}

// Sample returns the quantile of one uniform from src.
func (d Lognormal) Sample(src Source) float64 { return d.Quantile(src.Uniform()) }
