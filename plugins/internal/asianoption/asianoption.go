// Package asianoption values an arithmetic-average Asian call under geometric Brownian motion.
package asianoption

import (
	"errors"
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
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

	Construction string `default:"steps" choices:"steps,bridge,pca" doc:"how a path is made from its draws; with Sobol' points bridge and pca leave less variance"`

	share, stepMean, stepSD, discount, geometricValue float64

	motion draw.Brownian // at times 1, 2, 3...
}

// A path that is not made by steps is held whole. A short one has its own array, since each replication clears it.
const fewFixings, mostFixings = 16, 1024

type Streams struct{ Path *rngapi.Stream }

type Outputs struct{ Payoff, Control float64 }

var Estimates = []model.Estimate{
	model.Mean("value", "payoff", "mean discounted payoff"),
	model.Controlled("value_cv", "payoff", "control", "the same, with the geometric-average option as control variate"),
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	var logGrowth, sum, sumOfLogs float64
	switch {
	case p.Construction == draw.Steps:
		for range p.Fixings {
			logGrowth += draw.Normal(s.Path, p.stepMean, p.stepSD)
			sum += math.Exp(logGrowth)
			sumOfLogs += logGrowth
		}
	case p.Fixings <= fewFixings:
		var w [fewFixings]float64
		sum, sumOfLogs = sumsOverPath(p, s.Path, w[:])
	default:
		var w [mostFixings]float64
		sum, sumOfLogs = sumsOverPath(p, s.Path, w[:])
	}
	arithmetic, geometric := p.Spot*(sum*p.share), p.Spot*math.Exp(sumOfLogs*p.share)
	out.Payoff = p.discount * max(arithmetic-p.Strike, 0)
	out.Control = p.discount*max(geometric-p.Strike, 0) - p.geometricValue
}

func sumsOverPath(p *Params, s *rngapi.Stream, w []float64) (sum, sumOfLogs float64) {
	draw.Path(s, p.motion, w)
	for i := range p.Fixings {
		logGrowth := math.FMA(w[i], p.stepSD, float64(i+1)*p.stepMean)
		sum += math.Exp(logGrowth)
		sumOfLogs += logGrowth
	}
	return sum, sumOfLogs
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
	if p.Construction == draw.Steps {
		return nil
	}
	return prepareMotion(p)
}

func prepareMotion(p *Params) (err error) {
	most := mostFixings
	if p.Construction == draw.PCA {
		most = draw.MaxPCATimes
	}
	if p.Fixings > most {
		return fmt.Errorf("the construction %s takes at most %d fixings; steps takes any number", p.Construction, most)
	}
	times := make([]float64, p.Fixings)
	for i := range times {
		times[i] = float64(i + 1)
	}
	p.motion, err = draw.NewBrownian(times, p.Construction)
	return err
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
