package tally

import (
	"cmp"
	"math"
	"slices"
)

// contrast leaves the figure without its mean and its variance.
func (f *Figures) contrast(estimate int, configs []int, weights []float64) (c contrast, sum Figure) {
	c = contrast{f, estimate, configs, weights, make([]Figure, len(configs))}
	for i, config := range configs {
		side, weight := f.Own(config, estimate), math.Abs(weights[i])
		c.sides[i], sum.Undefined = side, cmp.Or(sum.Undefined, side.Undefined)
		sum.N, sum.Blur, sum.Jump = side.N, sum.Blur+float64(weight*side.Blur), sum.Jump+float64(weight*side.Jump)
	}
	return c, sum
}

// size is what the rounding of a contrast is relative to.
func (c contrast) size() (sum float64) {
	for i, side := range c.sides {
		sum += float64(math.Abs(c.weights[i]) * math.Abs(side.Mean))
	}
	return sum
}

// settle gives a figure the spread of the contrast. A tail that one side has yet to see need not show in that.
func (c contrast) settle(sum *Figure, s spread, sideInDoubt string) {
	sum.Variance, sum.Freedom, sum.Doubt = s.variance, s.freedom, s.doubt
	if s.plain != nil && s.plain.paired {
		sum.PlainVariance = s.plain.variance
		sum.doubtAgreement(c.size())
	}
	if slices.ContainsFunc(c.sides, func(side Figure) bool { return side.Doubt != "" }) {
		sum.Doubt = cmp.Or(sum.Doubt, sideInDoubt)
	}
	if !slices.ContainsFunc(c.sides, func(side Figure) bool { return !side.Exact }) {
		sum.Exact, sum.Variance, sum.Doubt = true, 0, ""
	}
}

// Difference is an estimate of configuration a less that of b. If paired is
// false, its variance is an upper bound. Both estimates must be defined.
func (f *Figures) Difference(a, b, estimate int) (difference Figure, paired bool) {
	c, difference := f.contrast(estimate, []int{a, b}, []float64{1, -1})
	x, y, s := c.sides[0], c.sides[1], c.spread()
	if difference.Mean = x.Mean - y.Mean; x.Ranked {
		difference.Bounds = &[2]float64{x.Bounds[0] - y.Bounds[1], x.Bounds[1] - y.Bounds[0]}
	}
	certain := x.Ranked && difference.Bounds[0] == difference.Bounds[1]
	if s.paired && s.plain == nil && s.variance == 0 && difference.Blur+difference.Jump == 0 && !certain {
		s.doubt = cmp.Or(s.doubt, NoSpread)
	}
	c.settle(&difference, s, "one of the two estimates is in doubt")
	return difference, s.paired
}

// Combination is a weighted sum of the differences of some configurations from the baseline.
// They must be of one set: see Goals.SetSize.
func (f *Figures) Combination(estimate int, configs []int, coefficients []float64) Figure {
	weights := slices.Concat([]float64{0}, coefficients)
	for _, w := range coefficients {
		weights[0] -= w
	}
	c, sum := f.contrast(estimate, slices.Concat([]int{f.design.Baseline}, configs), weights)
	if sum.Undefined != "" {
		return Figure{Undefined: sum.Undefined}
	}
	for i, side := range c.sides {
		sum.Mean += float64(weights[i] * (side.Mean - c.sides[0].Mean))
	}
	s, rounding := c.spread(), f.totals[0].rounding
	if plain := cmp.Or(s.plain, &s); plain.variance == 0 && sum.Blur+sum.Jump == 0 {
		s.doubt = NoSpread
	} else if plain.paired && f.design.FromMoments(estimate) && math.Sqrt(plain.variance) < rounding*(c.size()+c.deviations()) {
		s.doubt = OnlyRounding
	}
	c.settle(&sum, s, "one of the estimates that it comes from is in doubt")
	if sum.Mean != 0 { // large weights magnify the rounding of the estimates
		sum.Blur += float64(rounding * c.size())
	}
	if notFinite(sum.Mean + sum.Variance + sum.Blur + sum.Jump) {
		return Figure{Undefined: errOverflow.Error()}
	}
	return sum
}
