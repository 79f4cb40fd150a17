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
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/framework/model/modeltest"
	"github.com/tirage-sim/tirage/rngapi"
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

func open(t *testing.T) *framework.Host {
	registry := filepath.Join(t.TempDir(), "models.toml")
	if err := os.WriteFile(registry, fmt.Appendf(nil, "[models.tailrisk]\ncommand = %q\nargs = ['serve']\n", os.Args[0]), 0o666); err != nil {
		t.Fatal(err)
	}
	h, err := framework.Open(framework.Options{Device: "opencl", Registry: registry})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(h.Close)
	return h
}

// With 0.1 claims a year, nine years in ten have none, and the median is 0.
func TestEstimatesMatchExactValues(t *testing.T) {
	r, err := open(t).Run(t.Context(), framework.Experiment{Model: "tailrisk", N: 1 << 17, Params: []framework.Param{
		{Name: "mean_claim", Values: "3"}, {Name: "claims", Values: "0.1,20"}, {Name: "level", Values: "0.5,0.99"},
	}})
	if err != nil || len(r.Configs) != 4 {
		t.Fatal(r, err)
	}
	for _, c := range r.Configs {
		claims := c.Params["claims"].Number
		quantile, shortfall := exact(claims, c.Params["level"].Number)
		for name, want := range map[string]float64{"value_at_risk": quantile, "expected_shortfall": shortfall, "mean_loss": claims} {
			if got := c.Estimates[name]; math.Abs(got.Mean-3*want) > 4*got.StdError || got.StdError > 0.03*got.Mean {
				t.Errorf("%v: %s is %v ± %v, want %v", c.Params, name, got.Mean, got.StdError, 3*want)
			}
		}
	}
}

// The files in testdata are of the released Tirage and its tailrisk. They hold the
// fold's states, so the model must keep its version, its parameters and its bins.
func TestReleasedFilesStillMergeAndResume(t *testing.T) {
	released, err := framework.ReadResults("testdata/result.json")
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("testdata")); err != nil {
		t.Fatal(err)
	}
	check := func(r *framework.Results, err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		for name, want := range released.Experiments[0].Configs[0].Estimates {
			if got := r.Experiments[0].Configs[0].Estimates[name]; got.Mean != want.Mean || got.Variance != want.Variance {
				t.Errorf("%s is %+v, want %+v", name, got, want)
			}
		}
	}
	h, study := open(t), framework.Study{Experiments: []framework.Experiment{
		{Model: "tailrisk", N: 1024, Params: []framework.Param{{Name: "claims", Values: "0.1"}, {Name: "level", Values: "0.95"}}},
	}}
	check(h.Merge(t.Context(), "testdata/shard-0.json", "testdata/shard-1.json"))
	check(h.RunStudy(t.Context(), study, framework.RunOptions{Checkpoint: filepath.Join(folder, "checkpoint.json")}))
	check(h.RunStudy(t.Context(), study, framework.RunOptions{}))
}

func TestStandardErrorsAreHonest(t *testing.T) {
	const runs, n, claims, level = 400, 8192, 2, 0.98
	plan, err := prepare(params{claims, 1, level}, nil)
	if err != nil {
		t.Fatal(err)
	}
	stream := rngapi.Philox4x32.DefaultState().Stream()
	streams, losses := []*rngapi.Stream{&stream, &stream}, make([]float64, n)
	quantile, shortfall := exact(claims, level)
	var squares, covered [2]float64
	for range runs {
		h := histogram{width: math.Sqrt(2*claims) / binsPerDeviation, n: n}
		for i := range losses {
			plan.Replicate(streams, losses[i:])
		}
		for block := range slices.Chunk(losses, 256) {
			h.bins = mergeBins(h.bins, countBins(block, h.width))
		}
		for i, estimate := range []func(float64) (model.Value, error){h.quantile, h.shortfall} {
			v, err := estimate(level)
			if err != nil {
				t.Fatal(err)
			}
			z := (v.Mean - []float64{quantile, shortfall}[i]) / math.Sqrt(v.Variance/n)
			if squares[i] += z * z / runs; math.Abs(z) < 1.96 {
				covered[i] += 1.0 / runs
			}
		}
	}
	// Over 400 runs, three standard errors are 0.033 of coverage and 0.11 of z.
	for i, name := range []string{"quantile", "shortfall"} {
		t.Logf("%s: coverage %.3f, root mean square of z %.3f", name, covered[i], math.Sqrt(squares[i]))
		if math.Abs(covered[i]-0.95) > 0.033 || math.Abs(math.Sqrt(squares[i])-1) > 0.11 {
			t.Errorf("the errors of the %s are off", name)
		}
	}
}

// With exact counts in the bins, only the bins' width is left as a cause of error.
func TestBinsAreFineEnough(t *testing.T) {
	for _, claims := range []float64{0.1, 20} {
		deviation := math.Sqrt(2 * claims)
		h := histogram{width: deviation / binsPerDeviation, n: 1e15}
		for k, left := 0.0, 1.0; left > 1e-13; k++ {
			chance, _ := beyond(claims, k*h.width)
			h.bins, left = append(h.bins, k, (left-chance)*h.n), chance
		}
		for _, level := range []float64{0.5, 0.99, 0.9999} {
			quantile, shortfall := exact(claims, level)
			q, _ := h.quantile(level)
			s, _ := h.shortfall(level)
			if math.Abs(q.Mean-quantile) > 1e-4*deviation || math.Abs(s.Mean-shortfall) > 1e-4*deviation {
				t.Errorf("claims %v, level %v: %v and %v, want %v and %v", claims, level, q.Mean, s.Mean, quantile, shortfall)
			}
		}
	}
}
