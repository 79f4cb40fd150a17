// Package credit gives a year's loss on a portfolio of loans, its value at risk, and each loan's part in the mean.
//
// A borrower defaults when its assets, which follow the economy and its own luck, fall below a threshold.
// Bad economies are drawn more often than they happen, and a weight makes up for it.
//
//	tirage run examples/credit -p 'loans[Harbour Hotel].pd=0.03,0.1'
package credit

import (
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

type Loan struct {
	Borrower string
	Exposure float64 `range:"[0, inf)"`
	PD       float64 `range:"(0, 1)" doc:"chance of a default"`

	threshold float64
}

type Params struct {
	Loans   []Loan  `default:"@loans.csv"`
	Loading float64 `default:"0.5" range:"[0, 1)" doc:"weight of the economy in a borrower's assets"`
	Shift   float64 `default:"-1" doc:"mean of the economy as it is drawn"`
}

type Streams struct{ Economy, Borrower, Recovery *rngapi.Stream }

type Outputs struct {
	Loss   float64
	LossOn []float64 `rows:"loans" label:"Loss by borrower"`
	Weight float64   `role:"weight"`
}

var Estimates = []model.Estimate{
	model.Mean("expected_loss", "loss", "the mean loss"),
	model.Quantile("value_at_risk", "loss", 0.99, "the loss that only 1 year in 100 exceeds"),
	model.Shortfall("expected_shortfall", "loss", 0.99, "the mean loss in those years"),
	model.Mean("loss_on", "loss_on", "the mean loss on each loan"),
}

func Prepare(p *Params, _ *rngapi.Stream) error {
	for i, loan := range p.Loans {
		p.Loans[i].threshold = distapi.StandardNormalQuantile(loan.PD)
	}
	return nil
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	economy := draw.Normal(s.Economy, p.Shift, 1)
	out.Weight = math.Exp(p.Shift * (p.Shift/2 - economy))
	severity := draw.Beta(s.Recovery, 2, 3) // the share of a defaulted loan that is lost this year
	for i, loan := range p.Loans {
		if draw.Normal(s.Borrower, p.Loading*economy, math.Sqrt(1-p.Loading*p.Loading)) < loan.threshold {
			out.LossOn[i] = severity * loan.Exposure
			out.Loss += out.LossOn[i]
		}
	}
}
