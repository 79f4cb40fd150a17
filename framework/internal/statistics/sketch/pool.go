package sketch

import (
	"math"
	"slices"
	"sort"
)

// Pool is a weighted sketch's buckets in rising order. Its methods need at least one value.
// They take a level as the weight of its tail, which the caller may work out from any total.
type Pool struct {
	Count   uint64
	spans   []span
	weights []float64
	above   []float64 // the weight of each bucket and all higher ones, and then 0

	coarse   []span
	sections [][]float64 // by section and coarse bucket
}

// Pool has all the values.
func (w *Weighted) Pool() Pool {
	w.Settle()
	p := Pool{Count: w.count, above: make([]float64, len(w.fine.keys)+1)}
	spans, weights := w.fine.read()
	p.spans, p.weights = spans, weights[0]
	p.coarse, p.sections = w.coarse.read()
	for i, weight := range slices.Backward(p.weights) {
		p.above[i] = p.above[i+1] + weight
	}
	return p
}

func (t *table) read() (spans []span, weights [][]float64) {
	for _, key := range t.keys {
		spans = append(spans, t.span(key))
	}
	for _, masses := range t.masses {
		own := make([]float64, len(spans))
		for row, m := range masses[:min(len(masses), len(own))] {
			own[row] = m.weight()
		}
		weights = append(weights, own)
	}
	return spans, weights
}

// Weight is that of all values.
func (p Pool) Weight() float64 { return p.above[0] }

// find returns the lowest bucket with at most a weight above it, and the value if those of a bucket are evenly spread.
func (p Pool) find(tail float64) (bucket int, value float64) {
	bucket = sort.Search(len(p.spans)-1, func(i int) bool { return p.above[i+1] <= tail })
	return bucket, p.spans[bucket].at(min(max(1-(tail-p.above[bucket+1])/p.weights[bucket], 0), 1))
}

// Quantile is the least value with at most a weight above it. Its Interval, widened to the ends of the buckets,
// lies between the quantiles whose tails weigh reach more and less; slope is how fast they fall as the tail grows.
func (p Pool) Quantile(tail, reach float64) (f Figure, slope float64) {
	bucket, value := p.find(tail)
	f = Figure{Value: value, Blur: max(value-p.spans[bucket].low, p.spans[bucket].high-value), Open: tail+reach > p.Weight() || tail < reach}
	most, least := min(tail+reach, p.Weight()), max(tail-reach, 0)
	first, low := p.find(most)
	last, high := p.find(least)
	f.Interval = [2]float64{p.spans[first].low, p.spans[last].high}
	for i := first; i < last; i++ {
		if p.weights[i]+p.weights[i+1] > 2*p.Weight()/float64(p.Count) {
			f.Jump = max(f.Jump, p.spans[i+1].low-p.spans[i].high)
		}
	}
	if most > least {
		slope = (high - low) / (most - least)
	}
	return f, slope
}

// Shortfall is the mean of the highest values that have a weight together. It has only a Value and a Blur.
func (p Pool) Shortfall(tail float64) Figure {
	first, quantile := p.find(tail)
	var excess, blur float64
	for i := first; i < len(p.spans); i++ {
		share, middle := min(p.weights[i], tail-p.above[i+1])/tail, span{max(p.spans[i].low, quantile), p.spans[i].high}.at(0.5)
		excess += float64(share * (middle - quantile))
		blur += float64(share * (middle - p.spans[i].low))
	}
	return Figure{Value: quantile + excess, Blur: blur}
}

// Sums gives each section's weighted sum of a function of its values, which are taken at the middles of the coarse buckets.
func (p Pool) Sums(of func(x float64) float64) []float64 {
	sums := make([]float64, len(p.sections))
	for i, bucket := range p.coarse {
		y := of(bucket.at(0.5))
		for section, weights := range p.sections {
			sums[section] += float64(weights[i] * y)
		}
	}
	return sums
}

// Around finds the coarse bucket of a quantile. It returns its middle, and the weight whose order within it
// the sections cannot see: all but that of its heaviest fine bucket, which may be one repeated value.
func (p Pool) Around(tail float64) (middle, hidden float64) {
	holder := func(bucket int) int {
		x := p.spans[bucket].at(0.5)
		return sort.Search(len(p.coarse)-1, func(i int) bool { return p.coarse[i].high > x || p.coarse[i].low >= x })
	}
	bucket, _ := p.find(tail)
	own, heaviest := holder(bucket), 0.0
	for i := sort.Search(bucket, func(i int) bool { return holder(i) >= own }); i < len(p.spans) && holder(i) == own; i++ {
		hidden, heaviest = hidden+p.weights[i], math.Max(heaviest, p.weights[i])
	}
	return p.coarse[own].at(0.5), hidden - heaviest
}

// Each calls visit with the middle of each bucket, and its share of the weight as a share of the Count.
func (p Pool) Each(visit func(value float64, count uint64)) {
	above := func(i int) uint64 { return uint64(math.Round(p.above[i] / p.Weight() * float64(p.Count))) }
	for i, bucket := range p.spans {
		visit(bucket.at(0.5), above(i)-above(i+1))
	}
}

// Range is the least and the greatest value.
func (p Pool) Range() (least, greatest float64) { return p.spans[0].low, p.spans[len(p.spans)-1].high }
