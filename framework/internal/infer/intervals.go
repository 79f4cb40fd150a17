package infer

import (
	"math"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
	"github.com/tirage-sim/tirage/internal/api"
)

// Intervals makes confidence intervals, and keeps the points of Student's t that it has needed.
type Intervals struct {
	Confidence float64
	points     map[uint64]float64 // by degrees of freedom
}

// StdError is that of a figure.
func StdError(f tally.Figure) float64 {
	if square := f.Variance / float64(f.N); square >= 0x1p-1022 {
		return math.Sqrt(square)
	}
	return math.Sqrt(f.Variance) / math.Sqrt(float64(f.N)) // the square would underflow
}

// Sampling is the half-width of Student's interval.
func (in *Intervals) Sampling(f tally.Figure) float64 {
	point, known := in.points[f.Freedom]
	if !known {
		point = student.Above((1-in.Confidence)/2, f.Freedom)
		in.points = With(in.points, f.Freedom, point)
	}
	return float64(point * StdError(f))
}

// Estimate is a figure with its interval.
func (in *Intervals) Estimate(f tally.Figure) api.Estimate {
	half := in.Sampling(f) + f.Blur + f.Jump
	e := api.Estimate{Mean: f.Mean, Variance: f.Variance, StdError: StdError(f), CI: [2]float64{f.Mean - half, f.Mean + half}}
	if factor := f.PlainVariance / f.Variance; factor <= math.MaxFloat64 && !f.Agree() {
		e.QMCFactor = factor
	}
	if f.Ranked {
		e.CI = *f.Bounds
	} else if f.Bounds != nil {
		e.CI = [2]float64{max(e.CI[0], f.Bounds[0]), min(e.CI[1], f.Bounds[1])}
	}
	return e
}

// Reach is the distance from an estimate to the further end of its interval.
func (in *Intervals) Reach(f tally.Figure) float64 {
	if f.Ranked {
		return max(f.Mean-f.Bounds[0], f.Bounds[1]-f.Mean)
	}
	return in.Sampling(f) + f.Blur
}

// Derivative is a figure with its interval and its doubt.
func (in *Intervals) Derivative(f tally.Figure) api.Derivative {
	return api.Derivative{Estimate: in.Estimate(f), Doubtful: f.Doubt}
}
