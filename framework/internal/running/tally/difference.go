package tally

import (
	"cmp"
	"math"
	"slices"
)

// Difference is an estimate of configuration a less that of b. If paired is
// false, its variance is an upper bound. Both estimates must be defined.
func (f *Figures) Difference(a, b, estimate int) (difference Figure, paired bool) {
	x, y := f.Own(a, estimate), f.Own(b, estimate)
	difference = Figure{N: x.N, Freedom: x.N - 1, Mean: x.Mean - y.Mean, Blur: x.Blur + y.Blur, Jump: x.Jump + y.Jump}
	if x.Ranked {
		difference.Bounds = &[2]float64{x.Bounds[0] - y.Bounds[1], x.Bounds[1] - y.Bounds[0]}
	}
	switch {
	case x.leftOut != nil:
		difference.Variance, difference.Freedom, paired = jackknife(x, y), uint64(len(x.leftOut)-1), true
		if certain := x.Ranked && difference.Bounds[0] == difference.Bounds[1]; difference.Variance == 0 && difference.Blur+difference.Jump == 0 && !certain {
			difference.Doubt = NoSpread
		}
	case a == f.design.Baseline:
		difference.Variance, difference.Doubt, paired = f.spread(b, a, estimate)
	default:
		difference.Variance, difference.Doubt, paired = f.spread(a, b, estimate)
	}
	if variance, freedom, ok := f.AcrossScramblings(estimate, []int{a, b}, []float64{1, -1}); ok {
		if paired {
			difference.PlainVariance = difference.Variance
		}
		difference.Variance, difference.Freedom, paired = variance, freedom, true
		difference.doubtAgreement(math.Abs(x.Mean) + math.Abs(y.Mean))
	}
	// A tail that one side has yet to see need not show in the differences.
	if x.Doubt != "" || y.Doubt != "" {
		difference.Doubt = cmp.Or(difference.Doubt, sideInDoubt)
	}
	return difference, paired
}

// spread is the variance of a difference by the moments, with any doubt of its own. Only b may be the baseline.
func (f *Figures) spread(a, b, estimate int) (variance float64, doubt string, paired bool) {
	d, at := f.design, f.places[a]
	x, y, outputs, total := f.Own(a, estimate), f.Own(b, estimate), d.outputs[estimate], f.totals[at.group]
	shape, linear := total.shape, x.weights != nil && y.weights != nil
	switch {
	case linear && b == d.Baseline:
		// wa A - wb B = wa (A - B) + (wa - wb) B
		weights := slices.Clone(x.weights)
		for i, w := range y.weights {
			weights = append(weights, x.weights[i]-w)
		}
		variance, paired = shape.Variance(total.Node, append(shape.Difference(at.slot, outputs), shape.Own(0, outputs)...), weights), true
	case linear && d.ranked && estimate == d.Chosen:
		weights := slices.Clone(x.weights)
		for _, w := range y.weights {
			weights = append(weights, -w)
		}
		variance, paired = shape.Variance(total.Node, append(shape.Own(at.slot, outputs), shape.Own(f.places[b].slot, outputs)...), weights), true
	case !d.Layout.Common():
		return x.Variance + y.Variance, "", false
	default:
		// Standard deviations obey the triangle inequality, whatever the correlation.
		deviation := math.Sqrt(x.Variance) + math.Sqrt(y.Variance)
		if linear && f.Own(d.Baseline, estimate).weights != nil {
			first, _, _ := f.spread(a, d.Baseline, estimate)
			second, _, _ := f.spread(b, d.Baseline, estimate)
			deviation = min(deviation, math.Sqrt(first)+math.Sqrt(second))
		}
		variance = deviation * deviation
	}
	if linear {
		doubt = cmp.Or(f.sideDoubt(a, estimate, variance), f.sideDoubt(b, estimate, variance))
	}
	return variance, doubt, paired
}

// sideDoubt judges a difference of some variance by how one of its sides differs from the baseline.
func (f *Figures) sideDoubt(config, estimate int, variance float64) string {
	at, weights, outputs := f.places[config], f.Own(config, estimate).weights, f.design.outputs[estimate]
	total := f.totals[at.group]
	if doubt := total.withoutSpread(total.shape.Own(at.slot, outputs), weights, variance); doubt != "" || at.slot == 0 {
		return doubt
	}
	series := total.shape.Difference(at.slot, outputs)
	if total.skewed(series, weights, variance) || total.skewedPart(series, weights, variance) >= 0 {
		return skewedDifference
	}
	return ""
}

// jackknife is the variance per replication of a difference, from its values without each section in turn.
func jackknife(x, y Figure) float64 {
	sections, first := float64(len(x.leftOut)), x.leftOut[0]-y.leftOut[0]
	var mean, squares float64
	for i := range x.leftOut {
		mean += (x.leftOut[i] - y.leftOut[i] - first) / sections
	}
	for i := range x.leftOut {
		deviation := x.leftOut[i] - y.leftOut[i] - first - mean
		squares += float64(deviation * deviation)
	}
	return squares * (sections - 1) / sections * float64(x.N)
}
