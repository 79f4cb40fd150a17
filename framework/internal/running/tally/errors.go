package tally

import (
	"cmp"
	"math"
	"slices"
)

// source is what a figure knows of its error beyond the variance, by which errors are combined.
// It is nil if there is nothing.
type source interface {
	// combine reports false if another figure of the contrast has another kind of source.
	combine(c contrast) (spread, bool)
}

// contrast is a weighted sum of one estimate in several configurations. The weights add up to 0.
type contrast struct {
	*Figures
	estimate int
	configs  []int
	weights  []float64
	sides    []Figure // of the configurations
}

// spread is the error of a contrast.
type spread struct {
	variance float64
	freedom  uint64
	paired   bool // or else the variance is an upper bound
	doubt    string
	plain    *spread // with scramblings, what independent replications would have given
}

func (c contrast) spread() spread {
	if first := c.sides[0].source; first != nil {
		if s, ok := first.combine(c); ok {
			return s
		}
	}
	return c.bound()
}

// bound needs only the variances. Standard deviations obey the triangle inequality, whatever the correlation.
func (c contrast) bound() spread {
	s := spread{freedom: c.sides[0].N - 1}
	if c.design.Layout.Common() {
		deviation := c.deviations()
		s.variance = deviation * deviation
		return s
	}
	for i, side := range c.sides {
		s.variance += float64(c.weights[i] * c.weights[i] * side.Variance)
	}
	return s
}

func (c contrast) deviations() (sum float64) {
	for i, side := range c.sides {
		sum += float64(math.Abs(c.weights[i]) * math.Sqrt(side.Variance))
	}
	return sum
}

// sources returns those of all sides, if they are of one kind.
func sources[S source](c contrast) (all []S, ok bool) {
	for _, side := range c.sides {
		s, ok := side.source.(S)
		if !ok {
			return nil, false
		}
		all = append(all, s)
	}
	return all, true
}

// weigh adds up some lists of one length with the contrast's weights.
func (c contrast) weigh(list func(side int) []float64) []float64 {
	sum := make([]float64, len(list(0)))
	for i, weight := range c.weights {
		for k, x := range list(i) {
			sum[k] += float64(weight * x)
		}
	}
	return sum
}

// bySections is an estimate's value without each section of the sample in turn, for the jackknife.
type bySections []float64

func (bySections) combine(c contrast) (spread, bool) {
	all, ok := sources[bySections](c)
	if !ok {
		return spread{}, false
	}
	deviations := centred(c.weigh(func(side int) []float64 { return all[side] }))
	sections := float64(len(deviations))
	return spread{variance: squares(deviations) * (sections - 1) / sections * float64(c.sides[0].N), freedom: uint64(len(deviations) - 1), paired: true}, true
}

// byScramblings is, to first order, what each scrambling alone would have given, less the figure.
type byScramblings struct {
	errors []float64
	plain  source // with independent replications
}

func (byScramblings) combine(c contrast) (spread, bool) {
	all, ok := sources[byScramblings](c)
	if !ok || slices.ContainsFunc(all, func(s byScramblings) bool { return len(s.errors) != len(all[0].errors) }) {
		return spread{}, false
	}
	c.sides = slices.Clone(c.sides)
	for i, s := range all {
		c.sides[i].source = s.plain
	}
	plain, errors := c.spread(), c.weigh(func(side int) []float64 { return all[side].errors })
	return spread{errorVariance(errors, c.sides[0].N), uint64(len(errors) - 1), true, plain.doubt, &plain}, true
}

// errorVariance is n times the squared standard error, from the errors of some scramblings.
func errorVariance(errors []float64, n uint64) float64 {
	count := float64(len(errors))
	return float64(squares(errors) / (count * (count - 1)) * float64(n))
}

func squares(values []float64) (sum float64) {
	for _, x := range values {
		sum += float64(x * x)
	}
	return sum
}

// centred subtracts the mean. Equal values become exactly 0.
func centred(values []float64) []float64 {
	first, mean := values[0], 0.0
	for _, x := range values {
		mean += (x - first) / float64(len(values))
	}
	for i := range values {
		values[i] = values[i] - first - mean
	}
	return values
}

