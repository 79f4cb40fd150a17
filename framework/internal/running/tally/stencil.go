package tally

import (
	"cmp"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
)

// A stencil is the baseline, as configuration 0, and two further configurations
// for each derivative by finite differences: pair k is 2k+1 and 2k+2.

// MostPairs is how many pairs one stencil of a model should hold.
func MostPairs(outputs int) int { return min(max(mostColumns/outputs/2, 1), 32) }

// MakeStencil puts all configurations in one group, and keeps what Combination needs. Call it before New.
func (d *Design) MakeStencil() {
	g := group{configs: []int{0}, shape: summary.NewShape(d.Sweep.Len, len(d.Model.Outputs), d.outputs, nil)}
	for a := 1; a < d.Sweep.Len; a += 2 {
		g.configs = append(g.configs, a, a+1)
		g.shape.Pair(a, a+1, d.outputs)
	}
	d.groups, d.ranked = []group{g}, false
}

// Combination is a weighted sum of the differences of a stencil's pair from the baseline.
func (f *Figures) Combination(pair, estimate int, coefficients [2]float64) Figure {
	configs, all := []int{0, 2*pair + 1, 2*pair + 2}, []float64{-coefficients[0] - coefficients[1], coefficients[0], coefficients[1]}
	centre := f.Own(0, estimate)
	sum := Figure{N: centre.N, Freedom: centre.N - 1}
	var size, deviations float64
	linear, doubted := true, false
	for i, config := range configs {
		side, weight := f.Own(config, estimate), math.Abs(all[i])
		if side.Undefined != "" {
			return Figure{Undefined: side.Undefined}
		}
		sum.Mean += float64(all[i] * (side.Mean - centre.Mean))
		sum.Blur, sum.Jump = sum.Blur+float64(weight*side.Blur), sum.Jump+float64(weight*side.Jump)
		deviations += float64(weight * math.Sqrt(side.Variance))
		size += float64(weight * math.Abs(side.Mean))
		linear, doubted = linear && side.weights != nil, doubted || side.Doubt != ""
	}
	switch {
	case centre.leftOut != nil:
		combined := Figure{N: centre.N, leftOut: make([]float64, len(centre.leftOut))}
		for i, config := range configs {
			for k, x := range f.Own(config, estimate).leftOut {
				combined.leftOut[k] += float64(all[i] * x)
			}
		}
		sum.Variance, sum.Freedom = jackknife(combined, Figure{leftOut: make([]float64, len(centre.leftOut))}), uint64(len(centre.leftOut)-1)
	case linear:
		sum.Variance, sum.Doubt = f.combinedSpread(configs[1:], estimate, coefficients)
		sum.PlainVariance = sum.Variance
	default: // standard deviations obey the triangle inequality, whatever the correlation
		sum.Variance = deviations * deviations
	}
	if sum.Variance == 0 && sum.Blur+sum.Jump == 0 {
		sum.Doubt = NoSpread
	} else if linear && math.Sqrt(sum.Variance) < f.totals[0].rounding*(size+deviations) {
		sum.Doubt = OnlyRounding
	}
	if variance, freedom, ok := f.AcrossScramblings(estimate, configs, all); ok {
		sum.Variance, sum.Freedom = variance, freedom
		sum.doubtAgreement(size)
	} else {
		sum.PlainVariance = 0
	}
	if sum.Mean != 0 { // dividing by a small step magnifies the rounding of the estimates
		sum.Blur += float64(f.totals[0].rounding * size)
	}
	if doubted {
		sum.Doubt = cmp.Or(sum.Doubt, "one of the estimates that it comes from is in doubt")
	}
	if notFinite(sum.Mean + sum.Variance + sum.Blur + sum.Jump) {
		return Figure{Undefined: errOverflow.Error()}
	}
	return sum
}

// combinedSpread writes each side as wa A - w0 O = wa (A - O) + (wa - w0) O, in which nothing cancels.
func (f *Figures) combinedSpread(sides []int, estimate int, coefficients [2]float64) (variance float64, doubt string) {
	total, outputs, centre := f.totals[0], f.design.outputs[estimate], f.Own(0, estimate).weights
	var differences []int
	var weights []float64
	ofCentre := make([]float64, len(outputs))
	for i, side := range sides {
		differences = append(differences, total.shape.Difference(side, outputs)...)
		for k, w := range f.Own(side, estimate).weights {
			weights, ofCentre[k] = append(weights, coefficients[i]*w), ofCentre[k]+float64(coefficients[i]*(w-centre[k]))
		}
	}
	series, all := slices.Concat(differences, total.shape.Own(0, outputs)), slices.Concat(weights, ofCentre)
	variance = total.shape.Variance(total.Node, series, all)
	if doubt = total.withoutSpread(series, all, variance); doubt == "" && total.skewed(differences, weights, variance) {
		doubt = skewedDifference
	}
	return variance, doubt
}
