package distapi

import (
	"cmp"
	"math"
)

// NegativeBinomial is the law of the number of failures before a given number of
// successes. With one success it is the geometric law on 0, 1, 2, ...
// Make one with [NewNegativeBinomial].
type NegativeBinomial struct{ count trialCount }

// NewNegativeBinomial returns the law of the failures before 0.001 to 1e12
// successes, which need not be whole, in trials that each succeed with a chance
// prob from 1e-12 to 1. Its mean may be up to 1e12.
func NewNegativeBinomial(successes, prob float64) (NegativeBinomial, error) {
	if err := checkNegativeBinomial(trialCount{successes, prob, true}); err != nil {
		return NegativeBinomial{}, err
	}
	return MustNegativeBinomial(successes, prob), nil
}

// MustNegativeBinomial is [NewNegativeBinomial] for use inside a replication: it panics with the error.
func MustNegativeBinomial(successes, prob float64) NegativeBinomial {
	c := trialCount{successes, prob, true}
	if !(isWithin(successes, minBetaShape, maxCount) && isWithin(prob, 1/maxCount, 1) && c.mean() <= maxCount) {
		panic(checkNegativeBinomial(c))
	}
	return NegativeBinomial{c}
}

func checkNegativeBinomial(c trialCount) error {
	const law = "negative binomial"
	return cmp.Or(
		requireWithin(law, "successes", c.size, minBetaShape, maxCount),
		requireWithin(law, "prob", c.prob, 1/maxCount, 1),
		requireWithin(law, "the mean, successes (1 - prob) / prob,", c.mean(), 0, maxCount),
	)
}

// Density returns P(X = x), which is 0 unless x is a whole number.
func (d NegativeBinomial) Density(x float64) float64 { return d.count.mass(x) }

// CDF returns P(X <= x).
func (d NegativeBinomial) CDF(x float64) float64 {
	cdf, _ := d.count.tails(x)
	return cdf
}

// Survival returns P(X > x).
func (d NegativeBinomial) Survival(x float64) float64 {
	_, survival := d.count.tails(x)
	return survival
}

// Quantile returns the smallest whole number k with CDF(k) >= u.
func (d NegativeBinomial) Quantile(u float64) float64 { return d.count.quantile(u) }

// Mean returns successes (1 - prob) / prob.
func (d NegativeBinomial) Mean() float64 { return d.count.mean() }

// Variance returns the mean over prob.
func (d NegativeBinomial) Variance() float64 { return d.count.variance() }

// StdDev returns the square root of the variance.
func (d NegativeBinomial) StdDev() float64 { return math.Sqrt(d.Variance()) }

// Sample returns the quantile of one uniform from src.
func (d NegativeBinomial) Sample(src Source) float64 { return d.Quantile(src.Uniform()) }
