// Package gammacdf estimates P(X <= x) for a gamma law, sampled by rejection from a Weibull law.
//
// The shape must be below 1. The number of draws varies from one replication to the next.
package gammacdf

import (
	"math"

	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

const Version = "1"

type Params struct {
	Shape float64 `default:"0.5" range:"(0, 1)" doc:"shape of the gamma law, whose rate is 1"`
	X     float64 `default:"1" range:"[0, inf)" doc:"where to take the cdf"`

	logX float64 // compared in logarithms, since Y underflows at small shapes
}

type Streams struct{ Proposal, Verdict *rngapi.Stream }

type Outputs struct{ Below, Tries float64 }

var Estimates = []model.Estimate{
	model.Mean("probability", "below", "P(X <= x)"),
	{Name: "acceptance", Doc: "share of the proposals that are accepted", Outputs: []string{"tries"}, Reduce: reciprocal},
}

func reciprocal(s model.Summary) (model.Value, error) {
	return model.Value{Mean: 1 / s.Mean[0], Weights: []float64{-1 / (s.Mean[0] * s.Mean[0])}}, nil
}

func Prepare(p *Params, _ *rngapi.Stream) error {
	p.logX = math.Log(p.X)
	return nil
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	var logY float64
	for accepted := false; !accepted; out.Tries++ {
		power := -math.Log(1 - s.Proposal.Uniform()) // Y^shape
		logY = math.Log(power) / p.Shape
		accepted = s.Verdict.Uniform() <= math.Exp(power-math.Exp(logY)-1)
	}
	if logY <= p.logX {
		out.Below = 1
	}
}
