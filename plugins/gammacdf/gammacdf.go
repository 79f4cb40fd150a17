// Package gammacdf estimates P(X <= x) for a gamma law with a shape below 1,
// sampled by rejection from a Weibull law. The number of draws varies from one
// replication to the next.
package gammacdf

import (
	_ "embed"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

//go:embed gammacdf.cl
var kernel string

type params struct {
	Shape float64 `default:"0.5" range:"(0, 1)" doc:"shape of the gamma law, whose rate is 1"`
	X     float64 `default:"1" range:"[0, inf)" doc:"where to take the cdf"`
}

// Model returns the model, for [model.Serve].
func Model() model.Model {
	return model.Spec[params]{
		Name:    "gammacdf",
		Version: "1",
		Doc:     "P(X <= x) for a gamma law, sampled by rejection from a Weibull law",
		Streams: []string{"proposal", "verdict"},
		Outputs: []string{"below", "tries"},
		Estimates: []model.Estimate{
			model.Mean("probability", "below", "P(X <= x)"),
			{Name: "acceptance", Doc: "share of the proposals that are accepted", Outputs: []string{"tries"}, Reduce: reciprocal},
		},
		Kernel:  model.Kernel{File: "gammacdf.cl", Source: kernel, LaneSafe: true},
		Prepare: prepare,
	}
}

func reciprocal(s model.Summary) (model.Value, error) {
	return model.Value{Mean: 1 / s.Mean[0], Weights: []float64{-1 / (s.Mean[0] * s.Mean[0])}}, nil
}

func prepare(p params, _ *rngapi.Stream) (model.Plan, error) {
	logX := distapi.Log(p.X) // compared in logarithms, since Y underflows at small shapes
	return model.Plan{Reals: map[string]float64{"log_x": logX}, Replicate: func(s []*rngapi.Stream, out []float64) {
		for tries := 1.0; ; tries++ {
			power := -distapi.Log(1 - s[0].Uniform())
			if logY := distapi.Log(power) / p.Shape; s[1].Uniform() <= distapi.Exp(power-distapi.Exp(logY)-1) {
				if out[0], out[1] = 0, tries; logY <= logX {
					out[0] = 1
				}
				return
			}
		}
	}}, nil
}
