// Package integers draws whole numbers over wide ranges, in all lanes and in only some.
package integers

import (
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	Most int `default:"100000000"`
}

type Streams struct{ A, B *rngapi.Stream }

type Outputs struct{ Sixes, Odd, OddOfOwn, Upper, WideUpper, Small, Last float64 }

func Replicate(p *Params, s *Streams, out *Outputs) {
	if s.A.Uniform() < 0.5 {
		out.Sixes = float64(draw.Int(s.B, 1, 6) / 6)
		out.Odd = float64(s.B.Int(0, 1<<26-1) & 1)
		out.Upper = float64(s.B.Int(-p.Most, p.Most-1)>>63 + 1)
		out.Small = float64(s.B.Int(1, p.Most/1e7))
	}
	out.OddOfOwn = float64(s.A.Int(0, 1<<s.A.Int(24, 28)-1) & 1)
	out.WideUpper = float64(s.A.Int(-1<<63, 1<<63-1)>>63 + 1)
	out.Last = s.B.Uniform()
}
