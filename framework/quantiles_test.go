package framework_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"

	"github.com/tirage-sim/tirage/framework"
)

func levels(output string, at ...float64) []framework.Levels {
	return []framework.Levels{{Output: output, Levels: at}}
}

func TestQuantilesAgreeWithTheSamples(t *testing.T) {
	h := open(t, "opencl")
	for n, tolerance := range map[uint64]float64{5000: 1e-14, 100_000: 5e-4} {
		r, all := samples(t, h, framework.Experiment{Model: "asianoption", N: n, Quantiles: levels("payoff", 0.07, 0.99), Shortfalls: levels("payoff", 0.99)})
		sorted := slices.Sorted(slices.Values(column(all[0], func(_ int, o []float64) float64 { return o[0] })))
		for name, want := range map[string]float64{"payoff_q0.07": 0, "payoff_q0.99": sorted[n*99/100-1], "payoff_es0.99": stat.Mean(sorted[n*99/100:], nil)} {
			if got := r.Configs[0].Estimates[name]; !scalar.EqualWithinRel(got.Mean, want, tolerance) || !holds(got, want) {
				t.Errorf("n = %d: %s is %+v, want %v", n, name, got, want)
			}
		}
		counted := 0
		for _, count := range r.Histogram.Counts {
			counted += count
		}
		if h := r.Histogram; counted != int(n) || h.Min != 0 || h.Max != sorted[n-1] {
			t.Errorf("histogram: %+v", h)
		}
	}
}

func TestQuantilesOfWholeNumbersAreExact(t *testing.T) {
	r := run(t, open(t, "opencl"), framework.Experiment{Model: "known", Params: params("sides=6,12"), Quantiles: levels("die", 0.4, 0.5), Minimize: "die_q0.4"})
	exactly := func(x float64) framework.Estimate { return framework.Estimate{Mean: x, CI: [2]float64{x, x}} }
	first, second := r.Configs[0], r.Configs[1]
	if first.Estimates["die_q0.4"] != exactly(3) || second.Differences["die_q0.4"] != (framework.Difference{Estimate: exactly(2)}) || len(r.Selection.Set) != 1 {
		t.Errorf("%+v, %+v", first.Estimates["die_q0.4"], second.Differences["die_q0.4"])
	}
	// The median lies on a jump, so no sample can tell which side it is on.
	if own, d := first.Estimates["die_q0.5"], second.Differences["die_q0.5"]; own.CI != [2]float64{3, 4} || !holds(d.Estimate, 3) {
		t.Errorf("the median is %+v, and its difference %+v", own, d)
	}
}

// With -v this prints a table of contributing/accuracy.md. The waits are exponential.
func TestCoverageOfQuantilesAndShortfalls(t *testing.T) {
	const seeds, level = 200, 0.95
	h, quantile := open(t, "opencl"), -math.Log(1-level)
	for _, n := range []uint64{4000, 40_000} { // the sketch is exact at the first, and not at the second
		covered, factor := map[string]float64{}, 0.0
		for seed := range uint64(seeds) {
			r := run(t, h, framework.Experiment{
				Model: "known", Params: params("mix=0,0.05 scale=1.5"), N: n, Seed: &seed, Quantiles: levels("wait", level), Shortfalls: levels("wait", level),
			})
			for name, exact := range map[string]float64{"wait_q0.95": 1.5 * quantile, "wait_es0.95": 1.5 * (quantile + 1)} {
				d := r.Configs[1].Differences[name]
				if factor += math.Log(d.CRNFactor) / (2 * seeds); holds(d.Estimate, 0) {
					covered[name+" difference"] += 1.0 / seeds
				}
				if holds(r.Configs[0].Estimates[name], exact) {
					covered[name] += 1.0 / seeds
				}
			}
		}
		t.Logf("n = %d: the typical CRN factor is %.1f", n, math.Exp(factor))
		for name, share := range covered {
			t.Logf("n = %d: %s covers %.1f%%", n, name, 100*share)
			// The jackknife overstates the error of close quantiles; the CRN factor below limits by how much.
			if z := (share - 0.95) / math.Sqrt(0.95*0.05/seeds); z < -3 || z > 3 && name != "wait_q0.95 difference" {
				t.Errorf("n = %d: %s is not near 95%%", n, name)
			}
		}
		if len(covered) != 4 || math.Exp(factor) < 10 { // one replication in 20 differs
			t.Errorf("n = %d: the differences are not paired", n)
		}
	}
}

