package drift

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/tirage-sim/tirage/internal/simulated/timeline"
)

// queue is n replications of some figure of the waits in an M/M/1 queue that starts empty, by Lindley's recursion.
func queue(random *rand.Rand, n int, span timeline.Span, load func(time float64) float64, figure func(wait float64) float64) Course {
	all := mat.NewDense(n, 2*periods, nil)
	for i := range n {
		var course timeline.Course
		for now, wait, period := 0.0, 0.0, 0; now < span.End; {
			for now >= span.Start(period+1) && period < periods-1 {
				period++
			}
			course.Add(span, period, figure(wait), 1)
			gap := random.ExpFloat64() / load(now)
			now, wait = now+gap, max(wait+random.ExpFloat64()-gap, 0)
		}
		all.SetRow(i, course[timeline.Sums:])
	}
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, all, nil)
	c := Course{Span: span, N: uint64(n), Covariance: covariance.At}
	for k := range 2 * periods {
		c.Means = append(c.Means, stat.Mean(mat.Col(nil, k, all), nil))
	}
	return c
}

func TestOnlyAQueueThatHasNotSettledIsDoubted(t *testing.T) {
	steady := func(load float64) func(float64) float64 { return func(float64) float64 { return load } }
	daily := func(time float64) float64 { return 0.6 + 0.3*math.Sin(2*math.Pi*time/100) }
	itself, rare := func(wait float64) float64 { return wait }, func(wait float64) float64 { return min(math.Floor(wait/20), 1) }
	random := rand.New(rand.NewPCG(5, 6))
	for _, c := range []struct {
		name           string
		n, trials      int
		warmup, end    float64
		load, figure   func(float64) float64
		fewest, atMost int
	}{
		{"settled, in a tiny sample", 3, 500, 200, 800, steady(0.7), itself, 0, 2},
		{"settled", 30, 500, 200, 800, steady(0.7), itself, 0, 2},
		{"settled, with rare long waits", 30, 500, 200, 800, steady(0.7), rare, 0, 2},
		{"settled, in a large sample", 2000, 5, 200, 800, steady(0.7), itself, 0, 0},
		{"a week of daily cycles, in a small sample", 30, 200, 100, 800, daily, itself, 0, 2},
		{"a week of daily cycles", 1000, 10, 100, 800, daily, itself, 0, 0},
		{"without a warm-up", 200, 5, 0, 1000, steady(0.95), itself, 0, 0},
		{"too short a warm-up", 500, 20, 100, 2000, steady(0.95), itself, 20, 20},
		{"far too short a run", 500, 20, 50, 200, steady(0.95), itself, 20, 20},
		{"overloaded", 30, 20, 200, 2000, steady(1.1), itself, 20, 20},
		{"overloaded under a daily cycle", 100, 20, 100, 800, func(time float64) float64 { return daily(time) + 0.5 }, itself, 20, 20},
		{"falling", 200, 20, 100, 700, func(time float64) float64 { return max(1.5-time/100, 0.8) }, itself, 20, 20},
	} {
		doubts := 0
		for range c.trials {
			if queue(random, c.n, timeline.Span{Warmup: c.warmup, End: c.end}, c.load, c.figure).Doubt() != "" {
				doubts++
			}
		}
		t.Logf("%s: %d of %d", c.name, doubts, c.trials)
		if doubts < c.fewest || doubts > c.atMost {
			t.Errorf("%s: want from %d to %d doubts", c.name, c.fewest, c.atMost)
		}
	}
}
