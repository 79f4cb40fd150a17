package distapi

import (
	"cmp"
	"math"
)

// Binomial is the law of the number of successes in independent trials. Make one with [NewBinomial].
type Binomial struct{ count trialCount }

// NewBinomial returns the binomial law of 0 to 1e12 trials, each of which
// succeeds with a chance prob from 0 to 1.
func NewBinomial(trials int, prob float64) (Binomial, error) {
	if err := checkBinomial(trials, prob); err != nil {
		return Binomial{}, err
	}
	return MustBinomial(trials, prob), nil
}

// MustBinomial is [NewBinomial] for use inside a replication: it panics with the error.
func MustBinomial(trials int, prob float64) Binomial {
	if !(isWithin(float64(trials), 0, maxCount) && isProbability(prob)) {
		panic(checkBinomial(trials, prob))
	}
	return Binomial{trialCount{float64(trials), prob, false}}
}

func checkBinomial(trials int, prob float64) error {
	return cmp.Or(requireWithin("binomial", "trials", float64(trials), 0, maxCount), requireWithin("binomial", "prob", prob, 0, 1))
}

// Density returns P(X = x), which is 0 unless x is a whole number.
func (d Binomial) Density(x float64) float64 { return d.count.mass(x) }

// CDF returns P(X <= x).
func (d Binomial) CDF(x float64) float64 {
	cdf, _ := d.count.tails(x)
	return cdf
}

// Survival returns P(X > x).
func (d Binomial) Survival(x float64) float64 {
	_, survival := d.count.tails(x)
	return survival
}

// Quantile returns the smallest whole number k with CDF(k) >= u.
func (d Binomial) Quantile(u float64) float64 { return d.count.quantile(u) }

// Mean returns trials prob.
func (d Binomial) Mean() float64 { return d.count.mean() }

// Variance returns trials prob (1 - prob).
func (d Binomial) Variance() float64 { return d.count.variance() }

// StdDev returns the square root of the variance.
func (d Binomial) StdDev() float64 { return math.Sqrt(d.Variance()) }

// Sample returns the quantile of one uniform from src.
func (d Binomial) Sample(src Source) float64 { return d.Quantile(src.Uniform()) }