func TestQuantilesKeepTheirBits(t *testing.T) {
	e := framework.Experiment{
		Model: "asianoption", Params: params("strike=90,100"), N: 120_001, Baseline: "1",
		Quantiles: levels("control", 0.5, 0.9), Shortfalls: levels("payoff", 0.99), Minimize: "control_q0.9",
	}
	device, host := open(t, "opencl"), open(t, "host")
	want := run(t, device, e)
	small := e
	small.Tuning.BatchSize = 4096
	for how, got := range map[string]*framework.Result{"Go": run(t, host, small), "shards": inShards(t, device, e, 3), "resumed": resumedOn(t, device, host, small)} {
		if bits(got) != bits(want) {
			t.Errorf("%s:\n%s\nwant:\n%s", how, bits(got), bits(want))
		}
	}
	e.Params, e.Baseline = params("strike=90"), ""
	if alone := run(t, device, e); asJSON(alone.Configs[0].Estimates) != asJSON(want.Configs[0].Estimates) {
		t.Errorf("alone: %+v", alone.Configs[0].Estimates)
	}
}

func TestToleranceOnAQuantile(t *testing.T) {
	h := open(t, "opencl")
	e := framework.Experiment{Model: "asianoption", Quantiles: levels("payoff", 0.9), Estimate: "payoff_q0.9", Tolerance: "1%"}
	r := run(t, h, e)
	if q := r.Configs[0].Estimates[e.Estimate]; !*r.ToleranceMet || max(q.CI[1]-q.Mean, q.Mean-q.CI[0]) > 0.01*q.Mean || q.CI[1]-q.CI[0] < 0.01*q.Mean {
		t.Errorf("n = %d: %+v", r.N, q)
	}
	e.Tolerance, e.N = "0.001", 1<<24
	if r := run(t, h, e); *r.ToleranceMet || r.N == e.N {
		t.Errorf("a tolerance finer than the sketch took %d replications", r.N)
	}
	e.Quantiles, e.Estimate, e.Tolerance, e.N = levels("payoff", 0.9999), "payoff_q0.9999", "1000", 50_000
	if r := run(t, h, e); *r.ToleranceMet || !strings.Contains(r.Configs[0].Doubtful[e.Estimate], "only 5 of") {
		t.Errorf("with a short tail: %+v", r.Configs[0])
	}
}

func TestQuantilesOfAnArray(t *testing.T) {
	r := run(t, open(t, "opencl"), framework.Experiment{Model: "known", N: 20_000, Quantiles: levels("walk", 0.5)})
	for name, median := range map[string]float64{"walk[0]_q0.5": 0.5, "walk[19]_q0.5": 10} {
		if e := r.Configs[0].Estimates[name]; math.Abs(e.Mean-median) > 4*e.StdError || e.StdError > 0.02 {
			t.Errorf("%s is %+v", name, e)
		}
	}
}

func TestQuantilesThatCannotWorkAreRefused(t *testing.T) {
	h := open(t, "host")
	for want, e := range map[string]framework.Experiment{
		"payoff":                 {Quantiles: levels("payof", 0.5)},
		"between 0 and 1":        {Shortfalls: levels("payoff", math.NaN())},
		"has no level":           {Quantiles: levels("payoff")},
		"drop antithetic":        {Quantiles: levels("payoff", 0.5), Antithetic: true},
		"--shortfall payoff=0.9": {Minimize: "payoff_es0.9"},
		"split the sweep":        {Quantiles: levels("payoff", 0.5), Params: params("strike=1..9000")},
	} {
		e.Model = "asianoption"
		results, err := h.RunStudy(t.Context(), framework.Study{Experiments: []framework.Experiment{e}}, framework.RunOptions{})
		if !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), want) || asJSON(results) == "" {
			t.Errorf("%v, want %q", err, want)
		}
	}
}
