package tally

import (
	"math"

	"github.com/tirage-sim/tirage/framework/internal/statistics/sketch"
	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// sketchParts is how many sketches an output of a configuration has: one for each scrambling, if there are any.
func (d *Design) sketchParts() int { return int(max(d.Points.Scramblings, 1)) }

// sketchedValues counts those of one of a group's sketches in a range of blocks.
func (d *Design) sketchedValues(sketch int, begin, end uint64) uint64 {
	if !d.Points.Sobol() {
		return d.replications(begin, end)
	}
	scrambling := sketch % d.sketchParts()
	return (d.runsBefore(end, scrambling) - d.runsBefore(begin, scrambling)) << d.Points.RunBits
}

// countScrambled adds a batch's values to one of its group's sketches.
func (d *Design) countScrambled(p *pending, i int, s *sketch.Sketch) {
	parts, length := d.sketchParts(), int(d.Points.Run())
	first := (i%parts + parts - int(p.batch.First>>d.Points.RunBits%uint64(parts))) % parts
	for at := first * length; at < int(p.batch.Count); at += parts * length {
		s.Add(p.out.Wanted(p.batch, at/summary.Block, i/parts)[at%summary.Block:][:length])
	}
}

// wholeSketch joins the parts of a group's i-th sketched column. It also returns those that have values, if there are several.
func (t *Tally) wholeSketch(group, i int) (whole *sketch.Sketch, scramblings []sketch.Sample) {
	if !t.Points.Sobol() {
		return t.sketches[group][i], nil
	}
	whole = sketch.New(false)
	for k, s := range t.sketches[group][i*t.sketchParts():][:t.sketchParts()] {
		if t.sketchedValues(k, t.Begin, t.next(group)) > 0 {
			scramblings = append(scramblings, s.Sample())
			whole.Merge(s)
		}
	}
	if len(scramblings) < 2 {
		return whole, nil
	}
	return whole, scramblings
}

// scrambleSketched gives a quantile or a shortfall the errors of its scramblings.
func (t *Tally) scrambleSketched(f *Figure, e *wire.Estimate, all sketch.Sample, scramblings []sketch.Sample) {
	level := e.Quantile + e.Shortfall
	quantile := all.QuantileValue(level)
	if e.Quantile == 0 { // as in sketch.Sample.Shortfall
		f.setErrors(meanErrors(scramblings, func(x float64) float64 { return max(x-quantile, 0) / (1 - level) }))
		return
	}
	// Woodruff's interval (1952): the quantiles at the ends of an interval for the share of values beyond this one.
	errors := meanErrors(scramblings, func(x float64) float64 {
		if x > quantile {
			return 1
		}
		return 0
	})
	n := float64(f.N)
	binomial := math.Sqrt(n * level * (1 - level))
	// Counts are whole, so the scramblings can agree on one by chance. A rank of doubt is always left.
	ranks := math.Sqrt(float64(errorVariance(errors, f.N)*n) + 1)
	found := all.Quantile(level, (float64(student.Above((1-t.Confidence)/2, uint64(len(errors)-1))*ranks)+1)/binomial)
	slope := math.Sqrt(f.Variance / (level * (1 - level))) // of the quantile by its level
	for i := range errors {
		errors[i] *= slope
	}
	f.setErrors(errors)
	f.Variance += slope * slope / n
	f.Bounds, f.Jump, f.Blur = &found.Interval, found.Jump, f.Blur+slope/n
}

// meanErrors are those of the mean of a function of the values.
func meanErrors(scramblings []sketch.Sample, of func(float64) float64) []float64 {
	means := make([]float64, len(scramblings))
	for i, s := range scramblings {
		n := uint64(0)
		s.Each(func(value float64, count uint64) {
			means[i], n = means[i]+float64(of(value)*float64(count)), n+count
		})
		means[i] /= float64(n)
	}
	return centred(means)
}
