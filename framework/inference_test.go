package framework_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"

	"github.com/tirage-sim/tirage/framework"
)

func column(replications [][]float64, f func(i int, outputs []float64) float64) []float64 {
	values := make([]float64, len(replications))
	for i, outputs := range replications {
		values[i] = f(i, outputs)
	}
	return values
}

func TestStatisticsAgreeWithTheSamples(t *testing.T) {
	r, all := samples(t, open(t, "opencl"), framework.Experiment{
		Model: "inventory", Params: params("days=10 order_up_to=150,200"), N: 5003, Baseline: "order_up_to=200",
	})
	ratio := func(config int) float64 { return r.Configs[config].Estimates["fill_rate"].Mean }
	demanded := stat.Mean(column(all[0], func(_ int, o []float64) float64 { return o[2] }), nil)
	linear := func(config, i int) float64 {
		return ratio(config) + (all[config][i][1]-ratio(config)*all[config][i][2])/demanded
	}
	for name, c := range map[string]struct {
		got   framework.Estimate
		value func(i int, outputs []float64) float64
	}{
		"profit":               {r.Configs[0].Estimates["profit"], func(_ int, o []float64) float64 { return o[0] }},
		"profit difference":    {r.Configs[0].Differences["profit"].Estimate, func(i int, o []float64) float64 { return o[0] - all[1][i][0] }},
		"fill rate":            {r.Configs[0].Estimates["fill_rate"], func(i int, _ []float64) float64 { return linear(0, i) }},
		"fill rate difference": {r.Configs[0].Differences["fill_rate"].Estimate, func(i int, _ []float64) float64 { return linear(0, i) - linear(1, i) }},
	} {
		mean, variance := stat.MeanVariance(column(all[0], c.value), nil)
		const t975 = 1.96043836191 // Student's t with 5002 degrees of freedom, from mpmath
		if !scalar.EqualWithinRel(c.got.Mean, mean, 1e-11) || !scalar.EqualWithinRel(c.got.Variance, variance, 1e-11) ||
			!scalar.EqualWithinRel(c.got.CI[1]-c.got.Mean, t975*math.Sqrt(variance/5003), 1e-9) {
			t.Errorf("%s: %+v, want mean %v and variance %v", name, c.got, mean, variance)
		}
	}

	profits := column(all[1], func(_ int, o []float64) float64 { return o[0] })
	var lengths []uint64
	for _, p := range r.Convergence {
		if lengths = append(lengths, p.N); !scalar.EqualWithinRel(p.Mean, stat.Mean(profits[:p.N], nil), 1e-12) {
			t.Errorf("convergence: %+v", p)
		}
	}
	if !slices.Equal(lengths, []uint64{512, 1024, 2048, 4096, 5003}) {
		t.Errorf("convergence at %v", lengths)
	}
	counted := 0
	for _, count := range r.Histogram.Counts {
		counted += count
	}
	if h := r.Histogram; counted != 4096 || h.Min != slices.Min(profits[:4096]) || h.Max != slices.Max(profits[:4096]) {
		t.Errorf("histogram: %+v", h)
	}
}

// Deriving this variance from covariances would lose all its digits.
func TestDifferenceOfCloseConfigurations(t *testing.T) {
	r, all := samples(t, open(t, "opencl"), framework.Experiment{Model: "asianoption", Params: params("spot=100,100.0000001,100"), N: 3000})
	want := stat.Variance(column(all[1], func(i int, o []float64) float64 { return o[0] - all[0][i][0] }), nil)
	if got := r.Configs[1].Differences["value"].Variance; !scalar.EqualWithinRel(got, want, 1e-9) {
		t.Errorf("variance %v, want %v", got, want)
	}
	if got := r.Configs[2].Differences["value_cv"]; got != (framework.Difference{Doubtful: "the sample has no spread"}) {
		t.Errorf("a configuration less itself: %+v", got)
	}
}

// coverage fails unless the share of seeds for which covers holds is within 3.3
// standard errors of the level, or above it if that is allowed.
func coverage(t *testing.T, seeds float64, e framework.Experiment, atLeast bool, covers func(*framework.Result) bool) {
	t.Helper()
	const level = 0.9
	h := open(t, "opencl")
	hits := 0.0
	for seed := range uint64(seeds) {
		if e.Seed, e.Confidence = &seed, level; covers(run(t, h, e)) {
			hits++
		}
	}
	if z := (hits/seeds - level) / math.Sqrt(level*(1-level)/seeds); z < -3.3 || z > 3.3 && !atLeast {
		t.Errorf("%+v: coverage %v, want %v", e, hits/seeds, level)
	}
}

func holds(e framework.Estimate, exact float64) bool { return e.CI[0] <= exact && exact <= e.CI[1] }

func TestCoverageOfDifferences(t *testing.T) {
	for _, irn := range []bool{false, true} {
		coverage(t, 600, framework.Experiment{Model: "inventory", Params: params("order_up_to=200,198"), N: 1000, IRN: irn}, false, func(r *framework.Result) bool {
			return holds(r.Configs[1].Differences["profit"].Estimate, exactProfit198-exactProfit)
		})
	}
}

func TestCoverageWithATolerance(t *testing.T) {
	coverage(t, 600, framework.Experiment{Model: "inventory", Tolerance: "0.08"}, false, func(r *framework.Result) bool {
		e := r.Configs[0].Estimates["profit"]
		if half := e.CI[1] - e.Mean; half > 0.08 || half < 0.07 || !*r.ToleranceMet {
			t.Fatalf("stopped at n = %d with %+v", r.N, e)
		}
		return holds(e, exactProfit)
	})
}

