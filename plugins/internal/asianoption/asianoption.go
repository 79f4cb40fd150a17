// Package asianoption values an arithmetic-average Asian call under geometric Brownian motion.
package asianoption

import (
	"errors"
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

const Version = "1"

type Params struct {
	Spot       float64 `default:"100" range:"(0, inf)" doc:"price today"`
	Strike     float64 `default:"100" range:"[0, inf)" doc:"price above which the average pays"`
	Rate       float64 `default:"0.05" doc:"risk-free rate per year, compounded continuously"`
	Volatility float64 `default:"0.5" range:"[0, inf)" doc:"volatility per year"`
	Maturity   float64 `default:"1" range:"(0, inf)" doc:"years to the last fixing"`
	Fixings    int     `default:"12" range:"[1, 1e9]" doc:"evenly spaced prices in the average"`

	share, stepMean, stepSD, discount, geometricValue float64
}

type Streams struct{ Path *rngapi.Stream }

type Outputs struct{ Payoff, Control float64 }

var Estimates = []model.Estimate{
	model.Mean("value", "payoff", "mean discounted payoff"),
	model.Controlled("value_cv", "payoff", "control", "the same, with the geometric-average option as control variate"),
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	var logGrowth, sum, sumOfLogs float64
	for range p.Fixings {
		logGrowth += math.FMA(distapi.StandardNormalQuantile(s.Path.Uniform()), p.stepSD, p.stepMean)
		sum += math.Exp(logGrowth)
		sumOfLogs += logGrowth
	}
	arithmetic, geometric := p.Spot*(sum*p.share), p.Spot*math.Exp(sumOfLogs*p.share)
	out.Payoff = p.discount * max(arithmetic-p.Strike, 0)
	out.Control = p.discount*max(geometric-p.Strike, 0) - p.geometricValue
}

func Prepare(p *Params, _ *rngapi.Stream) error {
	p.share = 1 / float64(p.Fixings)
	p.stepMean = (p.Rate - 0.5*p.Volatility*p.Volatility) * p.Maturity * p.share
	p.stepSD = p.Volatility * math.Sqrt(p.Maturity*p.share)
	p.discount = math.Exp(-p.Rate * p.Maturity)
	p.geometricValue = p.discount * geometricPayoff(p)
	if !(p.geometricValue < math.Inf(1)) || p.discount == 0 {
		return errors.New("prices overflow; bring rate nearer to 0, or lower volatility or maturity")
	}
	return nil
}

// geometricPayoff is the expected payoff on the geometric average, which is lognormal.
func geometricPayoff(p *Params) float64 {
	n := float64(p.Fixings)
	mean, sd := p.stepMean*(n+1)/2, p.stepSD*math.Sqrt((n+1)*(2*n+1)/(6*n))
	forward := p.Spot * math.Exp(mean+sd*sd/2)
	if sd == 0 || p.Strike == 0 {
		return max(forward-p.Strike, 0)
	}
	normal, _ := distapi.NewNormal(0, 1)
	d := (math.Log(p.Spot/p.Strike) + mean) / sd
	return forward*normal.CDF(d+sd) - p.Strike*normal.CDF(d)
}
