package explore

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/api"
)

// analysis is that of one estimate.
type analysis struct {
	*run
	rows      []row
	k         int // among the run's estimates
	intervals *infer.Intervals
	scale     float64 // a power of two near the values' size, so that their products neither overflow nor vanish
}

func (x *run) analysis(s *sample, k int) analysis {
	largest := 0.0
	for _, r := range s.rows {
		if size := math.Abs(r.values[0][k][a]); size > largest {
			largest = size
		}
	}
	_, exponent := math.Frexp(largest)
	return analysis{x, s.rows, k, &infer.Intervals{Confidence: x.Confidence}, math.Ldexp(1, exponent-1)}
}

// value is the mean of a point's halves.
func (n analysis) value(r row, place int) float64 {
	return r.values[0][n.k][place]/2 + r.values[1][n.k][place]/2
}

// product is that of the differences of two pairs of points, free of noise, in the square of the scale.
func (n analysis) product(r row, p, q, s, t int) float64 {
	first, second := r.values[0][n.k], r.values[1][n.k]
	over := func(v []float64, p, q int) float64 { return (v[p] - v[q]) / n.scale }
	return (float64(over(first, p, q)*over(second, s, t)) + float64(over(second, p, q)*over(first, s, t))) / 2
}

// ratio is the quotient of two sums, which are kept by scrambling.
type ratio struct{ over, under []float64 }

func (n analysis) newRatio() ratio {
	return ratio{make([]float64, n.scramblings), make([]float64, n.scramblings)}
}

func (q ratio) add(r row, over, under float64) {
	q.over[r.scrambling] += over
	q.under[r.scrambling] += under
}

func sum(values []float64) (total float64) {
	for _, x := range values {
		total += x
	}
	return total
}

// estimate takes the error from how the scramblings differ. Its variance is for one row.
func (n analysis) estimate(q ratio) api.Estimate {
	under, count, squares := sum(q.under), float64(len(q.over)), 0.0
	mean := sum(q.over) / under
	for i, over := range q.over {
		residual := (over - float64(mean*q.under[i])) / under
		squares += float64(residual * residual)
	}
	rows := uint64(len(n.rows))
	return n.intervals.Estimate(tally.Figure{N: rows, Mean: mean + 0, Variance: squares * count / (count - 1) * float64(rows), Freedom: uint64(count - 1)})
}

// explore gives the figures, or why there are none.
func (n analysis) explore() (e api.Exploration, undefined string) {
	overall, missing := n.newRatio(), 0
	for _, r := range n.rows {
		for place := range mixed {
			if x := n.value(r, place); !math.IsNaN(x) {
				overall.add(r, x, 1)
			} else {
				missing++
			}
		}
	}
	if slices.Contains(overall.under, 0) {
		return e, "the model refuses nearly all draws, or gives it no value there"
	}
	if e.Overall = n.estimate(overall); math.IsInf(e.Overall.Variance, 0) || math.IsNaN(e.Overall.Variance) {
		return e, "its values are so large that their variance overflows"
	}
	var doubts [3]string
	if share := float64(missing) / float64(mixed*len(n.rows)); share > 0.005 {
		doubts[0] = fmt.Sprintf("%.2g%% of the draws are refused or give it no value, so these figures are of the rest; narrow the laws", 100*share)
	}
	e.Indices, doubts[1] = n.indices()
	e.Spread, doubts[2] = n.spread()
	if width := e.Spread[1] - e.Spread[0]; e.Indices != nil && e.Overall.CI[1]-e.Overall.CI[0] > width/2 {
		doubts[2] = "its overall mean is nearly as uncertain as its spread is wide; raise the budget"
	}
	e.Doubtful = cmp.Or(doubts[:]...)
	return e, ""
}

