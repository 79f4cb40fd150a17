package framework_test

import (
	"errors"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tirage-sim/tirage/framework"
)

func steps(names ...string) (all []framework.Step) {
	for _, name := range names {
		all = append(all, framework.Step{Name: name})
	}
	return all
}

func TestAsianDerivativesCoverTheirValues(t *testing.T) {
	h := open(t, "opencl")
	for _, points := range []string{"random", "sobol"} {
		r := run(t, h, framework.Experiment{Model: "asianoption", N: 1 << 17, Points: points, Confidence: 0.999, Sensitivity: steps("spot", "volatility", "rate")})
		for estimate, by := range r.Configs[0].Sensitivities {
			for want, got := range map[float64]framework.Derivative{
				0.573201: by["spot"].First, 0.0123751: by["spot"].Second, 23.1516: by["volatility"].First, 19.4405: by["rate"].First,
			} {
				if got.CI[0] > want || got.CI[1] < want || got.StdError > want/20 || (got.QMCFactor > 0) != (points == "sobol") {
					t.Errorf("%s with %s points: got %+v, want %v", estimate, points, got, want)
				}
			}
		}
		if len(r.Configs[0].Sensitivities) != 2 {
			t.Errorf("got %v", r.Configs[0].Sensitivities)
		}
	}
}

// Each scheme is worked out again from the replications of a sweep, for a mean and, by the delta method, for a ratio.
func TestDerivativesAreThoseOfTheReplications(t *testing.T) {
	h := open(t, "host")
	for _, c := range []struct {
		name, values, side string
		step               float64
		first, second      [3]float64
	}{
		{"order_up_to", "200,201,199", "", 1, [3]float64{0, 0.5, -0.5}, [3]float64{-2, 1, 1}},
		{"arrival_prob", "0,0.01,0.02", "forward", 0.01, [3]float64{-1.5, 2, -0.5}, [3]float64{1, -2, 1}},
		{"arrival_prob", "1,0.99,0.98", "backward", 0.01, [3]float64{1.5, -2, 0.5}, [3]float64{1, -2, 1}},
	} {
		e := framework.Experiment{Model: "inventory", N: 1000, Params: params(c.name + "=" + c.values)}
		swept, values := samples(t, h, e)
		e.Params[0].Values, _, _ = strings.Cut(c.values, ",")
		e.Sensitivity = steps(c.name)
		found := run(t, h, e).Configs[0].Sensitivities
		check := func(estimate string, got framework.Derivative, weights [3]float64, scale float64) {
			combined := make([]float64, e.N)
			for config, weight := range weights {
				var demanded float64
				for _, outputs := range values[config] {
					demanded += outputs[2] / float64(e.N)
				}
				for i, outputs := range values[config] {
					x, ratio := outputs[0], swept.Configs[config].Estimates["fill_rate"].Mean
					if estimate == "fill_rate" {
						x = ratio + (outputs[1]-ratio*outputs[2])/demanded
					}
					combined[i] += weight * x / scale
				}
			}
			mean, variance := stat.MeanVariance(combined, nil)
			if math.Abs(got.Mean-mean) > 1e-8*math.Sqrt(variance) || math.Abs(got.Variance/variance-1) > 1e-8 {
				t.Errorf("%s by %s at %s: got %+v, want %v with variance %v", estimate, c.name, c.values, got, mean, variance)
			}
		}
		for _, estimate := range []string{"profit", "fill_rate"} {
			s := found[estimate][c.name]
			if s.Step != c.step || s.OneSided != c.side {
				t.Errorf("%s at %s: got %+v", c.name, c.values, s)
			}
			check(estimate, s.First, c.first, c.step)
			check(estimate, s.Second, c.second, c.step*c.step)
		}
	}
}

