package tally

import (
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/statistics/sketch"
	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// The values of one replication depend on each other, so an error comes from how sections of whole replications differ.

// pooledSample is the values of one tally.
type pooledSample struct {
	sketch.Pool
	sections   []int // that have replications
	n          uint64
	confidence float64
}

// indicator is 1 for the values that pass a test.
func indicator(passes func(x float64) bool) func(float64) float64 {
	return func(x float64) float64 {
		if passes(x) {
			return 1
		}
		return 0
	}
}

// errors are, to first order, what each section alone would have given for the weighted mean of a function, less that mean.
func (s *pooledSample) errors(of func(x float64) float64) []float64 {
	return s.errorsAmong(of, s.Sums(func(float64) float64 { return 1 }))
}

// errorsAmong is errors, if the sums of the sections are to be divided by these weights.
func (s *pooledSample) errorsAmong(of func(x float64) float64, weights []float64) []float64 {
	sums := s.Sums(of)
	var sum, weight float64
	for i := range sums {
		sum, weight = sum+sums[i], weight+weights[i]
	}
	errors := make([]float64, len(s.sections))
	for i, section := range s.sections {
		errors[i] = (sums[section] - float64(sum/weight*weights[section])) / weight * float64(len(errors))
	}
	return errors
}

func (s *pooledSample) figure(e *wire.Estimate) Figure {
	switch {
	case s.Count == 0:
		return Figure{N: s.n, Undefined: wire.ErrEmptyTally.Error()}
	case len(s.sections) < 2:
		return Figure{N: s.n, Undefined: "its values are all of one scrambling"}
	}
	level := e.Quantile + e.Shortfall
	tail := s.Weight() - float64(s.Weight()*level*(1-0x1p-51)) // a level like 0.07 is a little more than 7/100 as a double
	f := Figure{N: s.n, Freedom: uint64(len(s.sections) - 1), Ranked: e.Quantile != 0}
	var found sketch.Figure
	var errors []float64
	slope := 1.0
	if f.Ranked {
		found, errors, slope = s.quantile(tail)
		f.Bounds = &found.Interval
	} else { // as in sketch.Sample.Shortfall
		quantile, _ := s.Quantile(tail, 0)
		found, errors = s.Shortfall(tail), s.errors(func(x float64) float64 { return max(x-quantile.Value, 0) / (1 - level) })
	}
	f.setFromSections(found, errors, slope)
	f.Doubt = s.doubt(f, level, tail, errors, found.Open)
	return f
}

// setFromSections takes the errors of something that the figure moves with, at a slope.
func (f *Figure) setFromSections(found sketch.Figure, errors []float64, slope float64) {
	leftOut := make(bySections, len(errors))
	for i, x := range errors {
		leftOut[i] = -slope * x / float64(f.Freedom)
	}
	f.Mean, f.Blur, f.Jump, f.Variance, f.source = found.Value, found.Blur, found.Jump, slope*slope*errorVariance(errors, f.N), leftOut
}

func sectionsAreSkewed(errors []float64) bool {
	third := 0.0
	for _, x := range errors {
		third += float64(x * x * x)
	}
	return tooSkewed(third, squares(errors)/float64(len(errors)-1), uint64(len(errors)))
}

// quantile has Woodruff's interval (1952), between the quantiles at the ends of an interval for the share of the
// weight beyond this one. It returns the errors of that share, and how fast the quantile moves with it.
func (s *pooledSample) quantile(tail float64) (_ sketch.Figure, errors []float64, slope float64) {
	// The sections know the share only at the two ends of a coarse bucket.
	middle, _ := s.Around(tail)
	errors = s.errors(indicator(func(x float64) bool { return x > middle }))
	if other := s.errors(indicator(func(x float64) bool { return x >= middle })); squares(other) > squares(errors) {
		errors = other
	}
	// Sections can agree by chance, so one value of doubt is always left.
	reach := float64(student.Above((1-s.confidence)/2, uint64(len(errors)-1))*math.Sqrt(errorVariance(errors, 1))) + 1/float64(s.Count)
	found, slope := s.Quantile(tail, float64(reach*s.Weight()))
	return found, errors, slope * s.Weight()
}

func (s *pooledSample) doubt(f Figure, level, tail float64, errors []float64, open bool) string {
	middle, hidden := s.Around(tail)
	share, beyond := 1-level, func(x float64) bool { return x >= middle }
	if f.Ranked && level < 0.5 {
		share, beyond = level, func(x float64) bool { return x <= middle }
	}
	reaching := len(slices.DeleteFunc(s.Sums(indicator(beyond)), func(weight float64) bool { return weight == 0 }))
	switch scale, values := max(math.Abs(f.Mean), math.Sqrt(f.Variance)), uint64(math.Round(share*float64(s.Count))); {
	case values < fewestBeyond:
		return fmt.Sprintf("only %d of the %d values lie beyond its level", values, s.Count)
	case open || reaching < min(fewestBeyond, len(errors)):
		return "too few replications have values beyond its level"
	case scale > 0 && scale < leastScale || f.Variance > mostScale*mostScale:
		return OutOfScale
	case hidden > share*s.Weight()/2:
		return "its values are too crowded at its level, for their range, for its error to be judged"
	case f.Variance == 0 && f.Ranked: // the whole interval is one repeated value
	case f.Variance == 0:
		return NoSpread
	case sectionsAreSkewed(errors):
		return "a few replications carry its tail"
	}
	return ""
}
