// Package book gives a year's loss on a few loans, and the margin that is left of their interest.
package book

import (
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	Exposure []float64 `default:"[1, 2]"`
	Chance   float64   `default:"0.1" range:"[0, 1]"`
	Loans    int       `default:"6" range:"[1, 6]"`

	total float64
}

type Streams struct{ Economy, Borrower *rngapi.Stream }

type Outputs struct{ Loss, Lent, Margin float64 }

var Estimates = []model.Estimate{
	model.Mean("margin", "margin", "interest less losses"),
	model.Ratio("loss_rate", "loss", "lent", "the share that is lost"),
}

func Prepare(p *Params, _ *rngapi.Stream) error {
	for _, x := range p.Exposure[:p.Loans] {
		p.total += x
	}
	return nil
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	stress := draw.Exponential(s.Economy, 1)
	for _, x := range p.Exposure[:p.Loans] {
		if s.Borrower.Uniform() < p.Chance*stress {
			out.Loss += x
		}
	}
	out.Lent, out.Margin = p.total, p.total*p.Chance*(2-4*p.Chance)-out.Loss
}