func TestCoverageOfAntitheticPairsAndControlVariates(t *testing.T) {
	for _, name := range []string{"value", "value_cv"} {
		coverage(t, 600, framework.Experiment{Model: "asianoption", N: 4000, Antithetic: true}, false, func(r *framework.Result) bool {
			return holds(r.Configs[0].Estimates[name], 13.12197)
		})
	}
}

// With equal means, the hardest case, any one configuration counts as the true best.
func TestCoverageOfSelection(t *testing.T) {
	coverage(t, 600, framework.Experiment{Model: "first", Params: params("unused=1..10"), N: 100, IRN: true, Maximize: "a"}, true, func(r *framework.Result) bool {
		return slices.Contains(r.Selection.Set, 3)
	})
}

func TestMinimizeMirrorsMaximize(t *testing.T) {
	h := open(t, "opencl")
	for _, sweep := range []string{"unused=1..40", "unused=1..300"} {
		most := run(t, h, framework.Experiment{Model: "first", Params: params(sweep), N: 100, IRN: true, Maximize: "a", Confidence: 0.5})
		least := run(t, h, framework.Experiment{Model: "first", Params: params(sweep), N: 100, IRN: true, Minimize: "negated", Confidence: 0.5})
		if asJSON(most.Selection) != asJSON(least.Selection) || len(most.Selection.Set) == len(most.Configs) {
			t.Errorf("%+v against %+v", most.Selection, least.Selection)
		}
	}
}

// Past one group, comparisons go through the baseline, and may only keep more.
func TestSelectionAmongManyIsConservative(t *testing.T) {
	h := open(t, "opencl")
	e := framework.Experiment{Model: "inventory", Params: params("reorder_point=45..64 order_up_to=150..169"), N: 4000, Maximize: "profit"}
	wide := run(t, h, e).Selection
	e.Baseline = asJSON(wide.Best)
	exact := run(t, h, e).Selection
	for _, config := range exact.Set {
		if !slices.Contains(wide.Set, config) {
			t.Errorf("configuration %d was dropped", config)
		}
	}
	if !wide.Conservative || exact.Conservative || len(exact.Set) >= len(wide.Set) {
		t.Errorf("%+v, and with the best as baseline %+v", wide, exact)
	}
}

func TestToleranceStopsAtTheSameNEverywhere(t *testing.T) {
	e := framework.Experiment{Model: "asianoption", Params: params("strike=90,130"), Estimate: "value_cv", Tolerance: "0.3%"}
	r := run(t, open(t, "opencl"), e)
	e.Tuning.BatchSize = 256
	host := open(t, "host")
	if bits(run(t, host, e)) != bits(r) {
		t.Error("the Go back end differs")
	}
	for _, c := range r.Configs {
		if e := c.Estimates["value_cv"]; e.CI[1]-e.Mean > 0.003*e.Mean {
			t.Errorf("%+v is too wide", e)
		}
	}
	if e.Tolerance, e.N = "", r.N; asJSON(run(t, host, e).Configs) != asJSON(r.Configs) {
		t.Error("a plain run of the same n differs")
	}
	if e.Tolerance, e.N = "1e-9", 3001; *run(t, host, e).ToleranceMet {
		t.Error("the cap counts as meeting the tolerance")
	}
	// No path of the first thousand pays, which must not pass for certainty.
	rare := run(t, host, framework.Experiment{Model: "asianoption", Params: params("strike=400"), Tolerance: "1"})
	if rare.Configs[0].Estimates["value"].Mean == 0 {
		t.Errorf("stopped at n = %d with nothing seen", rare.N)
	}
}

// One path in 500 pays. The first to do so lets the control variate fit perfectly.
func TestCoverageWithRareEvents(t *testing.T) {
	e := framework.Experiment{Model: "asianoption", Params: params("strike=250"), Estimate: "value_cv", N: 1 << 24}
	value := run(t, open(t, "opencl"), e).Configs[0].Estimates["value_cv"].Mean // its error is under a tenth of the others'
	e.N, e.Tolerance = 0, "20%"
	coverage(t, 150, e, false, func(r *framework.Result) bool { return holds(r.Configs[0].Estimates["value_cv"], value) })
}

func TestFiguresFromFewEventsAreDoubted(t *testing.T) {
	h := open(t, "opencl")
	e := framework.Experiment{Model: "asianoption", Params: params("strike=100,250,1000"), N: 4097}
	r, all := samples(t, h, e)
	paying := map[int]bool{}
	for i, outputs := range all[1][:4096] {
		if outputs[0] > 0 {
			paying[i/256] = true
		}
	}
	few := fmt.Sprintf("output payoff varies in only %d of 16 blocks of 256 replications", len(paying))
	for config, want := range []string{"", few, "the sample has no spread"} {
		if got := r.Configs[config].Doubtful; got["value"] != want || got["value_cv"] != want {
			t.Errorf("configuration %d: %q, want %q", config, got, want)
		}
	}
	late := run(t, h, framework.Experiment{Model: "asianoption", Params: params("strike=250"), N: 1000, Seed: new(uint64(8))}).Configs[0]
	if late.Estimates["value"].Mean == 0 || !strings.Contains(late.Doubtful["value_cv"], "every whole block") {
		t.Errorf("with its events in the last 232 replications: %+v", late)
	}
	if merged := inShards(t, h, e, 3); bits(merged) != bits(r) {
		t.Errorf("merged: %s", bits(merged))
	}
}
