package framework_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

// asianValue has a small error at any volatility. The value at a strike of 0 is
// known, and the difference from it is bounded by the strike.
func asianValue(t *testing.T, h *framework.Host, volatility string) float64 {
	r := run(t, h, framework.Experiment{Model: "asianoption", Params: params("strike=0,100 volatility=" + volatility), N: 1 << 22})
	value := r.Configs[1].Differences["value"].Mean
	for j := 1.0; j <= 12; j++ {
		value += 100 * math.Exp(0.05*(j/12-1)) / 12
	}
	return value
}

// With -v this prints a table of contributing/accuracy.md.
func TestDoubtsCatchTheMissesAndSpareTheRest(t *testing.T) {
	const firstSeed, seeds = 1001, 200 // the limits of the doubts were chosen on seeds up to 200
	h := open(t, "opencl")
	wild, wilder := asianValue(t, h, "3"), asianValue(t, h, "5")
	far := run(t, h, framework.Experiment{Model: "asianoption", Params: params("strike=200"), N: 1 << 22}).Configs[0].Estimates["value_cv"].Mean
	slope := run(t, h, framework.Experiment{Model: "inventory", Params: params("arrival_prob=0.945,0.955"), N: 1 << 19}).Configs[1].Differences["profit"].Mean / 0.01
	for _, c := range []struct {
		model, params, estimate string // of two configurations, its difference
		n                       uint64
		exact                   float64
		ordinary                bool
	}{
		{"asianoption", "", "value", 250, 13.121994, true},
		{"asianoption", "", "value_cv", 2000, 13.121994, true},
		{"inventory", "", "profit", 30, exactProfit, true},
		{"inventory", "order_up_to=200,198", "profit", 1000, exactProfit198 - exactProfit, true},
		{"asianoption", "volatility=3", "value", 1000, wild, false},
		{"asianoption", "volatility=3", "value", 100_000, wild, false},
		{"asianoption", "volatility=3", "value_cv", 100_000, wild, false},
		{"asianoption", "volatility=5", "value", 100_000, wilder, false},
		{"asianoption", "strike=200", "value_cv", 250, far, false},
		{"asianoption", "strike=200", "value_cv", 4000, far, false},
		{"inventory", "arrival_prob=0.95,0.95002", "profit", 1000, slope * 2e-5, false},
		{"known", "p=0.001", "spike", 4000, 1.5, false},
	} {
		var covered, doubted, silent float64
		for seed := uint64(firstSeed); seed < firstSeed+seeds; seed++ {
			configs := run(t, h, framework.Experiment{Model: c.model, Params: params(c.params), N: c.n, Seed: &seed}).Configs
			e, doubt := configs[0].Estimates[c.estimate], configs[0].Doubtful[c.estimate]+configs[0].Undefined[c.estimate]
			if d := configs[len(configs)-1].Differences[c.estimate]; len(configs) > 1 {
				e, doubt = d.Estimate, d.Doubtful
			}
			if doubt != "" {
				doubted++
			}
			if holds(e, c.exact) {
				covered++
			} else if doubt == "" {
				silent++
			}
		}
		t.Logf("%v: %.1f%% covered, %.1f%% doubted, %.1f%% missed without a doubt", c, 100*covered/seeds, 100*doubted/seeds, 100*silent/seeds)
		if silent > 0.1*seeds || c.ordinary && doubted > 0.05*seeds {
			t.Errorf("%v misleads, or is doubted in vain", c)
		}
	}
}

func TestToleranceGoesOnWhileInDoubt(t *testing.T) {
	r := run(t, open(t, "opencl"), framework.Experiment{Model: "asianoption", Params: params("volatility=5"), Tolerance: "10", N: 1 << 22})
	if *r.ToleranceMet || r.N != 1<<22 || r.Configs[0].Doubtful["value"] == "" {
		t.Errorf("stopped at %d with %+v", r.N, r.Configs[0])
	}
}

func TestSelectionKeepsWhatItCannotJudge(t *testing.T) {
	h := open(t, "opencl")
	for _, e := range []framework.Experiment{
		{Model: "asianoption", Params: params("volatility=3,10"), Maximize: "value"},
		{Model: "inventory", Params: params("max_demand=100,0"), Maximize: "fill_rate", N: 1000},
	} {
		if s := run(t, h, e).Selection; !slices.Equal(s.Set, []int{0, 1}) || !slices.Equal(s.Unjudged, []int{1}) {
			t.Errorf("%s: %+v", e.Model, s)
		}
	}
}

func TestSpreadThatIsNoneIsDoubted(t *testing.T) {
	h := open(t, "opencl")
	c := run(t, h, framework.Experiment{Model: "known", N: 5000}).Configs[0]
	if c.Estimates["rounded"].Variance == 0 || !strings.Contains(c.Doubtful["rounded"], "rounding") {
		t.Errorf("rounding noise: %+v, %q", c.Estimates["rounded"], c.Doubtful)
	}
	c = run(t, h, framework.Experiment{Model: "asianoption", Params: params("spot=1e-160 strike=1e-160")}).Configs[0]
	if c.Estimates["value"].StdError == 0 || !strings.Contains(c.Doubtful["value"], "rescale") || !strings.Contains(c.Undefined["value_cv"], "rescale") {
		t.Errorf("underflow: %+v", c)
	}
}

// Past the first 16,384 replications the skew is inferred from the blocks.
func TestLateSpikesAreDoubted(t *testing.T) {
	h, late := open(t, "opencl"), 0
	for seed := range uint64(20) {
		e := framework.Experiment{Model: "known", Params: params("p=2e-5"), N: 1 << 14, Seed: &seed}
		early := run(t, h, e).Configs[0].Estimates["spike"].Variance
		e.N = 100_001
		if c := run(t, h, e).Configs[0]; early < 1 && c.Estimates["spike"].Variance > 1 {
			if late++; c.Doubtful["spike"] == "" || c.Doubtful["wait"] != "" {
				t.Errorf("seed %d: %q", seed, c.Doubtful)
			}
		}
	}
	if late < 5 {
		t.Errorf("only %d runs had their spikes late", late)
	}
}

func TestLowConfidenceGetsANotice(t *testing.T) {
	var notices strings.Builder
	h, err := framework.Open(framework.Options{Device: "host", Notices: &notices})
	if err != nil {
		t.Fatal(err)
	}
	run(t, h, framework.Experiment{Model: "asianoption", N: 10, Confidence: 0.05})
	h.Close()
	if !strings.Contains(notices.String(), "give 0.95") {
		t.Errorf("notices: %q", &notices)
	}
}