func TestSensitivitiesKeepTheirBits(t *testing.T) {
	for _, points := range []string{"random", "sobol"} {
		e := framework.Experiment{
			Model: "asianoption", N: 4096, Points: points, Params: params("strike=90,110"), Sensitivity: steps("strike", "fixings"),
			Quantiles: []framework.Levels{{Output: "payoff", Levels: []float64{0.9}}},
		}
		h := open(t, "host")
		r := run(t, h, e)
		if bits(run(t, open(t, "opencl"), e)) != bits(r) || bits(inShards(t, h, e, 3)) != bits(r) {
			t.Errorf("with %s points the device or the shards differ", points)
		}
		options := framework.RunOptions{Checkpoint: filepath.Join(t.TempDir(), "saved.json")}
		for range 2 {
			if got, err := h.RunStudy(t.Context(), framework.Study{Experiments: []framework.Experiment{e}}, options); err != nil || bits(&got.Experiments[0]) != bits(r) {
				t.Errorf("with %s points and a checkpoint: %v", points, err)
			}
		}
		// Above the strike, the payoff falls by the discount factor for each unit of it.
		s := r.Configs[1].Sensitivities["payoff_q0.9"]["strike"]
		if want := -math.Exp(-0.05); s.Step != 1.1 || s.First.CI[0] > want || s.First.CI[1] < want || math.Abs(s.First.Mean-want) > 0.1 {
			t.Errorf("with %s points the quantile has %+v", points, s)
		}
	}
}

func TestDerivativeOfALineIsNotMistakenForCurvature(t *testing.T) {
	r := run(t, open(t, "host"), framework.Experiment{Model: "inventory", N: 1000, Sensitivity: steps("price")})
	if second := r.Configs[0].Sensitivities["profit"]["price"].Second; second.CI[0] > 0 || second.CI[1] < 0 || second.Doubtful == "" {
		t.Errorf("got %+v", second)
	}
}

func TestBadStepsAreRefused(t *testing.T) {
	h := open(t, "host")
	for want, step := range map[string]framework.Step{
		"no derivative": {Name: "demand"}, "whole number": {Name: "days", Size: 0.5}, "no room": {Name: "arrival_prob", Size: 0.6},
		"lost in rounding": {Name: "price", Size: 1e-14}, "positive": {Name: "price", Size: math.NaN()}, "price": {Name: "prize"},
	} {
		_, err := h.Run(t.Context(), framework.Experiment{Model: "inventory", Sensitivity: []framework.Step{step}})
		if !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", step, err, want)
		}
	}
}

// With one fixing the option is a plain call. Hours before its expiry, 1% of the spot is several standard deviations.
func TestAStepThatBiasesADerivativeIsDoubted(t *testing.T) {
	h := open(t, "host")
	const spread = 0.002 // of the log of the price
	gamma := math.Exp(-spread*spread/8) / (100 * spread * math.Sqrt(2*math.Pi))
	e := framework.Experiment{Model: "asianoption", N: 1 << 14, Params: params("fixings=1 rate=0 maturity=0.0001 volatility=0.2"), Sensitivity: steps("spot")}
	r := run(t, h, e)
	second := r.Configs[0].Sensitivities["value"]["spot"].Second
	_, advice, _ := strings.Cut(second.Doubtful, "try a step of ")
	step, err := strconv.ParseFloat(advice, 64)
	if err != nil || second.CI[1] > gamma || bits(inShards(t, h, e, 2)) != bits(r) {
		t.Fatalf("for %v got %+v, or other bits in shards", gamma, second)
	}
	e.Sensitivity[0].Size, e.Confidence = step, 0.999
	if second = run(t, h, e).Configs[0].Sensitivities["value"]["spot"].Second; second.CI[0] > gamma || second.CI[1] < gamma || second.StdError > gamma/10 {
		t.Errorf("with a step of %v: got %+v, want %v", step, second, gamma)
	}
}

func TestSoundStepsAreNotDoubted(t *testing.T) {
	h := open(t, "host")
	for seed := range uint64(10) {
		r := run(t, h, framework.Experiment{Model: "asianoption", N: 1 << 12, Seed: &seed, Params: params("fixings=2"), Sensitivity: steps("spot", "volatility", "rate")})
		for name, s := range r.Configs[0].Sensitivities["value"] {
			if strings.Contains(s.First.Doubtful, "step") {
				t.Errorf("seed %d, by %s: %+v", seed, name, s)
			}
		}
	}
}