// indices uses Jansen's estimator for the total ones. All terms are differences within a row, where common numbers cancel most noise.
func (n analysis) indices() (indices map[string]api.Indices, doubt string) {
	variance, first, total := n.newRatio(), make([]ratio, len(n.inputs)), make([]ratio, len(n.inputs))
	for i := range n.inputs {
		first[i], total[i] = n.newRatio(), n.newRatio()
	}
	largest := 0.0
	for _, r := range n.rows {
		if slices.ContainsFunc(slices.Concat(r.values[0][n.k], r.values[1][n.k]), math.IsNaN) {
			continue
		}
		whole := n.product(r, a, b, a, b) / 2
		variance.add(r, whole, 1)
		largest = max(largest, math.Abs(whole))
		for i := range n.inputs {
			own := n.product(r, mixed+i, a, mixed+i, a) / 2
			total[i].add(r, own, whole)
			first[i].add(r, n.product(r, b, a, mixed+i, a)-own, whole)
		}
	}
	switch v := n.estimate(variance); {
	case sum(variance.under) == 0:
		return nil, "no row of draws is whole, so there are no indices; narrow the laws"
	case largest < 1e-26:
		return nil, "" // no input moves it beyond rounding
	case v.CI[0] <= 0 && largest < sum(variance.over)/4 || v.Mean <= 0:
		return nil, "the inputs move it less than the simulation's noise does, so there are no indices; raise the budget"
	case largest > sum(variance.over)/4:
		doubt = "a few draws carry its variance; raise the budget, or bound the laws"
	}
	indices = map[string]api.Indices{}
	for i, in := range n.inputs {
		indices[in.name] = api.Indices{First: n.estimate(first[i]), Total: n.estimate(total[i])}
	}
	return indices, doubt
}

// spread extrapolates to no noise from the ranges of single halves and of their means, which have half of that noise
// (Cook and Stefanski's SIMEX, 1994). It is exact if inputs and noise are normal.
func (n analysis) spread() (ends [2]float64, doubt string) {
	var halves, means []float64
	steady := n.withoutCommonNoise()
	for _, r := range n.rows {
		for place := range mixed {
			if x, y := steady(r, 0, place), steady(r, 1, place); !math.IsNaN(x + y) {
				halves, means = append(halves, x, y), append(means, x/2+y/2)
			}
		}
	}
	slices.Sort(halves)
	slices.Sort(means)
	centre := sum(means) / float64(len(means))
	for i, level := range []float64{(1 - n.Confidence) / 2, (1 + n.Confidence) / 2} {
		quiet, noisy := (pick(means, level)-centre)/n.scale, (pick(halves, level)-centre)/n.scale
		square := float64(2*quiet*quiet) - float64(noisy*noisy)
		ends[i] = centre + float64(math.Copysign(math.Sqrt(max(square, 0)), quiet)*n.scale)
		if square < quiet*quiet/2 && math.Abs(quiet) > 1e-12 {
			doubt = "the simulation's noise is as large as its spread; raise the budget"
		}
	}
	return [2]float64{min(ends[0], ends[1]), max(ends[0], ends[1])}, doubt
}

// withoutCommonNoise gives the values of one half, less the noise that they share with the anchor of their run, as a control variate.
func (n analysis) withoutCommonNoise() func(r row, half, place int) float64 {
	var shared, own, mean float64
	for _, r := range n.rows {
		apart := (r.anchors[0][n.k] - r.anchors[1][n.k]) / n.scale
		if value := (r.values[0][n.k][a] - r.values[1][n.k][a]) / n.scale; !math.IsNaN(value) {
			shared, own = shared+float64(value*apart), own+float64(apart*apart)
		}
		mean += (r.anchors[0][n.k] + r.anchors[1][n.k]) / float64(2*len(n.rows))
	}
	// A point that is far noisier than the anchor would have the quiet ones corrected too much.
	weight := min(shared/own, 1)
	return func(r row, half, place int) float64 {
		if !(weight > 0) || math.IsNaN(mean) {
			return r.values[half][n.k][place]
		}
		return r.values[half][n.k][place] - float64(weight*(r.anchors[half][n.k]-mean))
	}
}
