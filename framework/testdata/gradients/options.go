// Package options has payoffs with kinks, jumps and neither, on prices whose laws are known.
package options

import (
	"errors"
	"math"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	Spot   float64     `default:"100" range:"(0, inf)" unit:"EUR"`
	Strike float64     `default:"100" range:"(0, inf)"`
	Vol    float64     `default:"0.2" range:"(0, inf)"`
	Level  float64     `default:"120" doc:"above which a coupon is paid"`
	Coupon float64     `default:"0.5"`
	Corr   [][]float64 `default:"[[1,0.5],[0.5,1]]" range:"[-1, 1]"`

	own float64 // the second price's weight on its own draw
}

type Streams struct{ Market *rngapi.Stream }

type Outputs struct {
	Call, Note, Price, Product, Orders float64 `label:"Amount" unit:"EUR"`
}

var Estimates = []model.Estimate{
	model.Mean("call", "call", ""), model.Mean("note", "note", ""), model.Mean("product", "product", ""), model.Mean("orders", "orders", ""),
	model.Ratio("share", "call", "price", ""),
}

func Prepare(p *Params, _ *rngapi.Stream) error {
	if p.Corr[0][1] != p.Corr[1][0] || p.Corr[0][0] != 1 || p.Corr[1][1] != 1 {
		return errors.New("corr is no correlation matrix")
	}
	p.own = math.Sqrt(1 - p.Corr[0][1]*p.Corr[1][0])
	return nil
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	first, second := draw.Normal(s.Market, 0, 1), draw.Normal(s.Market, 0, 1)
	out.Product = first * (p.Corr[1][0]*first + p.own*second)
	out.Price = p.Spot * math.Exp(p.Vol*first-p.Vol*p.Vol/2)
	if out.Price > p.Strike { // a kink
		out.Call = out.Price - p.Strike
	}
	out.Note = out.Call
	if out.Price > p.Level { // a jump, and a small one
		out.Note += p.Coupon
	}
	out.Orders = float64(draw.Poisson(s.Market, p.Spot*p.Vol))
}
