package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// Estimate turns a summary of some outputs into a figure for the user.
// [Mean], [Ratio], [Controlled], [Quantile] and [Shortfall] make the usual ones.
//
// An element of an array is an output, as in "stock[3]". An estimate that names a
// whole array stands for one estimate of each element: NAME[0], NAME[1] and so on.
type Estimate struct {
	Name, Doc string
	Outputs   []string

	// Label and Unit are how a report shows it, such as "Waiting time" and "minutes".
	Label, Unit string

	// Reduce computes the estimate. An error says why this sample gives none; the
	// run's other estimates are kept.
	Reduce func(Summary) (Value, error)

	// Fold is for an estimate of your own that needs more than moments.
	Fold *Fold

	quantile, shortfall float64 // the level, if the host computes it
	ofTail              bool    // so that a level of 0 is noticed
	form                estimateForm
	tally               string // the one whose values it is of, if any
}

// estimateForm is what is known of a Reduce, for its derivatives.
type estimateForm uint8

const (
	anyForm estimateForm = iota
	ofMeans              // whatever else it takes from a sample does not move its limit
	plainMean
)

// Summary describes N replications of an estimate's outputs, in the order of
// Estimate.Outputs.
type Summary struct {
	Params     Params
	N          uint64
	Mean       []float64
	Covariance [][]float64 // sample covariance
	State      []float64   // of the estimate's Fold
}

// Value is an estimate with what its error is computed from.
type Value struct {
	Mean float64

	// Weights is the derivative of Mean by the mean of each output. From it the
	// host derives the variance and paired differences between configurations.
	Weights []float64

	// Variance, read only if there are no Weights, is N times the squared
	// standard error. Differences of such estimates cannot be paired.
	Variance float64
}

// Fold condenses raw values into a state of bounded size. The host applies it to
// the same blocks and merges in the same order however the work is split, so the
// result keeps its bits even if Merge is not associative.
type Fold struct {
	// Start summarises one block; outputs[k] holds its values of output k.
	Start func(p Params, outputs [][]float64) []float64
	// Merge joins the states of two neighbouring ranges. It may reuse their memory.
	Merge func(p Params, earlier, later []float64) []float64
}

// Params gives an estimate the parameters of its configuration.
type Params struct {
	declared param.List
	values   []float64
}

// Number returns a parameter's value: 0 or 1 for a bool, the index for a
// choice. It panics if the model has no such parameter, or if it is a vector or a
// matrix, which estimates do not see.
func (p Params) Number(name string) float64 {
	i := slices.IndexFunc(p.declared, func(d *param.Parameter) bool { return d.Name == name })
	if i < 0 {
		panic(fmt.Sprintf("the model has no parameter %q", name))
	}
	if p.declared[i].IsArray() {
		panic(fmt.Sprintf("an estimate cannot read the %v %s; use it in the replication, to compute an output", p.declared[i].Type, name))
	}
	return p.values[i]
}

// Mean estimates the expectation of an output, or the weighted mean of the values of a [Tally].
func Mean(name, output, doc string) Estimate {
	return Estimate{Name: name, Doc: doc, Outputs: []string{output}, form: plainMean, Reduce: func(s Summary) (Value, error) {
		return Value{Mean: s.Mean[0], Weights: []float64{1}}, nil
	}}
}

// Ratio estimates the ratio of two outputs' expectations.
func Ratio(name, numerator, denominator, doc string) Estimate {
	return Estimate{Name: name, Doc: doc, Outputs: []string{numerator, denominator}, form: ofMeans, Reduce: func(s Summary) (Value, error) {
		if s.Mean[1] == 0 {
			return Value{}, fmt.Errorf("the mean of %s is 0", denominator)
		}
		ratio := s.Mean[0] / s.Mean[1]
		return Value{Mean: ratio, Weights: []float64{1 / s.Mean[1], -ratio / s.Mean[1]}}, nil
	}}
}

// Quantile estimates the value below which an output falls with probability
// level, which is strictly between 0 and 1.
func Quantile(name, output string, level float64, doc string) Estimate {
	return Estimate{Name: name, Doc: doc, Outputs: []string{output}, quantile: level, ofTail: true}
}

// Shortfall estimates the mean of an output beyond its quantile at level: at
// 0.99, the mean of the highest 1%.
func Shortfall(name, output string, level float64, doc string) Estimate {
	return Estimate{Name: name, Doc: doc, Outputs: []string{output}, shortfall: level, ofTail: true}
}

// Controlled estimates the expectation of an output with a control variate: an
// output whose expectation is 0. The coefficient is fitted to the same sample,
// which leaves a bias of order 1/N. The estimate is undefined if, beyond rounding,
// a sample of 1000 or more plainly contradicts that expectation.
func Controlled(name, output, control, doc string) Estimate {
	return Estimate{Name: name, Doc: doc, Outputs: []string{output, control}, form: ofMeans, Reduce: func(s Summary) (Value, error) {
		beta := 0.0
		if s.Covariance[1][1] > 0 {
			beta = s.Covariance[0][1] / s.Covariance[1][1]
		}
		correction := float64(beta * s.Mean[1])
		if off := math.Abs(s.Mean[1]) / math.Sqrt(s.Covariance[1][1]/float64(s.N)); s.N >= 1000 && off > 10 && math.Abs(correction/s.Mean[0]) > 1e-4 {
			if math.IsInf(off, 0) {
				return Value{}, fmt.Errorf("the variance of %s is too small to compute with; rescale the outputs", control)
			}
			return Value{}, fmt.Errorf("the mean of %s is %.0f standard errors from 0; its expectation is not 0, or n is too small", control, off)
		}
		return Value{Mean: s.Mean[0] - correction, Weights: []float64{1, -beta}}, nil
	}}
}
