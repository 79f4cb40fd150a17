// Package asianoption is the model of a call on the arithmetic average of a
// price that follows a geometric Brownian motion.
package asianoption

import (
	_ "embed"
	"errors"
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

//go:embed asianoption.cl
var kernel string

type params struct {
	Spot       float64 `default:"100" range:"(0, inf)" doc:"price today"`
	Strike     float64 `default:"100" range:"[0, inf)" doc:"price above which the average pays"`
	Rate       float64 `default:"0.05" doc:"risk-free rate per year, compounded continuously"`
	Volatility float64 `default:"0.5" range:"[0, inf)" doc:"volatility per year"`
	Maturity   float64 `default:"1" range:"(0, inf)" doc:"years to the last fixing"`
	Fixings    int     `default:"12" range:"[1, 1e9]" doc:"evenly spaced prices in the average"`
}

// Model returns the model, for [model.Serve].
func Model() model.Model {
	return model.Spec[params]{
		Name:    "asianoption",
		Version: "1",
		Doc:     "Value of an arithmetic-average Asian call under geometric Brownian motion",
		Streams: []string{"path"},
		Outputs: []string{"payoff", "control"},
		Estimates: []model.Estimate{
			model.Mean("value", "payoff", "mean discounted payoff"),
			model.Controlled("value_cv", "payoff", "control", "the same, with the geometric-average option as control variate"),
		},
		Kernel:  model.Kernel{File: "asianoption.cl", Source: kernel, LaneSafe: true},
		Prepare: prepare,
	}
}

func prepare(p params, _ *rngapi.Stream) (model.Plan, error) {
	share := 1 / float64(p.Fixings)
	stepMean := float64((p.Rate - float64(0.5*p.Volatility*p.Volatility)) * p.Maturity * share)
	stepSD := p.Volatility * math.Sqrt(p.Maturity*share)
	discount := distapi.Exp(-p.Rate * p.Maturity)
	geometricValue := float64(discount * geometricPayoff(p, stepMean, stepSD))
	if !(geometricValue < math.Inf(1)) || discount == 0 {
		return model.Plan{}, errors.New("prices overflow; bring rate nearer to 0, or lower volatility or maturity")
	}
	return model.Plan{
		Reals: map[string]float64{
			"share": share, "step_mean": stepMean, "step_sd": stepSD, "discount": discount, "geometric_value": geometricValue,
		},
		Replicate: func(s []*rngapi.Stream, out []float64) {
			var logGrowth, sum, sumOfLogs float64
			for range p.Fixings {
				logGrowth += math.FMA(distapi.StandardNormalQuantile(s[0].Uniform()), stepSD, stepMean)
				sum += distapi.Exp(logGrowth)
				sumOfLogs += logGrowth
			}
			arithmetic, geometric := float64(p.Spot*(sum*share)), float64(p.Spot*distapi.Exp(sumOfLogs*share))
			out[0] = discount * max(arithmetic-p.Strike, 0)
			out[1] = float64(discount*max(geometric-p.Strike, 0)) - geometricValue
		},
	}, nil
}

// geometricPayoff is the expected payoff on the geometric average, which is lognormal.
func geometricPayoff(p params, stepMean, stepSD float64) float64 {
	n := float64(p.Fixings)
	mean, sd := float64(stepMean*(n+1)/2), float64(stepSD*math.Sqrt((n+1)*(2*n+1)/(6*n)))
	forward := float64(p.Spot * distapi.Exp(mean+float64(sd*sd/2)))
	if sd == 0 || p.Strike == 0 {
		return max(forward-p.Strike, 0)
	}
	normal, _ := distapi.NewNormal(0, 1)
	d := (distapi.Log(p.Spot/p.Strike) + mean) / sd
	return float64(forward*normal.CDF(d+sd)) - float64(p.Strike*normal.CDF(d))
}
