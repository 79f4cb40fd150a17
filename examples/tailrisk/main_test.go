package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/framework/model/modeltest"
)

// The test binary is also the plugin.
func TestMain(m *testing.M) {
	if slices.Contains(os.Args, "serve") {
		main()
	}
	os.Exit(m.Run())
}

func TestModel(t *testing.T) { modeltest.Check(t, spec()) }

// beyond is P(X > x) and E[X; X > x] for claims of mean 1. A sum of k of them is gamma.
func beyond(claims, x float64) (chance, mean float64) {
	for k := 1.0; k < 4*claims+40; k++ {
		weight := distuv.Poisson{Lambda: claims}.Prob(k)
		chance += weight * mathext.GammaIncRegComp(k, x)
		mean += weight * k * mathext.GammaIncRegComp(k+1, x)
	}
	return chance, mean
}

func exact(claims, level float64) (quantile, shortfall float64) {
	low, high := 0.0, 4*claims+40
	for range 60 {
		if chance, _ := beyond(claims, (low+high)/2); chance > 1-level {
			low = (low + high) / 2
		} else {
			high = (low + high) / 2
		}
	}
	_, mean := beyond(claims, low)
	return low, mean / (1 - level)
}

// With 0.1 claims a year, nine years in ten have none.
func TestEstimatesMatchExactValues(t *testing.T) {
	registry := filepath.Join(t.TempDir(), "models.toml")
	if err := os.WriteFile(registry, fmt.Appendf(nil, "[models.tailrisk]\ncommand = %q\nargs = ['serve']\n", os.Args[0]), 0o666); err != nil {
		t.Fatal(err)
	}
	h, err := framework.Open(framework.Options{Device: "opencl", Registry: registry})
	if err != nil {
		t.Fatal(err)
	}
	defer h.Close()
	r, err := h.Run(t.Context(), framework.Experiment{
		Model: "tailrisk", N: 1 << 17, Params: []framework.Param{{Name: "mean_claim", Values: "3"}, {Name: "claims", Values: "0.1,20"}},
	})
	if err != nil {
		t.Fatal(err)
	}
	for i, claims := range []float64{0.1, 20} {
		quantile, shortfall := exact(claims, 0.99)
		for name, want := range map[string]float64{"value_at_risk": quantile, "expected_shortfall": shortfall, "mean_loss": claims} {
			if got := r.Configs[i].Estimates[name]; math.Abs(got.Mean-3*want) > 4*got.StdError || got.StdError > 0.03*got.Mean {
				t.Errorf("%v claims: %s is %v ± %v, want %v", claims, name, got.Mean, got.StdError, 3*want)
			}
		}
	}
}
