package framework_test

import (
	"errors"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tirage-sim/tirage/framework"
)

const optionsModel = "testdata/gradients/options.go"

var everyReal = []string{"all"}

func covers(e framework.Estimate, want float64) bool {
	return e.CI[0] <= want+1e-9 && want-1e-9 <= e.CI[1]
}

func TestGradientsAreRightAcrossKinksAndJumps(t *testing.T) {
	t.Parallel()
	normal := distuv.UnitNormal
	delta, dual, vega := normal.CDF(0.1), -normal.CDF(-0.1), 100*normal.Prob(0.1)
	d2 := math.Log(100.0/120)/0.2 - 0.1
	jump := 0.5 * normal.Prob(d2) / 0.2 // of the coupon, by the log of the spot
	type slope struct {
		want   float64
		reason string // empty for the adjoint
	}
	const coupon, poisson = "jumps at options.go:51", "jumps at options.go:54"
	h := open(t, "host")
	for estimate, slopes := range map[string]map[string]slope{
		"call": {"spot": {delta, ""}, "strike": {dual, ""}, "vol": {vega, ""}, "level": {0, ""}},
		"note": {
			"spot": {delta + jump/100, coupon}, "vol": {vega - jump*(d2+0.2), coupon}, "level": {-jump / 120, coupon},
			"strike": {dual, ""}, "coupon": {normal.CDF(d2), ""},
		},
		"share":   {"spot": {-dual / 100, ""}, "vol": {vega / 100, ""}},
		"product": {"corr[1][0]": {1, ""}},
		"orders":  {"spot": {0.2, poisson}, "vol": {100, poisson}, "strike": {0, ""}},
	} {
		got := run(t, h, framework.Experiment{Model: optionsModel, N: 1 << 16, Confidence: 0.9999, Estimate: estimate, Gradient: everyReal}).Configs[0].Gradient[estimate]
		for name, want := range slopes {
			s := got[name]
			if !covers(s.Estimate, want.want) || s.StdError > math.Abs(want.want)/20 || !strings.HasSuffix(s.Reason, want.reason) || (s.Method == "adjoint") != (want.reason == "") {
				t.Errorf("%s by %s: got %+v, want %+v", estimate, name, s, want)
			}
		}
		if names := slices.Sorted(maps.Keys(got)); !slices.Equal(names, []string{"corr[1][0]", "coupon", "level", "spot", "strike", "vol"}) {
			t.Errorf("%s has derivatives by %v", estimate, names)
		}
	}
}

func TestGradientsKeepTheirBitsAndThoseOfTheEstimates(t *testing.T) {
	t.Parallel()
	h := open(t, "host")
	for _, points := range []string{"random", "sobol"} {
		e := framework.Experiment{
			Model: optionsModel, N: 4096, Points: points, Params: params("strike=100,101"), Estimate: "note", Gradient: everyReal,
			Quantiles: levels("price", 0.9), SubjectTo: []string{"price_q0.9<=200"},
		}
		r := run(t, h, e)
		if bits(inShards(t, h, e, 3)) != bits(r) || points == "random" && bits(run(t, open(t, "opencl"), e)) != bits(r) {
			t.Errorf("with %s points the device or the shards differ", points)
		}
		options := framework.RunOptions{Checkpoint: filepath.Join(t.TempDir(), "saved.json")}
		for range 2 {
			if got, err := h.RunStudy(t.Context(), framework.Study{Experiments: []framework.Experiment{e}}, options); err != nil || bits(&got.Experiments[0]) != bits(r) {
				t.Errorf("with %s points and a checkpoint: %v", points, err)
			}
		}
		slopes := r.Configs[1].Gradient["note"]
		want := distuv.UnitNormal.CDF(-0.1) - distuv.UnitNormal.CDF(math.Log(100.0/101)/0.2-0.1)
		if d := slopes["strike"].Difference; d.Unpaired || math.Abs(d.Mean-want) > 4*d.StdError || d.StdError > want/5 || !slopes["spot"].Difference.Unpaired {
			t.Errorf("with %s points the difference is %+v, want %v", points, d, want)
		}
		if _, err := h.Replay(t.Context(), r, 1, 7); err != nil {
			t.Error(err)
		}
		e.Gradient, r.Gradient, r.Configs[0].Gradient, r.Configs[1].Gradient = nil, nil, nil, nil
		if plain := run(t, h, e); bits(plain) != bits(r) {
			t.Errorf("with %s points the gradient changes the rest:\n%s\n%s", points, bits(r), bits(plain))
		}
	}
}

func TestSensitivitiesMoveBothPlacesOfASymmetricMatrix(t *testing.T) {
	t.Parallel()
	by := run(t, open(t, "host"), framework.Experiment{Model: optionsModel, N: 1 << 14, Confidence: 0.9999, Sensitivity: steps("corr")}).Configs[0].Sensitivities["product"]
	if s := by["corr[1][0]"].First; len(by) != 1 || !covers(s.Estimate, 1) || s.StdError > 0.05 {
		t.Errorf("got %+v", by)
	}
}

func TestQuantilesAndKernelsByHandGetDifferences(t *testing.T) {
	t.Parallel()
	h := open(t, "host")
	e := framework.Experiment{Model: optionsModel, N: 1 << 16, Confidence: 0.9999, Quantiles: levels("price", 0.5), Estimate: "price_q0.5", Gradient: []string{"spot"}}
	if s := run(t, h, e).Configs[0].Gradient["price_q0.5"]["spot"]; s.Method != "difference" || !covers(s.Estimate, math.Exp(-0.02)) || s.CI[1]-s.CI[0] > 0.1 {
		t.Errorf("the median has %+v", s)
	}
	// The profit falls by the cost of each order, so with free orders it is higher by 10 times this slope.
	c := run(t, h, framework.Experiment{Model: "inventory", N: 1000, Params: params("order_cost=10,0"), Gradient: []string{"order_cost"}}).Configs
	if s, want := c[0].Gradient["profit"]["order_cost"], -c[1].Differences["profit"].Mean/10; s.Method != "difference" || math.Abs(s.Mean-want) > 1e-9 {
		t.Errorf("got %+v, want %v", s, want)
	}
}

func TestAGradientGoesWithAToleranceAndASearch(t *testing.T) {
	t.Parallel()
	h := open(t, "host")
	r := run(t, h, framework.Experiment{Model: optionsModel, Estimate: "note", Tolerance: "1%", Confidence: 0.99, Gradient: []string{"strike", "level"}})
	if s := r.Configs[0].Gradient["note"]["strike"]; !*r.ToleranceMet || math.Abs(s.Mean+distuv.UnitNormal.CDF(-0.1)) > 4*s.StdError || len(r.Configs[0].Gradient["note"]) != 2 {
		t.Errorf("with a tolerance: %+v", r.Configs[0].Gradient)
	}
	r = run(t, h, framework.Experiment{Model: optionsModel, Maximize: "note", Vary: params("strike=90,100,110"), Budget: 1e6, Gradient: everyReal})
	if got := r.Configs[r.Selection.Best].Gradient["note"]; len(got) != 6 || got["strike"].Mean > -0.6 || r.Search.Replications > r.Budget {
		t.Errorf("after %d replications the answer has %+v", r.Search.Replications, got)
	}
}

func TestBadGradientsAreRefused(t *testing.T) {
	h := open(t, "host")
	for want, names := range map[string][]string{"no real number": {"days"}, "price": {"prize"}, "give it alone": {"price", "all"}} {
		_, err := h.Run(t.Context(), framework.Experiment{Model: "inventory", Gradient: names})
		if !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", names, err, want)
		}
	}
}
