// Package tables has every kind of column and of labelled output, and a weight.
package tables

import (
	"math"
	"slices"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

type Item struct {
	Count int `range:"[0, 9]"`
	Name  string
	Grade string  `choices:"A+, A, very low"`
	Size  float64 `range:"(0, inf)"`
	Sold  bool    `default:"false"`

	worth float64
}

type Params struct {
	Items   []Item        `default:"@items.csv"`
	Levels  []float64     `default:"[2 x 0.5, 3]"`
	Rates   [80]float64   `default:"0.25"`
	Grid    [2][2]float64 `default:"[[1, 2], [3, 4]]"`
	Mistake string        `default:""`
	Shift   float64       `default:"0"`
}

type Streams struct{ Normal, Pick *rngapi.Stream }

type Outputs struct {
	Z      float64
	Worth  []float64  `rows:"items"`
	Weight float64    `role:"weight"`
	Picked []float64  `rows:"levels"`
	Sign   [2]float64 `labels:"below, =above"`
	Seen   model.Tally
	Fixed  float64 `role:"exact"`
}

func Prepare(p *Params, _ *rngapi.Stream) error {
	for i, item := range p.Items {
		p.Items[i].worth = item.Size * float64(item.Count)
	}
	if p.Mistake == "reverse" {
		slices.Reverse(p.Items)
	}
	return nil
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	z := draw.Normal(s.Normal, p.Shift, 1)
	out.Z, out.Weight, out.Fixed = z, math.Exp(p.Shift*(p.Shift/2-z)), p.Rates[79]+p.Grid[1][0]
	switch p.Mistake {
	case "heavy":
		out.Weight *= 2
	case "negative":
		out.Weight = -1
	}
	for i, item := range p.Items {
		if item.Grade != "very low" && !item.Sold {
			out.Worth[i] = item.worth * z * z
		}
	}
	i := s.Pick.Int(0, len(p.Levels)-1)
	out.Picked[i] += p.Levels[i]
	if z > 0 {
		out.Sign[1] = 1
		out.Seen.Observe(z)
		return
	}
	out.Sign[0] = 1
}
