package distapi

import (
	"cmp"
	"fmt"
	"math"
)

// maxRemoteness is how many standard deviations from mu a truncation may start.
// The fit of quantileTail ends there.
const maxRemoteness = 1000

// TruncatedNormal is the law of a normal variable given that it lies between
// two bounds. Make one with [NewTruncatedNormal].
type TruncatedNormal struct {
	curve truncation
	total float64 // the area under curve

	// The usual quantile is mu + signedSigma * StandardNormalQuantile(base + slope*u).
	// It is accurate strictly between usualLow and usualHigh.
	base, slope, signedSigma float64
	usualLow, usualHigh      float64
}

// NewTruncatedNormal returns the normal law with mean mu and standard deviation
// sigma > 0, given that it lies between lower < upper. Either bound may be
// infinite. The interval must come within 1000 sigma of mu.
func NewTruncatedNormal(mu, sigma, lower, upper float64) (TruncatedNormal, error) {
	const law = "truncated normal"
	if _, err := newNormal(law, mu, sigma); err != nil {
		return TruncatedNormal{}, err
	}
	curve := truncation{mu, sigma, lower, upper}
	if err := cmp.Or(requireInterval(law, lower, upper), curve.checkScale(law)); err != nil {
		return TruncatedNormal{}, err
	}
	d := TruncatedNormal{curve: curve, total: curve.area(lower, upper)}

	// Work in the left tail, where probabilities keep their digits.
	side := 1.0
	if lower > mu {
		side = -1
	}
	d.signedSigma = side * sigma
	d.base = normalCDF((lower - mu) / d.signedSigma)
	d.slope = side * d.total * invSqrtTwoPi * gaussian(curve.remoteness())
	if curve.remoteness() < 30 { // beyond, base and slope underflow
		d.usualLow = max(lower+curve.margin(lower), d.usualQuantile(0x1p-60))
		d.usualHigh = min(upper-curve.margin(upper), d.usualQuantile(1-0x1p-14))
	}
	return d, nil
}

func (t truncation) checkScale(law string) error {
	if c := t.remoteness(); c > maxRemoteness {
		return fmt.Errorf("%s: the interval from %v to %v is %.6g sigma away from mu; it must come within %d",
			law, t.lower, t.upper, c, maxRemoteness)
	}
	if t.distance(t.lower, t.upper) < minNormal {
		return fmt.Errorf("%s: the interval from %v to %v is too narrow beside sigma (%v); use a uniform distribution",
			law, t.lower, t.upper, t.sigma)
	}
	return nil
}

// margin returns the distance from a bound within which the error of the usual
// quantile would pass 1e-11 of that distance.
func (t truncation) margin(bound float64) float64 {
	z := min(t.distance(bound, t.mu), 40)
	if z > 3.5 { // the normal quantile has more digits in its tails
		return float64(t.sigma * z * 0x1p-12)
	}
	return float64(t.sigma * (z + 0x1p-6) * 0x1p-7)
}

// Density returns the density at x.
func (d TruncatedNormal) Density(x float64) float64 {
	if x < d.curve.lower || x > d.curve.upper {
		return 0
	}
	exponent := d.curve.logHeight(x)
	return mendDensity(Exp(exponent)/(d.total*d.curve.sigma), exponent, 1/d.total, d.curve.sigma)
}

// CDF returns P(X <= x).
func (d TruncatedNormal) CDF(x float64) float64 { return d.share(d.curve.lower, x) }

// Survival returns P(X > x).
func (d TruncatedNormal) Survival(x float64) float64 { return d.share(x, d.curve.upper) }

func (d TruncatedNormal) share(from, to float64) float64 {
	from, to = max(from, d.curve.lower), min(to, d.curve.upper)
	if from >= to {
		return 0
	}
	return min(d.curve.area(from, to)/d.total, 1)
}

// Quantile returns the x with CDF(x) = u. It never leaves the bounds.
func (d TruncatedNormal) Quantile(u float64) float64 {
	if x := d.usualQuantile(u); x > d.usualLow && x < d.usualHigh {
		return x
	}
	return d.curve.invert(u, d.total)
}

// The pointer saves a copy of d, which costs as much as the rest.
func (d *TruncatedNormal) usualQuantile(u float64) float64 {
	return math.FMA(d.signedSigma, StandardNormalQuantile(math.FMA(d.slope, u, d.base)), d.curve.mu)
}

// Mean returns the mean after truncation.
func (d TruncatedNormal) Mean() float64 {
	t := d.curve
	if t.mode() != t.mu {
		first, _, unit := t.moments()
		return math.FMA(first, unit, t.mode())
	}
	if t.distance(t.lower, t.upper) < 1e-100 { // flat, and the difference below would underflow
		return math.FMA(0.5, t.upper-t.lower, t.lower)
	}
	// The shift from mu is the difference between the heights at the bounds.
	near, far, sigma := t.distance(t.lower, t.mu), t.distance(t.upper, t.mu), t.sigma
	if near == far {
		return t.mu
	}
	if near > far {
		near, far, sigma = far, near, -sigma
	}
	return math.FMA(sigma, gaussian(near)*-Expm1(-normalDecay(near, far-near))/d.total, t.mu)
}

// Variance returns the variance after truncation.
func (d TruncatedNormal) Variance() float64 { return square(d.StdDev()) }

// StdDev returns the standard deviation after truncation.
func (d TruncatedNormal) StdDev() float64 {
	first, second, unit := d.curve.moments()
	return float64(unit * math.Sqrt(math.FMA(-first, first, second)))
}

// DeviceData returns the Table that the truncated_normal_table functions of a kernel read.
func (d TruncatedNormal) DeviceData() (reals []float64, words []uint32) {
	t := d.curve
	return []float64{t.mu, t.sigma, t.lower, t.upper, d.total, d.base, d.slope, d.signedSigma, d.usualLow, d.usualHigh},
		[]uint32{truncatedNormalTable}
}

// Sample returns the quantile of one uniform from src.
func (d TruncatedNormal) Sample(src Source) float64 { return d.Quantile(src.Uniform()) }
