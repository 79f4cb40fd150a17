// Command tailrisk is an example plugin. It ships two distribution tables to its
// kernel, and estimates a quantile and an expected shortfall with a fold.
package main

import (
	_ "embed"
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

//go:embed tailrisk.cl
var kernel string

type params struct {
	Claims    float64 `default:"20" range:"[0.1, 1e6]" doc:"mean number of claims in a year"`
	MeanClaim float64 `default:"1" range:"[1e-50, 1e50]" doc:"mean size of a claim"`
	Level     float64 `default:"0.99" range:"[0.5, 1)" doc:"chance that the loss is at most the value at risk"`
}

func spec() model.Model {
	return model.Spec[params]{
		Name:    "tailrisk",
		Doc:     "Value at risk and expected shortfall of a year's insurance claims",
		Version: "1",
		Streams: []string{"count", "size"},
		Outputs: []string{"loss"},
		Estimates: []model.Estimate{
			fromHistogram("value_at_risk", "the quantile of the loss at the level", histogram.quantile),
			fromHistogram("expected_shortfall", "the mean loss in the worst 1 - level of years", histogram.shortfall),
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

func fromHistogram(name, doc string, estimate func(h histogram, level float64) (model.Value, error)) model.Estimate {
	return model.Estimate{
		Name: name, Doc: doc, Outputs: []string{"loss"},
		Fold: &model.Fold{
			Start: func(p model.Params, outputs [][]float64) []float64 { return countBins(outputs[0], binWidth(p)) },
			Merge: func(_ model.Params, earlier, later []float64) []float64 { return mergeBins(earlier, later) },
		},
		Reduce: func(s model.Summary) (model.Value, error) {
			return estimate(histogram{s.State, binWidth(s.Params), float64(s.N)}, s.Params.Number("level"))
		},
	}
}

// binsPerDeviation is so fine that the bins move an estimate by under 1e-4
// standard deviations of the loss, a standard error that takes 1e9 replications.
const binsPerDeviation = 128

func binWidth(p model.Params) float64 {
	return p.Number("mean_claim") * math.Sqrt(2*p.Number("claims")) / binsPerDeviation
}

func main() { model.Serve(spec()) }
