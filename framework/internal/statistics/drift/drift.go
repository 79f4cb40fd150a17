// Package drift judges whether a tally has settled by the end of its warm-up.
package drift

import (
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
	"github.com/tirage-sim/tirage/internal/simulated/timeline"
)

const (
	early, periods = timeline.Early, timeline.Periods

	// The chances, in one comparison and one direction, that noise is taken for a drift and for a swing back.
	falseDrift, falseSwing = 3e-5, 2e-4
)

// Course is N replications of a tally, by period. Its series are the sums, and then the weights.
type Course struct {
	timeline.Span
	N          uint64
	Means      []float64
	Covariance func(a, b int) float64 // of two series of one period, or of any after the warm-up
}

// stretch is the periods from one up to another.
type stretch struct{ from, to int }

func (c Course) total(s stretch, series int) (sum float64) {
	for _, x := range c.Means[series:][s.from:s.to] {
		sum += x
	}
	return sum
}

func (c Course) weight(s stretch) float64 { return c.total(s, periods) }
func (c Course) mean(s stretch) float64   { return c.total(s, 0) / c.weight(s) }

// variance is that of the mean of a stretch, less that of another if there is one, for one replication.
func (c Course) variance(stretches ...stretch) (sum float64) {
	var series []int
	var slopes []float64
	for i, s := range stretches {
		slope := float64(1-2*i) / c.weight(s)
		for period := s.from; period < s.to; period++ {
			series, slopes = append(series, period, periods+period), append(slopes, slope, -slope*c.mean(s))
		}
	}
	for i, a := range series {
		for j, b := range series {
			sum += float64(float64(slopes[i]*slopes[j]) * c.Covariance(a, b))
		}
	}
	return max(sum, 0)
}

// Period returns the tally's mean in one period, and its variance for one replication, if it has values there.
func (c Course) Period(period int) (mean, variance float64, defined bool) {
	s := stretch{period, period + 1}
	if c.weight(s) <= 0 {
		return 0, 0, false
	}
	return c.mean(s), c.variance(s), true
}

// exceeds reports whether a change is too large for noise of some variance to give it with a chance.
func (c Course) exceeds(change, variance, chance float64) bool {
	return change > student.Above(chance, c.N-1)*math.Sqrt(variance/float64(c.N))
}

// Doubt says how the mean still drifts after the warm-up, or is empty. It compares the later half of the
// values with each stretch from the warm-up on. A run without a warm-up is not meant to have settled.
func (c Course) Doubt() string {
	late := stretch{periods - 1, periods}
	for late.from > early+1 && c.weight(late) < 0.45*c.weight(stretch{early, periods}) {
		late.from--
	}
	if c.Warmup == 0 || c.weight(late) <= 0 {
		return ""
	}
	for first := (stretch{early, early + 1}); first.to <= late.from; first.to++ {
		if c.weight(first) <= 0 {
			continue
		}
		from, to := c.mean(first), c.mean(late)
		// A short stretch that has missed the rare large values also shows too little variance, so a late one of its length is asked too.
		like := stretch{late.from, min(late.from+first.to-early, periods)}
		variance := c.variance(first, late)
		if c.weight(like) > 0 {
			variance = max(variance, c.variance(late)+c.variance(like)*c.weight(like)/c.weight(first))
		}
		if change := math.Abs(to - from); change > 1e-6*math.Abs(to) && c.exceeds(change, variance, falseDrift) && !c.swingsBack(to-from) {
			return fmt.Sprintf("the mean still drifts after the warm-up: it is %s before time %.4g, and %s after time %.4g; lengthen the warm-up",
				show(from, change), c.Start(first.to), show(to, change), c.Start(late.from))
		}
	}
	return ""
}

// swingsBack reports whether the mean plainly undoes a quarter of a change somewhere, as it does under a daily cycle.
func (c Course) swingsBack(change float64) bool {
	for i := early; i < periods; i++ {
		for j := i + 1; j < periods; j++ {
			before, after := stretch{i, i + 1}, stretch{j, j + 1}
			if c.weight(before) <= 0 || c.weight(after) <= 0 {
				continue
			}
			back := (c.mean(before) - c.mean(after)) * math.Copysign(1, change)
			if back > math.Abs(change)/4 && c.exceeds(back, c.variance(before, after), falseSwing) {
				return true
			}
		}
	}
	return false
}

// show gives a number enough digits for a change in it to be seen.
func show(x, change float64) string {
	digits := 3
	for size := math.Abs(x); size > 10*change; size /= 10 {
		digits++
	}
	return fmt.Sprintf("%.*g", digits, x)
}
