package tally

import (
	"math"
	"slices"
)

// The doubts that need no figure to be told. More replications do not lift OutOfScale.
const (
	NoSpread     = "the sample has no spread"
	OnlyRounding = "the sample has no spread beyond rounding"
	OutOfScale   = "its outputs are too small or too large for their spread to be judged; rescale them"

	skewedSample     = "the sample is too skewed for its size"
	skewedDifference = "the differences are too skewed for their number"
)

// Constant reports whether a figure is exact, or its only doubt is that its replications agree.
func (f Figure) Constant() bool { return f.Exact || f.Doubt == NoSpread || f.Doubt == OnlyRounding }

// Cubes of deviations stay well within the range of a double between these.
const leastScale, mostScale = 1e-90, 1e90

// rounding is the relative spread that an output may owe to rounding alone.
func rounding(single bool) float64 {
	if single {
		return 0x1p-22
	}
	return 0x1p-48
}

// tooSkewed judges g / sqrt(n) for a skewness g, which governs the error of Student's
// interval; third is the sum of the cubed deviations. Cochran's rule puts the limit
// at 0.2. This one is above that in a small sample, whose g is noisy, and below it in
// a large one, where such a g comes from a heavy tail and understates it.
func tooSkewed(third, variance float64, count uint64) bool {
	n := float64(count)
	squares := float64(variance * (n - 1))
	return math.Abs(third) > squares*math.Sqrt(squares)*(0.08+0.9/math.Sqrt(math.Sqrt(n)))
}

// doubt says why the interval of an estimate from these series may mislead, or is empty.
func (g groupTotal) doubt(f Figure, series []int, names []string) string {
	weights := f.slopes()
	for i, column := range series {
		if weights != nil && !g.counts(column, weights[i], f.Variance) {
			continue
		}
		if rare := g.rareEvents(column); rare != "" {
			return "output " + names[i] + " " + rare
		}
	}
	if weights == nil { // the moments say nothing more about such an estimate
		if f.Variance == 0 {
			return NoSpread
		}
		return ""
	}
	// A control variate fits a few extreme values too well, so each output is judged by itself as well.
	if i := g.skewedPart(series, weights, f.Variance); i >= 0 && len(series) > 1 {
		return "output " + names[i] + " is too skewed for the size of the sample"
	}
	if doubt := g.withoutSpread(series, weights, f.Variance); doubt != "" {
		return doubt
	}
	if g.skewed(series, weights, f.Variance) {
		return skewedSample
	}
	return ""
}

// counts reports whether a series makes over a hundredth of the standard deviation of a figure.
func (g groupTotal) counts(series int, weight, variance float64) bool {
	return weight*weight*g.shape.Covariance(g.Node, series, series) > 1e-4*variance
}

// withoutSpread doubts a variance that rounding or underflow in a weighted sum of series may have decided.
func (g groupTotal) withoutSpread(series []int, weights []float64, variance float64) string {
	var size, spread float64
	for i, column := range series {
		mean, deviation := math.Abs(g.Moments[column]), math.Sqrt(g.shape.Covariance(g.Node, column, column))
		if scale := max(mean, deviation); weights[i] != 0 && (scale > 0 && scale < leastScale || deviation > mostScale) {
			return OutOfScale
		}
		size += float64(math.Abs(weights[i]) * (mean + deviation))
		spread += float64(math.Abs(weights[i]) * deviation)
	}
	switch {
	case variance == 0:
		return NoSpread
	case math.Sqrt(variance) < g.rounding*size:
		return OnlyRounding
	case len(series) > 1 && variance < 0x1p-48*spread*spread && variance >= g.shape.Variance(g.Node, series, weights):
		return OnlyRounding // the covariances cancel
	}
	return ""
}

// skewed reports whether a weighted sum of series is too skewed, both for itself and for the variance of a figure that it is part of.
func (g groupTotal) skewed(series []int, weights []float64, variance float64) bool {
	return tooSkewed(g.shape.Third(g.Node, series, weights), max(variance, g.shape.Variance(g.Node, series, weights)), g.N)
}

// skewedPart is the first of the series that is skewed by itself, or -1.
func (g groupTotal) skewedPart(series []int, weights []float64, variance float64) int {
	return slices.IndexFunc(series, func(one int) bool {
		return g.skewed([]int{one}, []float64{weights[slices.Index(series, one)]}, variance)
	})
}
