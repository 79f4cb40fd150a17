// Package swaption has the inner loop of a LIBOR market model, and outputs that jump.
package swaption

import (
	"math"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	Accrual, Strike, Shape, Claims float64
	Vols                           [8]float64
}

type Streams struct{ A, B, C *rngapi.Stream }

type Outputs struct{ Value, Digital, Loss float64 }

func Replicate(p *Params, s *Streams, out *Outputs) {
	rates := [8]float64{0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05}
	for now := range 4 {
		shock, drift := draw.Normal(s.A, 0, 1), 0.0
		for i := now + 1; i < 8; i++ {
			vol, earned := p.Vols[i], p.Accrual*rates[i]
			drift += vol * earned / (1 + earned)
			rates[i] *= math.Exp(vol * (p.Accrual*(drift-vol/2) + shock))
		}
	}
	out.Value = math.Max(rates[7]-p.Strike, 0) + draw.Gamma(s.B, p.Shape, 1) + draw.Triangular(s.B, 0, p.Strike, 1) + math.Pow(p.Shape, p.Strike)
	if rates[7] > p.Strike { // Accrual Strike Vols: digital
		out.Digital = 1
	}
	for range draw.Poisson(s.C, p.Claims) { // Claims: loss
		out.Loss += p.Shape
	}
}
