package framework_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

const talliesModel = "testdata/tallies/tallies.go"

// queueTruths are those of M/M/1 with services of mean 1. The wait passes t with the chance load * exp(-(1 - load) t),
// the stay is exponential, and the length passes k with the chance load^(k + 1).
func queueTruths(load float64) map[string]float64 {
	scale := 1 / (1 - load)
	wait, length := scale*math.Log(load/0.1), math.Ceil(math.Log(0.1)/math.Log(load))-1
	return map[string]float64{
		"wait": load * scale, "wait_q0.1": 0, "wait_q0.9": wait, "wait_es0.9": wait + scale,
		"stay[0]": scale, "stay[1]_q0.5": scale * math.Ln2,
		"length": load * scale, "length_q0.9": length, "length_es0.9": length + math.Pow(load, length+1)*scale/0.1,
	}
}

// pooledQueue asks for all of those.
func pooledQueue(settings string, n uint64) framework.Experiment {
	return framework.Experiment{
		Model: talliesModel, Params: params(settings), N: n,
		Quantiles:  slices.Concat(levels("wait", 0.1, 0.9), levels("stay[1]", 0.5), levels("length", 0.9)),
		Shortfalls: slices.Concat(levels("wait", 0.9), levels("length", 0.9)),
	}
}

func TestTalliesAgreeWithTheQueue(t *testing.T) {
	h := open(t, "host")
	for how, change := range map[string]func(*framework.Experiment){
		"random":     func(*framework.Experiment) {},
		"Sobol'":     func(e *framework.Experiment) { e.Points = "sobol" },
		"antithetic": func(e *framework.Experiment) { e.Antithetic, e.N = true, e.N/2 },
	} {
		e := pooledQueue("", 1<<13)
		e.Quantiles = append(e.Quantiles, levels("never", 0.5)...)
		change(&e)
		r := run(t, h, e)
		c := r.Configs[0]
		for name, want := range queueTruths(0.7) {
			if got := c.Estimates[name]; math.Abs(got.Mean-want) > 4*got.StdError || got.StdError > 0.02*want || c.Doubtful[name] != "" {
				t.Errorf("%s: %s is %+v %s, want %v", how, name, got, c.Doubtful[name], want)
			}
		}
		for name, want := range map[string]uint64{"wait": 50 << 13, "wait_q0.9": 50 << 13, "stay[1]": 25 << 13, "wait_count": 0} {
			if got := c.Estimates[name].Values; got != want {
				t.Errorf("%s: %s has %d values, want %d", how, name, got, want)
			}
		}
		if !strings.Contains(c.Undefined["never"], "no values") || c.Undefined["never_q0.5"] != c.Undefined["never"] {
			t.Errorf("%s: the empty tally gives %v", how, c.Undefined)
		}
		if h := r.Histogram; h.Output != "wait" || h.Min != 0 || h.Counts[0] < 15<<13 {
			t.Errorf("%s: histogram %+v", how, h)
		}
	}
}

// With -v this prints a table of contributing/accuracy.md.
func TestCoverageOfTallies(t *testing.T) {
	const seeds = 200
	h, base, other := open(t, "host"), queueTruths(0.7), queueTruths(0.72)
	covered, factor := map[string]float64{}, 0.0
	for seed := range uint64(seeds) {
		e := framework.Experiment{
			Model: talliesModel, Params: params("load=0.7,0.72 customers=20"), N: 512, Seed: &seed, Quantiles: levels("wait", 0.9), Shortfalls: levels("wait", 0.9),
		}
		r := run(t, h, e)
		for _, name := range []string{"wait", "wait_q0.9", "wait_es0.9", "length"} {
			d := r.Configs[1].Differences[name]
			if holds(r.Configs[0].Estimates[name], base[name]) {
				covered[name] += 1.0 / seeds
			}
			if holds(d.Estimate, other[name]-base[name]) {
				covered[name+" difference"] += 1.0 / seeds
			}
		}
		factor += math.Log(r.Configs[1].Differences["wait_q0.9"].CRNFactor) / seeds
	}
	t.Logf("the typical CRN factor of the quantile is %.0f", math.Exp(factor))
	for name, share := range covered {
		t.Logf("%s covers %.1f%%", name, 100*share)
		if z := (share - 0.95) / math.Sqrt(0.95*0.05/seeds); math.Abs(z) > 3 {
			t.Errorf("%s is not near 95%%", name)
		}
	}
	if len(covered) != 8 || math.Exp(factor) < 10 {
		t.Error("the differences are not paired")
	}
}

