// Package swaptions values a book of fifteen swaptions in a LIBOR market model with one factor.
// It is the test problem of Giles and Glasserman, "Smoking adjoints" (2006).
package swaptions

import (
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

// The options expire halfway along the curve.
const periods, expiry = 80, 40

var (
	lengths = [...]int{4, 8, 20, 28, 40} // of the swaps, in periods
	strikes = [...]float64{0.045, 0.05, 0.055}
)

type Params struct {
	Accrual  float64   `default:"0.25" range:"(0, 1]" doc:"years in a period"`
	Forwards []float64 `default:"[0.04..0.05975:0.00025]" range:"(0, 1]" doc:"today's rate for each period"`
	Vols     []float64 `default:"[0.15..0.229:0.001]" range:"[0, 2]" doc:"by the periods left until a rate is fixed"`
}

type Streams struct{ Market *rngapi.Stream }

type Outputs struct {
	Value float64 `doc:"of the book, for a notional of 100"`
}

func Prepare(p *Params, _ *rngapi.Stream) error {
	if len(p.Forwards) != periods || len(p.Vols) != periods {
		return fmt.Errorf("give %d forwards and as many vols", periods)
	}
	return nil
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	var curve [periods]float64
	copy(curve[:], p.Forwards)
	account := 1.0 // what 1 has grown to at the short rate
	for today := range expiry {
		account *= 1 + p.Accrual*curve[today]
		move := math.Sqrt(p.Accrual) * draw.Normal(s.Market, 0, 1)
		drift := 0.0
		for later := today + 1; later < periods; later++ {
			vol, interest := p.Vols[later-today-1], p.Accrual*curve[later]
			drift += vol * interest / (1 + interest)
			curve[later] *= math.Exp(vol * (p.Accrual*(drift-vol/2) + move))
		}
	}
	discount, annuity, next := 1.0, 0.0, expiry
	for _, length := range lengths {
		for ; next < expiry+length; next++ {
			discount /= 1 + p.Accrual*curve[next]
			annuity += p.Accrual * discount
		}
		for _, strike := range strikes {
			out.Value += 100 * max(1-discount-strike*annuity, 0) / account
		}
	}
}
