package distapi

import (
	"cmp"
	"math"
)

// Normal is the normal distribution. Make one with [NewNormal].
type Normal struct{ mu, sigma float64 }

// NewNormal returns the normal law with mean mu and standard deviation sigma > 0.
func NewNormal(mu, sigma float64) (Normal, error) {
	return newNormal("normal", mu, sigma)
}

// newNormal reports errors in the name of a law that is built on a normal one.
func newNormal(law string, mu, sigma float64) (Normal, error) {
	if err := cmp.Or(requireFinite(law, "mu", mu), requirePositive(law, "sigma", sigma)); err != nil {
		return Normal{}, err
	}
	return Normal{mu, sigma}, nil
}

// Density returns the density at x.
func (d Normal) Density(x float64) float64 {
	z := (x - d.mu) / d.sigma
	return mendDensity(gaussian(z)*invSqrtTwoPi/d.sigma, float64(-0.5*z*z), invSqrtTwoPi, d.sigma)
}

// CDF returns P(X <= x).
func (d Normal) CDF(x float64) float64 { return normalCDF((x - d.mu) / d.sigma) }

// Survival returns P(X > x).
func (d Normal) Survival(x float64) float64 { return normalCDF((d.mu - x) / d.sigma) }

// Quantile returns the x with CDF(x) = u.
func (d Normal) Quantile(u float64) float64 {
	return math.FMA(d.sigma, StandardNormalQuantile(u), d.mu)
}

// Mean returns mu.
func (d Normal) Mean() float64 { return d.mu }

// Variance returns sigma^2.
func (d Normal) Variance() float64 { return float64(d.sigma * d.sigma) }

// StdDev returns sigma.
func (d Normal) StdDev() float64 { return d.sigma }

// DeviceData returns the Table that the normal_table functions of a kernel read.
func (d Normal) DeviceData() (reals []float64, words []uint32) {
	return []float64{d.mu, d.sigma}, []uint32{normalTable}
}

// Sample returns the quantile of one uniform from src.
func (d Normal) Sample(src Source) float64 { return d.Quantile(src.Uniform()) }
