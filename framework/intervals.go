package framework

import (
	"math"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
)

// intervals makes confidence intervals, and keeps the points of Student's t that it has needed.
type intervals struct {
	confidence float64
	points     map[uint64]float64 // by degrees of freedom
}

func stdError(f tally.Figure) float64 {
	if square := f.Variance / float64(f.N); square >= 0x1p-1022 {
		return math.Sqrt(square)
	}
	return math.Sqrt(f.Variance) / math.Sqrt(float64(f.N)) // the square would underflow
}

// sampling is the half-width of Student's interval.
func (in *intervals) sampling(f tally.Figure) float64 {
	point, known := in.points[f.Freedom]
	if !known {
		point = student.Above((1-in.confidence)/2, f.Freedom)
		in.points = with(in.points, f.Freedom, point)
	}
	return float64(point * stdError(f))
}

func (in *intervals) estimate(f tally.Figure) Estimate {
	half := in.sampling(f) + f.Blur + f.Jump
	e := Estimate{Mean: f.Mean, Variance: f.Variance, StdError: stdError(f), CI: [2]float64{f.Mean - half, f.Mean + half}}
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

// reach is the distance from an estimate to the further end of its interval.
func (in *intervals) reach(f tally.Figure) float64 {
	if f.Ranked {
		return max(f.Mean-f.Bounds[0], f.Bounds[1]-f.Mean)
	}
	return in.sampling(f) + f.Blur
}
