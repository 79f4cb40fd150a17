// Package credit gives a year's loss on a portfolio of loans, and its value at risk.
//
// A borrower defaults when its assets, which follow its sector and its own luck, fall below a threshold.
//
//	tirage run examples/credit -p exposure=@examples/credit/loans.csv:exposure \
//		-p pd=@examples/credit/loans.csv:pd -p sector=@examples/credit/loans.csv:sector
package credit

import (
	"errors"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

const maxSectors = 8

type Params struct {
	Exposure []float64   `default:"[100, 250, 80, 400]" range:"[0, inf)" doc:"of each loan"`
	PD       []float64   `default:"[0.02, 0.01, 0.05, 0.005]" range:"(0, 1)" doc:"chance that each loan defaults"`
	Sector   []int       `default:"[0, 1, 1, 2]" range:"[0, 7]" doc:"of each loan"`
	Sectors  [][]float64 `default:"[[1, 0.5, 0.3], [0.5, 1, 0.4], [0.3, 0.4, 1]]" range:"[-1, 1]" doc:"correlations between the sectors"`
	Loading  float64     `default:"0.5" range:"[0, 1]" doc:"weight of the sector in a borrower's assets"`

	economy    distapi.MultivariateNormal
	thresholds []float64
}

type Streams struct{ Economy, Borrower, Recovery *rngapi.Stream }

type Outputs struct{ Loss float64 }

var Estimates = []model.Estimate{
	model.Mean("expected_loss", "loss", "the mean loss"),
	model.Quantile("value_at_risk", "loss", 0.99, "the loss that only 1 year in 100 exceeds"),
	model.Shortfall("expected_shortfall", "loss", 0.99, "the mean loss in those years"),
}

func Prepare(p *Params, _ *rngapi.Stream) (err error) {
	if len(p.PD) != len(p.Exposure) || len(p.Sector) != len(p.Exposure) {
		return errors.New("exposure, pd and sector need one value for each loan")
	}
	if len(p.Sectors) > maxSectors || slices.Max(p.Sector) >= len(p.Sectors) {
		return errors.New("sectors needs a row for each sector, and takes at most 8")
	}
	for _, pd := range p.PD {
		p.thresholds = append(p.thresholds, distapi.StandardNormalQuantile(pd))
	}
	p.economy, err = distapi.NewMultivariateNormal(make([]float64, len(p.Sectors)), p.Sectors)
	return err
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	var sectors [maxSectors]float64
	draw.MultivariateNormal(s.Economy, p.economy, sectors[:len(p.Sectors)])
	severity := draw.Beta(s.Recovery, 2, 3) // the share of a defaulted loan that is lost this year
	for i, exposure := range p.Exposure {
		if draw.Normal(s.Borrower, p.Loading*sectors[p.Sector[i]], math.Sqrt(1-p.Loading*p.Loading)) < p.thresholds[i] {
			out.Loss += severity * exposure
		}
	}
}
