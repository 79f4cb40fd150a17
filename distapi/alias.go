package distapi

import (
	"fmt"
	"slices"
)

// Alias is a law on 0, 1, ..., n-1 that is sampled by Walker's alias method,
// in constant time whatever the weights. Its zero value is not a law: use [NewAlias].
//
// Sample takes exactly one uniform, so streams stay in step, but unlike that of
// every other law it is not Quantile of that uniform, nor monotone in it.
// Common and antithetic random numbers then lose most of their effect; where
// they matter, use [Discrete].
type Alias struct {
	law Discrete
	// Column i of n equal columns gives i over the share keep[i] of its width,
	// and other[i] over the rest.
	keep  []float64
	other []uint32
}

// NewAlias returns the law that takes i with a probability proportional to
// weights[i]. There may be up to 2^20 weights: finite, not negative and not all 0.
func NewAlias(weights []float64) (Alias, error) {
	if err := checkDiscreteWeights(weights); err != nil {
		return Alias{}, fmt.Errorf("alias: %w", err)
	}
	n := len(weights)
	outcomes := make([]float64, n)
	for i := range outcomes {
		outcomes[i] = float64(i)
	}
	a := Alias{newDiscrete(outcomes, weights), make([]float64, n), make([]uint32, n)}
	for i, outcome := range a.law.values {
		a.keep[int(outcome)] = a.law.masses[i] * float64(n)
	}
	a.levelColumns()
	return a, nil
}

// levelColumns tops up each short column from a tall one, in Vose's order.
// A column left over is full but for rounding, and is its own other.
func (a Alias) levelColumns() {
	var short, tall []uint32
	for i, height := range a.keep {
		a.other[i] = uint32(i)
		if height < 1 {
			short = append(short, uint32(i))
		} else {
			tall = append(tall, uint32(i))
		}
	}
	for len(short) > 0 && len(tall) > 0 {
		taker, giver := short[len(short)-1], tall[len(tall)-1]
		short = short[:len(short)-1]
		a.other[taker] = giver
		a.keep[giver] = (a.keep[giver] + a.keep[taker]) - 1
		if a.keep[giver] < 1 {
			short, tall = append(short, giver), tall[:len(tall)-1]
		}
	}
}

// Sample returns an outcome from one uniform u: the whole part of n u picks a
// column, and the fraction one of its two outcomes.
func (a Alias) Sample(src Source) float64 {
	x := float64(src.Uniform() * float64(len(a.keep)))
	column := min(int(x), len(a.keep)-1)
	outcome := int(a.other[column])
	if x-float64(column) < a.keep[column] {
		outcome = column
	}
	return float64(outcome)
}

// Density returns P(X = x).
func (a Alias) Density(x float64) float64 { return a.law.Density(x) }

// CDF returns P(X <= x).
func (a Alias) CDF(x float64) float64 { return a.law.CDF(x) }

// Survival returns P(X > x).
func (a Alias) Survival(x float64) float64 { return a.law.Survival(x) }

// Quantile returns the smallest outcome x of positive weight with CDF(x) >= u.
func (a Alias) Quantile(u float64) float64 { return a.law.Quantile(u) }

// Mean returns the mean.
func (a Alias) Mean() float64 { return a.law.Mean() }

// Variance returns the variance.
func (a Alias) Variance() float64 { return a.law.Variance() }

// StdDev returns the standard deviation.
func (a Alias) StdDev() float64 { return a.law.StdDev() }

// DeviceData returns the Table that draw_alias reads.
func (a Alias) DeviceData() (reals []float64, words []uint32) {
	return slices.Clone(a.keep), slices.Concat([]uint32{aliasTable, uint32(len(a.keep))}, a.other)
}