// byMoments is an estimate's derivatives by the means of its outputs, which pair it replication by replication.
type byMoments []float64

// slopes are the figure's byMoments, with or without scramblings, or nil.
func (f Figure) slopes() byMoments {
	if s, scrambled := f.source.(byScramblings); scrambled {
		f.source = s.plain
	}
	slopes, _ := f.source.(byMoments)
	return slopes
}

func (byMoments) combine(c contrast) (spread, bool) {
	if _, ok := sources[byMoments](c); !ok {
		return spread{}, false
	}
	if len(c.configs) > 2 {
		s, differences, weights := c.fromBaseline(c.configs[1:], c.weights[1:])
		if s.doubt == "" && c.totals[0].skewed(differences, weights, s.variance) {
			s.doubt = skewedDifference
		}
		return s, true
	}
	a, b, d := c.configs[0], c.configs[1], c.design
	if a == d.Baseline {
		a, b = b, a
	}
	s := c.bound()
	switch {
	case b == d.Baseline:
		s, _, _ = c.fromBaseline([]int{a}, []float64{1})
	case d.ranked && c.estimate == d.Chosen:
		total, outputs, weights := c.totals[0], d.outputs[c.estimate], slices.Clone(c.Own(a, c.estimate).slopes())
		for _, w := range c.Own(b, c.estimate).slopes() {
			weights = append(weights, -w)
		}
		s.variance, s.paired = total.shape.Variance(total.Node, append(total.shape.Own(c.places[a].slot, outputs), total.shape.Own(c.places[b].slot, outputs)...), weights), true
	case !d.Layout.Common():
		return s, true
	case c.Own(d.Baseline, c.estimate).slopes() != nil: // the way through the baseline may be shorter
		first, _, _ := c.fromBaseline([]int{a}, []float64{1})
		second, _, _ := c.fromBaseline([]int{b}, []float64{1})
		deviation := math.Sqrt(first.variance) + math.Sqrt(second.variance)
		s.variance = min(s.variance, deviation*deviation)
	}
	s.doubt = cmp.Or(c.sideDoubt(a, s.variance), c.sideDoubt(b, s.variance))
	return s, true
}

// fromBaseline is the spread of a weighted sum of differences from the baseline, which the shape must keep together.
// It writes each as wa A - w0 O = wa (A - O) + (wa - w0) O, in which nothing cancels, and also returns the first terms.
func (c contrast) fromBaseline(configs []int, coefficients []float64) (s spread, differences []int, weights []float64) {
	total, outputs := c.totals[c.places[configs[0]].group], c.design.outputs[c.estimate]
	baseline, ofBaseline := c.Own(c.design.Baseline, c.estimate).slopes(), make([]float64, len(outputs))
	for i, config := range configs {
		differences = append(differences, total.shape.Difference(c.places[config].slot, outputs)...)
		for k, w := range c.Own(config, c.estimate).slopes() {
			weights, ofBaseline[k] = append(weights, coefficients[i]*w), ofBaseline[k]+float64(coefficients[i]*(w-baseline[k]))
		}
	}
	series, all := slices.Concat(differences, total.shape.Own(0, outputs)), slices.Concat(weights, ofBaseline)
	s = spread{variance: total.shape.Variance(total.Node, series, all), freedom: total.N - 1, paired: true}
	if len(configs) > 1 { // a single difference is judged by sideDoubt
		s.doubt = total.withoutSpread(series, all, s.variance)
	}
	return s, differences, weights
}

// sideDoubt judges a difference of some variance by how one of its sides differs from the baseline.
func (c contrast) sideDoubt(config int, variance float64) string {
	at, weights, outputs := c.places[config], c.Own(config, c.estimate).slopes(), c.design.outputs[c.estimate]
	total := c.totals[at.group]
	if doubt := total.withoutSpread(total.shape.Own(at.slot, outputs), weights, variance); doubt != "" || at.slot == 0 {
		return doubt
	}
	series := total.shape.Difference(at.slot, outputs)
	if total.skewed(series, weights, variance) || total.skewedPart(series, weights, variance) >= 0 {
		return skewedDifference
	}
	return ""
}
