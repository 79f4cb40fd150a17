package distapi

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

const maxDiscreteOutcomes = 1 << 20

// Discrete is a law on finitely many values. It is sampled by inversion, in
// nearly constant time. Its zero value is not a law: use [NewDiscrete].
type Discrete struct {
	*discreteTables // behind a pointer, so that a call copies one word
}

type discreteTables struct {
	values   []float64 // increasing, each with a positive weight
	masses   []float64
	survival []float64
	guide    guide

	mean, stdDev, variance float64
}

// NewDiscrete returns the law that takes values[i] with a probability
// proportional to weights[i]. There may be up to 2^20 finite values, in any
// order; the weights of equal values add up. Weights are finite, not negative
// and not all 0. The slices are copied.
func NewDiscrete(values, weights []float64) (Discrete, error) {
	if len(values) != len(weights) {
		return Discrete{}, fmt.Errorf("discrete: each value needs one weight, but there are %d values and %d weights", len(values), len(weights))
	}
	if err := checkDiscreteWeights(weights); err != nil {
		return Discrete{}, fmt.Errorf("discrete: %w", err)
	}
	for i, value := range values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return Discrete{}, fmt.Errorf("discrete: values[%d] must be finite, not %g", i, value)
		}
	}
	return newDiscrete(values, weights), nil
}

func checkDiscreteWeights(weights []float64) error {
	if len(weights) == 0 || len(weights) > maxDiscreteOutcomes {
		return fmt.Errorf("there must be from 1 to %d weights, not %d", maxDiscreteOutcomes, len(weights))
	}
	for i, weight := range weights {
		if !(weight >= 0 && weight <= math.MaxFloat64) {
			return fmt.Errorf("weights[%d] must be finite and not negative, not %g", i, weight)
		}
	}
	if slices.Max(weights) == 0 {
		return errors.New("at least one weight must be positive")
	}
	return nil
}

func newDiscrete(values, weights []float64) Discrete {
	values, weights = mergeOutcomes(values, scaledToUnit(weights))
	n := len(values)
	d := Discrete{&discreteTables{values: values, masses: make([]float64, n), survival: make([]float64, n)}}
	cdf := make([]float64, n)
	var below, above compensatedSum
	for i := range n {
		cdf[i] = below.add(weights[i])
		d.survival[n-1-i] = above.value()
		above.add(weights[n-1-i])
	}
	total := below.value()
	for i := range n {
		d.masses[i] = weights[i] / total
		cdf[i] /= total
		d.survival[i] = min(d.survival[i]/total, 1)
	}
	d.guide = newGuide(0, cdf)
	d.setMoments()
	return d
}

// mergeOutcomes sorts by value, joins equal values and drops those without weight.
func mergeOutcomes(values, weights []float64) (mergedValues, mergedWeights []float64) {
	order := make([]int, 0, len(values))
	for i, weight := range weights {
		if weight > 0 {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(values[i], values[j]), i-j) })
	var weight compensatedSum
	for rank, i := range order {
		weight.add(weights[i])
		if rank == len(order)-1 || values[order[rank+1]] != values[i] {
			mergedValues, mergedWeights = append(mergedValues, values[i]), append(mergedWeights, weight.value())
			weight = compensatedSum{}
		}
	}
	return mergedValues, mergedWeights
}

func (d *discreteTables) setMoments() {
	values, exponent := scaledToUnit(d.values), largestExponent(d.values)
	var mean, variance compensatedSum
	for i, value := range values {
		mean.add(float64(d.masses[i] * value))
	}
	for i, value := range values {
		gap := value - mean.value()
		variance.add(float64(d.masses[i] * gap * gap))
	}
	d.mean = math.Ldexp(mean.value(), exponent)
	d.stdDev = math.Ldexp(math.Sqrt(variance.value()), exponent)
	d.variance = math.Ldexp(variance.value(), 2*exponent)
}

// Density returns P(X = x).
func (d Discrete) Density(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	if i, found := slices.BinarySearch(d.values, x); found {
		return d.masses[i]
	}
	return 0
}

// CDF returns P(X <= x).
func (d Discrete) CDF(x float64) float64 { return d.stepAt(x, 0, d.guide.cdf) }

// Survival returns P(X > x).
func (d Discrete) Survival(x float64) float64 { return d.stepAt(x, 1, d.survival) }

// stepAt evaluates the function that starts at initial and moves to levels[i] at values[i].
func (d Discrete) stepAt(x, initial float64, levels []float64) float64 {
	i, found := slices.BinarySearch(d.values, x)
	switch {
	case math.IsNaN(x):
		return x
	case found:
		return levels[i]
	case i == 0:
		return initial
	}
	return levels[i-1]
}

// Quantile returns the smallest value x of positive weight with CDF(x) >= u.
func (d Discrete) Quantile(u float64) float64 {
	switch {
	case u >= 0 && u < 1:
		return d.values[d.guide.find(u)]
	case u == 1:
		return d.values[len(d.values)-1]
	}
	return math.NaN()
}

// Sample returns the quantile of one uniform.
func (d Discrete) Sample(src Source) float64 { return d.Quantile(src.Uniform()) }

// Mean returns the mean.
func (d Discrete) Mean() float64 { return d.mean }

// Variance returns the variance.
func (d Discrete) Variance() float64 { return d.variance }

// StdDev returns the standard deviation.
func (d Discrete) StdDev() float64 { return d.stdDev }

// DeviceData returns the Table that draw_discrete reads.
func (d Discrete) DeviceData() (reals []float64, words []uint32) {
	return d.guide.deviceData(discreteTable, d.values...)
}