func TestTalliesKeepTheirBits(t *testing.T) {
	device, host := open(t, "opencl"), open(t, "host")
	e := pooledQueue("load=0.6,0.7 customers=20", 2001)
	e.Baseline, e.Minimize, e.Quantiles = "1", "wait_q0.9", append(e.Quantiles, levels("last[2]", 0.5)...)
	want := run(t, host, e)
	small := e
	small.Tuning.BatchSize = 512
	for how, got := range map[string]*framework.Result{"kernel": run(t, device, e), "shards": inShards(t, host, e, 3), "resumed": resumedOn(t, device, host, small)} {
		if bits(got) != bits(want) {
			t.Errorf("%s:\n%s\nwant:\n%s", how, bits(got), bits(want))
		}
	}
	e.Params, e.Baseline = params("customers=20"), ""
	if alone := run(t, host, e); asJSON(alone.Configs[0].Estimates) != asJSON(want.Configs[1].Estimates) {
		t.Errorf("alone: %+v", alone.Configs[0].Estimates)
	}
	for settings, n := range map[string]uint64{"customers=6000": 100, "customers=120000": 5} { // a kernel logs these in pieces, and one by one
		long := framework.Experiment{Model: talliesModel, Params: params(settings), N: n, Quantiles: levels("wait", 0.9)}
		if got, want := bits(run(t, device, long)), bits(run(t, host, long)); got != want {
			t.Errorf("%s:\n%s\nwant:\n%s", settings, got, want)
		}
	}
}

func TestMethodsTakeTheQuantileOfATally(t *testing.T) {
	h := open(t, "host")
	e := framework.Experiment{Model: talliesModel, Params: params("customers=20"), Quantiles: levels("wait", 0.9), Estimate: "wait_q0.9"}

	tolerant := e
	tolerant.Tolerance = "3%"
	r := run(t, h, tolerant)
	if q := r.Configs[0].Estimates[e.Estimate]; !*r.ToleranceMet || max(q.CI[1]-q.Mean, q.Mean-q.CI[0]) > 0.03*q.Mean || q.CI[1]-q.CI[0] < 0.02*q.Mean {
		t.Errorf("tolerance, at n = %d: %+v", r.N, q)
	}

	sensitive := e
	sensitive.N, sensitive.Sensitivity = 20_000, []framework.Step{{Name: "load"}}
	r = run(t, h, sensitive)
	for _, name := range []string{"wait", "wait_q0.9"} {
		got, want := r.Configs[0].Sensitivities[name]["load"].First, (queueTruths(0.707)[name]-queueTruths(0.693)[name])/0.014
		if !holds(got.Estimate, want) || got.StdError > 0.05*want {
			t.Errorf("the derivative of %s is %+v, want %v", name, got, want)
		}
	}

	search := e // the quantile is 4.5 at a load of 0.6, and 6.5 at 0.7
	search.Estimate, search.Maximize, search.SubjectTo, search.Budget = "", "wait_count", []string{"wait_q0.9<=5.5"}, 200_000
	search.Vary = params("load=0.4,0.5,0.6,0.7,0.8")
	r = run(t, h, search)
	if best := r.Configs[r.Selection.Best]; best.Params["load"].String() != "0.6" || best.Feasibility != framework.Feasible {
		t.Errorf("the search gives %+v", best)
	}
}

func TestAShortTailOfATallyIsDoubted(t *testing.T) {
	r := run(t, open(t, "host"), framework.Experiment{Model: talliesModel, Params: params("load=0.95"), N: 200, Quantiles: levels("wait", 0.995, 0.9999)})
	if doubts := r.Configs[0].Doubtful; !strings.Contains(doubts["wait_q0.995"], "too few replications") || !strings.Contains(doubts["wait_q0.9999"], "only 1 of") {
		t.Error(doubts)
	}
}

func TestMisusedTalliesFail(t *testing.T) {
	for _, device := range devices {
		h := open(t, device)
		for fault, want := range map[string]string{
			"1": "tallies.go:45: a tally was given the value NaN",
			"2": "tallies.go:47: a tally was given the weight +Inf",
			"3": "tallies.go:49: a tally was given the weight -",
			"4": "wait: the model overwrites or copies a tally",
		} {
			e := framework.Experiment{Model: talliesModel, Params: params("fault=" + fault), N: 100}
			if fault == "4" {
				e.Quantiles = levels("wait", 0.5)
			}
			if _, err := h.Run(t.Context(), e); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("fault %s on %s: %v", fault, device, err)
			}
		}
	}
	_, err := open(t, "host").Run(t.Context(), framework.Experiment{Model: talliesModel, Quantiles: levels("stya", 0.5)})
	if !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), "stay") {
		t.Error(err)
	}
}
