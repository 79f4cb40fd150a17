// Package integral estimates one integral by importance sampling from a
// piecewise-linear density, to compare the ways of drawing from it.
package integral

import (
	_ "embed"
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

//go:embed integral.cl
var kernel string

const end = 15.0

type params struct {
	Method string `default:"inverse" choices:"uniform,hit-miss,geometric,inverse" doc:"how points are drawn"`
	Knots  int    `default:"31" range:"[2, 2^20]" when:"method=hit-miss,geometric,inverse" doc:"evenly spaced points of the integrand that the density goes through"`
}

// Model returns the model, for [model.Serve].
func Model() model.Model {
	return model.Spec[params]{
		Name:      "integral",
		Version:   "1",
		Doc:       "The integral over [0, 15] of (25 + x(x-6)(x-8)(x-14)/25) exp(sqrt(1 + cos(x^2/10))), by importance sampling",
		Streams:   []string{"point"},
		Outputs:   []string{"weighted"},
		Estimates: []model.Estimate{model.Mean("integral", "weighted", "mean of the integrand over the density")},
		Kernel:    model.Kernel{File: "integral.cl", Source: kernel, LaneSafe: true},
		Prepare:   prepare,
	}
}

func integrand(x float64) float64 {
	return (25 + x*(x-6)*(x-8)*(x-14)/25) * distapi.Exp(math.Sqrt(1+distapi.Cos(x*x/10)))
}

func prepare(p params, _ *rngapi.Stream) (model.Plan, error) {
	knots, heights := make([]float64, p.Knots), make([]float64, p.Knots)
	for i := range knots {
		knots[i] = end * float64(i) / float64(p.Knots-1)
		heights[i] = integrand(knots[i])
	}
	law, err := distapi.NewPiecewiseLinear(knots, heights)
	draw := map[string]func(distapi.Source) (x, density float64){
		"uniform":  func(s distapi.Source) (x, density float64) { return end * s.Uniform(), 1 / end },
		"hit-miss": law.SampleHitMiss, "geometric": law.SampleGeometric, "inverse": law.SampleInverse,
	}[p.Method]
	return model.Plan{
		Reals:  map[string]float64{"end": end},
		Tables: map[string]distapi.Prepared{"law": law},
		Replicate: func(s []*rngapi.Stream, out []float64) {
			x, density := draw(s[0])
			out[0] = integrand(x) / density
		},
	}, err
}
