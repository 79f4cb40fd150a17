// Package corners has forms of Go that are easy to translate wrongly. Each case's comment has its mean.
package corners

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	Case int     `default:"0" range:"[0, 99]"`
	Rate float64 `default:"0"`

	short    []float64
	rows     [][]item
	filtered []int
	decay    float64
}

type Streams struct{ A *rngapi.Stream }

type Outputs struct{ Y float64 }

type item struct {
	n    int
	_    float64
	more []int16
}

func Prepare(p *Params, _ *rngapi.Stream) error {
	p.short = []float64{1, 2, 3, 4}[:2]
	all := []item{{n: 1}, {n: 2, more: []int16{5, 6, 7}[:1]}, {n: 3, more: []int16{8}}}
	p.rows = [][]item{all[:1], all[1:2]}
	p.filtered, p.decay = []int{7, 8, 9}, -p.Rate
	return nil
}

type line []int

func (l *line) serve() { *l = (*l)[1:] }

type counter struct{ line }

type pair struct{ a, _ int }

type price float64

func total(price price, n price) price {
	price *= n
	return price*n + 1
}

func zeroFirst(given []int) []int {
	xs := given
	xs = slices.Clone(given)
	xs[0] = 0
	return xs
}

func oneIf(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func check(k int) error {
	if k > 1 {
		return fmt.Errorf("%d is over 1: %w", k, errors.New("no"))
	}
	return nil
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	k := s.A.Int(0, 3)
	switch p.Case {
	case 0: // 1.5
		f := func() float64 { return -1 }
		switch k & 1 {
		case 0:
			fallthrough
		case 1:
			x := 1 + s.A.Uniform()
			f = func() float64 { return x }
		}
		out.Y = f()
	case 1: // 2
		switch {
		case k < 4:
			out.Y++
			if false {
				goto on
			}
		on:
			fallthrough
		default:
			out.Y++
		}
	case 2: // 2
		out.Y = oneIf(pair{k, 1} == pair{k, 2}) + oneIf([2]pair{{k, 3}} == [2]pair{{k, 4}})
	case 3: // 5.5
		waiting, desk := line{1, 2, k}, counter{line{k, 4}}
		waiting.serve()
		desk.serve()
		out.Y = float64(waiting[1] + desk.line[0])
	case 4: // 14.5
		out.Y = float64(total(price(k), 3))
	case 5: // 16.5
		a, n := [4]int{3: 1}, k<<3.0
		n <<= 1.0
		n >>= 1e0
		out.Y = float64(n + a[3.0] + len(make([]int, 2.0, 1e1)) + len(a[1.0:3e0][:0]) + k<<(1.0<<k)>>(1<<k))
	case 6: // 2.5
		out.Y = p.short[:4][k]
	case 7: // 11.75
		row := p.rows[0][:3]
		out.Y = float64(row[k%3].n + int(row[1].more[:3][2]) + p.rows[1][:2][1].n)
	case 8: // 15
		out.Y = float64(zeroFirst(p.filtered)[0] + zeroFirst(p.filtered)[1] + p.filtered[0])
	case 9: // 3
		zero := float64(k - k)
		out.Y = float64(math.Float64bits(math.NaN())&0xff) + oneIf(math.Float64bits(zero/zero) == math.Float64bits(math.Log(zero-1))) + math.Copysign(1, zero/zero)
	case 10: // 0.5
		out.Y = oneIf(check(k) != nil)
	case 11: // 3.5
		never := [...]float64{draw.Exponential(s.A, p.Rate), draw.Exponential(s.A, -p.Rate), draw.Gamma(s.A, 0.02, p.Rate), draw.Gamma(s.A, 3, float64(k&1))}
		for _, wait := range never {
			out.Y += oneIf(math.IsInf(wait, 1))
		}
	case 12: // -1
		out.Y = math.Copysign(1, p.decay)
	}
}
