// Package integral estimates the integral over [0, 15] of
// (25 + x(x-6)(x-8)(x-14)/25) exp(sqrt(1 + cos(x^2/10))), by importance sampling.
//
// The density is piecewise linear, and the model compares the ways of drawing from it.
package integral

import (
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

const Version = "1"

const end = 15.0

type Params struct {
	Method string `default:"inverse" choices:"uniform,hit-miss,geometric,inverse" doc:"how points are drawn"`
	Knots  int    `default:"31" range:"[2, 2^20]" when:"method=hit-miss,geometric,inverse" doc:"evenly spaced points of the integrand that the density goes through"`

	law distapi.PiecewiseLinear
}

type Streams struct{ Point *rngapi.Stream }

type Outputs struct{ Weighted float64 }

var Estimates = []model.Estimate{model.Mean("integral", "weighted", "mean of the integrand over the density")}

func integrand(x float64) float64 {
	return (25 + x*(x-6)*(x-8)*(x-14)/25) * math.Exp(math.Sqrt(1+math.Cos(x*x/10)))
}

func Prepare(p *Params, _ *rngapi.Stream) (err error) {
	knots, heights := make([]float64, p.Knots), make([]float64, p.Knots)
	for i := range knots {
		knots[i] = end * float64(i) / float64(p.Knots-1)
		heights[i] = integrand(knots[i])
	}
	p.law, err = distapi.NewPiecewiseLinear(knots, heights)
	return err
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	var x, density float64
	switch p.Method {
	case "uniform":
		x, density = end*s.Point.Uniform(), 1/end
	case "hit-miss":
		x, density = p.law.SampleHitMiss(s.Point)
	case "geometric":
		x, density = p.law.SampleGeometric(s.Point)
	default:
		x, density = p.law.SampleInverse(s.Point)
	}
	out.Weighted = integrand(x) / density
}
