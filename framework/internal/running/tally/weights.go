package tally

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/statistics/sketch"
	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Under importance sampling the plugin multiplies its outputs by the replication's weight, so their moments need nothing more.
// A quantile or a shortfall needs the two apart.

const (
	fewWeights = "a few replications with large weights carry it"

	// fewestEffective is how many values of equal weight a tail must be worth.
	fewestEffective = 30
)

// Weighs reports whether the first output of an estimate has been multiplied by a weight.
func (d *Design) Weighs(estimate int) bool { return d.weighted[d.outputs[estimate][0]] }

// unweigh divides a weight out again. The two roundings leave it within 2 units in the last place,
// so rounding to 8 units gives back any value with 3 bits to spare, such as a whole number.
func unweigh(product, weight float64, single bool) float64 {
	dropped := uint64(8)
	if single {
		dropped <<= 52 - 23
	}
	return math.Float64frombits((math.Float64bits(product/weight) + dropped/2) &^ (dropped - 1))
}

// addWeighted gives a sketch a batch's values of an output in a slot, which counts from the first that is reported.
func (d *Design) addWeighted(to *sketch.Weighted, p *pending, slot, output int) {
	for block := range int(summary.Blocks(p.batch.Count)) {
		first, weights := p.batch.First+uint64(block)*summary.Block, d.gatheredValues(p, slot, d.weight, block)
		for i, product := range d.gatheredValues(p, slot, output, block) {
			if weights[i] > 0 {
				to.Add(sketch.SectionOf(first+uint64(i), d.Parts.Count, d.Parts.RunBits), unweigh(product, weights[i], d.Single), weights[i])
			}
		}
	}
}

// sectionSizes counts the replications of each section in a range of them.
func (d *Design) sectionSizes(begin, end uint64) []float64 {
	sizes, parts := make([]float64, sketch.WeightedSections), d.Parts
	if parts.Count == 1 {
		parts.Count, parts.RunBits = sketch.WeightedSections, 0
	}
	for part := range int(parts.Count) {
		sizes[part%len(sizes)] += float64(parts.Among(end, part) - parts.Among(begin, part))
	}
	return sizes
}

// weightedSample is the values of one output. A chance is a weight over the number of replications, and not over the
// whole weight, which is mostly noise when sampling aims at one tail (Glynn, 1996).
type weightedSample struct {
	pooledSample
	sizes []float64 // of the sections
}

func (s *weightedSample) figure(e *wire.Estimate) Figure {
	switch {
	case s.Count == 0:
		return Figure{N: s.n, Undefined: "all its weights are 0; set the weight in every replication"}
	case len(s.sections) < 2:
		return Figure{N: s.n, Undefined: "its values are all of one scrambling"}
	}
	n, level := float64(s.n), (e.Quantile+e.Shortfall)*(1-0x1p-51)
	share, tail, side := 1-level, n-float64(n*level), 1.0
	if e.Quantile != 0 && level < 0.5 { // the nearer tail is the one that the sample knows
		share, tail, side = level, s.Weight()-float64(n*level), -1
	}
	middle, _ := s.Around(tail)
	beyond := indicator(func(x float64) bool { return side*x >= side*middle })
	ofShare := s.errorsAmong(beyond, s.sizes)
	if other := s.errorsAmong(indicator(func(x float64) bool { return side*x > side*middle }), s.sizes); squares(other) > squares(ofShare) {
		ofShare = other
	}
	f, deviation := Figure{N: s.n, Freedom: uint64(len(s.sections) - 1), Ranked: e.Quantile != 0}, math.Sqrt(errorVariance(ofShare, 1))
	quantile, slope := s.Quantile(tail, float64(student.Above((1-s.confidence)/2, f.Freedom)*deviation*n))
	errors := ofShare
	if f.Ranked {
		f.Bounds = &quantile.Interval
		f.setFromSections(quantile, errors, side*slope*n)
	} else {
		errors = s.errorsAmong(func(x float64) float64 { return max(x-quantile.Value, 0) / share }, s.sizes)
		f.setFromSections(s.Shortfall(tail), errors, 1)
	}
	reaching := len(slices.DeleteFunc(s.Sums(beyond), func(weight float64) bool { return weight == 0 }))
	switch scale := max(math.Abs(f.Mean), math.Sqrt(f.Variance)); {
	case reaching < min(fewestBeyond, len(errors)):
		f.Doubt = "too few replications have values beyond its level"
	case quantile.Open || f.Variance > 0 && deviation*math.Sqrt(fewestEffective) > share || sectionsAreSkewed(errors):
		f.Doubt = fewWeights
	case scale > 0 && scale < leastScale || f.Variance > mostScale*mostScale:
		f.Doubt = OutOfScale
	case f.Variance == 0 && !f.Ranked:
		f.Doubt = NoSpread
	}
	return f
}

// judgedWeights lists the outputs whose moments doubtWeights needs, each by itself.
func (d *Design) judgedWeights() (outputs [][]int) {
	if d.weight < 0 {
		return nil
	}
	for _, e := range d.Estimates {
		if e.Pooled() {
			outputs = append(outputs, d.weightOfTally(e))
		}
	}
	return append(outputs, []int{d.weight})
}

func (d *Design) weightOfTally(e *wire.Estimate) []int {
	t := d.Model.Tallies[slices.IndexFunc(d.Model.Tallies, func(t *wire.Tally) bool { return t.Name == e.Tally })]
	return []int{slices.Index(d.Model.Outputs, t.Weight)}
}

// doubtWeights blames the weights for a skewed sample, and doubts all that rests on weights which are no likelihood ratios.
func (d *Design) doubtWeights(total groupTotal, r reading) {
	for slot := 0; d.weight >= 0 && slot < len(r.figures); slot++ {
		column := total.shape.Own(slot, []int{d.weight})
		mean, variance := total.Moments[column[0]], total.shape.Covariance(total.Node, column[0], column[0])
		tooHeavy := total.N >= summary.Block && mean > 1+6*math.Sqrt(variance/float64(total.N))+1e-6
		uneven := func(output []int) bool { return total.skewed(total.shape.Own(slot, output), []float64{1}, 0) }
		for k := range r.figures[slot] {
			switch f := &r.figures[slot][k]; {
			case f.Undefined != "" || !d.Weighs(r.first+k):
			case tooHeavy:
				f.Doubt = fmt.Sprintf("the weights have a mean of %.3g, and likelihood ratios one of at most 1; check their formula", mean)
			case strings.Contains(f.Doubt, "too skewed") && uneven([]int{d.weight}):
				f.Doubt = fewWeights
			case d.Estimates[r.first+k].Pooled() && uneven(d.weightOfTally(d.Estimates[r.first+k])): // its sections agree, since they hardly count
				f.Doubt = fewWeights
			}
		}
	}
}
