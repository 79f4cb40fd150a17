package tally

import (
	"math"

	"github.com/tirage-sim/tirage/framework/internal/statistics/sketch"
	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// scramble gives a quantile or a shortfall the errors of its scramblings.
func (s *sketches) scramble(f *Figure, e *wire.Estimate, all sketch.Sample, scramblings []sketch.Sample) {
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
	found := all.Quantile(level, (float64(student.Above((1-s.Confidence)/2, uint64(len(errors)-1))*ranks)+1)/binomial)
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
