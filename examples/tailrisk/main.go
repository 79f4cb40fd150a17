// Command tailrisk is an example plugin. It ships two distribution tables to its
// kernel, and declares a quantile and an expected shortfall.
package main

import (
	_ "embed"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

//go:embed tailrisk.cl
var kernel string

type params struct {
	Claims    float64 `default:"20" range:"[0.1, 1e6]" doc:"mean number of claims in a year"`
	MeanClaim float64 `default:"1" range:"[1e-50, 1e50]" doc:"mean size of a claim"`
}

func spec() model.Model {
	return model.Spec[params]{
		Name:    "tailrisk",
		Doc:     "Value at risk and expected shortfall of a year's insurance claims",
		Version: "2",
		Streams: []string{"count", "size"},
		Outputs: []string{"loss"},
		Estimates: []model.Estimate{
			model.Quantile("value_at_risk", "loss", 0.99, "the loss that only 1 year in 100 exceeds"),
			model.Shortfall("expected_shortfall", "loss", 0.99, "the mean loss in those years"),
			model.Mean("mean_loss", "loss", "the mean loss"),
		},
		Kernel:  model.Kernel{File: "tailrisk.cl", Source: kernel, LaneSafe: true},
		Prepare: prepare,
	}
}

func prepare(p params, _ *rngapi.Stream) (model.Plan, error) {
	poisson, err := distapi.NewPoisson(p.Claims)
	if err != nil {
		return model.Plan{}, err
	}
	count := poisson.Table()
	size, err := distapi.NewExponential(1 / p.MeanClaim)
	return model.Plan{
		Tables: map[string]distapi.Prepared{"count_law": count, "size_law": size},
		Replicate: func(s []*rngapi.Stream, out []float64) {
			out[0] = 0
			for range int(count.Sample(s[0])) {
				out[0] += size.Sample(s[1])
			}
		},
	}, err
}

func main() { model.Serve(spec()) }
