package framework_test

import (
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

// The test binary also serves a model with a fold, between two estimates that the host computes by itself.
func init() {
	if !slices.Equal(os.Args[1:], []string{"serve-folding"}) {
		return
	}
	type params struct {
		Scale float64 `default:"1"`
	}
	greatest := model.Estimate{
		Name: "greatest", Outputs: []string{"x"},
		// The second number shows any change in the order of the merges.
		Fold: &model.Fold{
			Start: func(_ model.Params, x [][]float64) []float64 { return []float64{slices.Max(x[0]), x[0][0]} },
			Merge: func(_ model.Params, a, b []float64) []float64 { return []float64{max(a[0], b[0]), a[1]/3 + b[1]} },
		},
		Reduce: func(s model.Summary) (model.Value, error) {
			return model.Value{Mean: s.State[0], Variance: s.State[1]}, nil
		},
	}
	model.Serve(model.Spec[params]{
		Name: "folding", Version: "1", Streams: []string{"s"}, Outputs: []string{"x"},
		Estimates: []model.Estimate{model.Quantile("median", "x", 0.5, ""), greatest, model.Shortfall("top", "x", 0.9, "")},
		Prepare: func(p params, _ *rngapi.Stream) (model.Plan, error) {
			return model.Plan{Replicate: func(s []*rngapi.Stream, out []float64) { out[0] = p.Scale * s[0].Uniform() }}, nil
		},
	})
	os.Exit(0)
}

func openFolding(t *testing.T) *framework.Host {
	registry := write(t, fmt.Appendf(nil, "[models.folding]\ncommand = %q\nargs = ['serve-folding']\n", os.Args[0]))
	return openWith(t, framework.Options{Device: "host", Registry: registry})
}

func TestFoldsSeeEveryValueAndKeepTheirBits(t *testing.T) {
	h := openFolding(t)
	e := framework.Experiment{Model: "folding", Params: params("scale=1,2"), N: 5001}
	want, all := samples(t, h, e)
	sorted := slices.Sorted(slices.Values(column(all[1], func(_ int, o []float64) float64 { return o[0] })))
	if c := want.Configs[1]; c.Estimates["greatest"].Mean != sorted[5000] || c.Estimates["median"].Mean != sorted[2500] || !c.Differences["greatest"].Unpaired {
		t.Errorf("%+v", c)
	}
	e.Tuning.BatchSize = 256
	for how, got := range map[string]*framework.Result{"small batches": run(t, h, e), "shards": inShards(t, h, e, 3)} {
		if bits(got) != bits(want) {
			t.Errorf("%s:\n%s\nwant:\n%s", how, bits(got), bits(want))
		}
	}
}
