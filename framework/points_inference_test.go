package framework_test

import (
	"flag"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

var (
	sobolN     = flag.Uint64("sobol-n", 1<<12, "the points of each run in TestSobolCoverageAndGain")
	sobolR     = flag.Int("sobol-randomizations", 16, "their scramblings")
	sobolSeeds = flag.Uint64("sobol-seeds", 300, "its runs")
)

// scramblingMeans are those of four scramblings that take turns by blocks.
func scramblingMeans(values []float64) (means [4]float64) {
	for i, x := range values {
		means[i/256%4] += x / float64(len(values)/4)
	}
	return means
}

func TestSobolErrorsComeFromTheScramblings(t *testing.T) {
	r, all := samples(t, open(t, "host"), framework.Experiment{Model: "asianoption", Params: params("strike=100,90"), N: 4000, Points: "Sobol", Randomizations: 4})
	if r.N != 4096 || r.RoundedFrom != 4000 || r.Points != "sobol" {
		t.Fatalf("n is %d, from %d, of %s points", r.N, r.RoundedFrom, r.Points)
	}
	own := column(all[1], func(_ int, o []float64) float64 { return o[0] })
	differences := column(all[1], func(i int, o []float64) float64 { return o[0] - all[0][i][0] })
	early := column(all[0][:2048], func(_ int, o []float64) float64 { return o[0] })
	for name, c := range map[string]struct {
		got    framework.Estimate
		values []float64
	}{
		"estimate": {r.Configs[1].Estimates["value"], own}, "difference": {r.Configs[1].Differences["value"].Estimate, differences}, "convergence": {r.Convergence[1].Estimate, early},
	} {
		means, n := scramblingMeans(c.values), float64(len(c.values))
		mean, square, plain := (means[0]+means[1]+means[2]+means[3])/4, 0.0, 0.0
		for _, m := range means {
			square += (m - mean) * (m - mean) / 12
		}
		for _, x := range c.values {
			plain += (x - mean) * (x - mean) / (n - 1)
		}
		const student = 3.182446305284263 // with 3 degrees of freedom
		want := []float64{mean, n * square, mean + student*math.Sqrt(square), plain / (n * square)}
		if got := []float64{c.got.Mean, c.got.Variance, c.got.CI[1], c.got.QMCFactor}; !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a/b-1) < 1e-9 }) {
			t.Errorf("%s: %v, want %v", name, got, want)
		}
	}
}

func TestSobolToleranceDoubles(t *testing.T) {
	h := open(t, "host")
	e := framework.Experiment{Model: "asianoption", Params: params("construction=pca"), Points: "sobol", Tolerance: "0.005"}
	got := run(t, h, e)
	e.Tolerance, e.N = "", got.N
	whole := run(t, h, e)
	e.N /= 2
	half := run(t, h, e).Configs[0].Estimates["value"]
	if !*got.ToleranceMet || whole.N != got.N || asJSON(got.Configs) != asJSON(whole.Configs) || half.CI[1]-half.Mean <= 0.005 {
		t.Errorf("%s\nat the same n:\n%s\nat half: %v", bits(got), bits(whole), half)
	}
}

// The seeds are 0, 1, 2... With -v it prints a table of contributing/accuracy.md.
func TestSobolCoverageAndGain(t *testing.T) {
	const value = 13.121994
	h, seeds := open(t, "host"), float64(*sobolSeeds)
	if *sobolN > 1<<14 {
		h = open(t, "opencl")
	}
	least := 20.0
	for _, construction := range []string{"steps", "bridge", "pca"} {
		var covered, coveredCV, variance, plain float64
		var factors []float64
		for seed := range *sobolSeeds {
			r := run(t, h, framework.Experiment{Model: "asianoption", Params: params("construction=" + construction), N: *sobolN, Seed: &seed, Points: "sobol", Randomizations: *sobolR})
			e := r.Configs[0].Estimates["value"]
			covered, coveredCV = covered+oneIfCovered(e, value), coveredCV+oneIfCovered(r.Configs[0].Estimates["value_cv"], value)
			variance, plain, factors = variance+e.Variance, plain+e.Variance*e.QMCFactor, append(factors, e.QMCFactor)
		}
		covered, coveredCV = covered/seeds, coveredCV/seeds
		slices.Sort(factors)
		t.Logf("%s: gain %.0f; a run's own factor %.0f, %.0f and %.0f at 5, 50 and 95%%; coverage %.3f, and %.3f with the control variate",
			construction, plain/variance, factors[len(factors)/20], factors[len(factors)/2], factors[len(factors)*19/20], covered, coveredCV)
		if min(covered, coveredCV) < 0.91 || max(covered, coveredCV) > 0.985 || plain/variance < least {
			t.Errorf("%s: coverage %v and %v, gain %v", construction, covered, coveredCV, plain/variance)
		}
		least = plain / variance
	}
}

func oneIfCovered(e framework.Estimate, value float64) float64 {
	if holds(e, value) {
		return 1
	}
	return 0
}

// The truth is a run 256 times as long, whose error is a sixteenth of theirs at most.
func TestSobolCoverageOfOtherEstimates(t *testing.T) {
	const seeds = 200
	h := open(t, "host")
	for _, e := range []framework.Experiment{
		{Model: "inventory", Params: params("days=5 order_up_to=200,120")},
		{Model: "asianoption", Params: params("fixings=3 construction=bridge volatility=0.5,0.4"), Quantiles: levels("payoff", 0.7, 0.95), Shortfalls: levels("payoff", 0.9)},
		{Model: "asianoption", Params: params("fixings=1 volatility=0.5,0.4"), Quantiles: levels("payoff", 0.75, 0.9)},
	} {
		e.Points, e.N = "sobol", 1<<20
		truth := run(t, h, e).Configs[1]
		covered := map[string]float64{}
		for seed := range uint64(seeds) {
			e.Seed, e.N = new(seed+1), 1<<12
			c := run(t, h, e).Configs[1]
			for name, own := range c.Estimates {
				covered[name] += oneIfCovered(own, truth.Estimates[name].Mean) / seeds
				covered["difference of "+name] += oneIfCovered(c.Differences[name].Estimate, truth.Differences[name].Mean) / seeds
			}
		}
		t.Log(e.Params, covered)
		for name, share := range covered {
			// One fixing is here for the quantiles, whose counts then all but agree. Its control variate
			// leaves only rounding, and its mean has the skewed scramblings that docs/qmc.md warns of.
			if judged := e.Params[0].Values != "1" || strings.Contains(name, "_q"); judged && share < 0.9 {
				t.Errorf("%s %v: %s is covered %v of the time", e.Model, e.Params, name, share)
			}
		}
	}
}
