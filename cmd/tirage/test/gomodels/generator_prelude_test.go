package gomodels

// prelude is what every program may use.
const prelude = `package random

import (
	"errors"
	"math"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	Which int     ` + "`default:\"0\" range:\"[0, 9999]\"`" + `
	N     int     ` + "`default:\"3\" range:\"[0, 5]\"`" + `
	Big   int     ` + "`default:\"2000000011\"`" + `
	X     float64 ` + "`default:\"0.75\"`" + `
	On    bool    ` + "`default:\"true\"`" + `
	Kind  string  ` + "`default:\"b\" choices:\"a,b,c\"`" + `
	V     []float64 ` + "`default:\"[0.3, 1.7, -1.1]\"`" + `

	prepared [2]float64

	items []item
	rows  [][]int
	zero  float64
	zeros []float64
	short []int
	shapes []shape
}

type Streams struct{ A, B *rngapi.Stream }

// The hash is in parts that single precision can hold.
type Outputs struct{ Low, Middle, High, After float64 }

type item struct {
	n    int
	x    float64
	on   bool
	pair [2]int16
}

type (
	cents int32
	level float64
	line  []int
	trio  [3]int
	crate struct {
		item
		_    int
		cost cents
	}
)

func (c cents) times(cents cents) int { return int(c * cents) }
func (c *cents) add(n int)            { *c += cents(n) }
func (l level) flip() level           { return -l }
func (l *line) serve()                { *l = (*l)[1:] }
func (l line) last() int              { return l[len(l)-1] }
func (a trio) turned() trio           { a[0], a[1], a[2] = a[1], a[2], a[0]; return a }

type shape interface{ size(by int) int }

type framed struct{ shape }

func (c cents) size(by int) int  { return int(c) * by }
func (a trio) size(by int) int   { a[0] += by; return a[0] - a[1] }
func (it *item) size(by int) int { return it.bump(by) }

func (t *state) noteShape(s shape) {
	switch s := s.(type) {
	case nil:
		t.note(1)
	case cents:
		t.note(int(s))
	case *item:
		t.noteBool(s == nil || s.n > 2)
	case interface{ turned() trio }:
		t.note(s.turned()[0])
	default:
		t.note(2)
	}
}

func (t *state) noteAll(all []int) {
	for _, n := range all {
		t.note(n)
	}
}

func check(bad bool) error {
	if bad {
		return errors.New("bad")
	}
	return nil
}

func halve(n int) (half int, err error) {
	if n%2 != 0 {
		err = errors.New("odd")
		return
	}
	return n / 2, nil
}

func twice(f func(int) int, n int) int { return f(f(n)) }

func adder(sum int) func(int) int { return func(n int) int { sum += n; return sum } }

var (
	table   = [5]int{3, -1, 4, 1, 1 << 40}
	weights = []float64{0.5, -2, 1e10}
)

func Prepare(p *Params, setup *rngapi.Stream) error {
	for i := range 4 {
		p.items = append(p.items, item{setup.Int(-3, 9), setup.Uniform(), i%2 == 0, [2]int16{int16(i), -7}})
		p.rows = append(p.rows, []int{i, 5, -i}[:1+i%3])
		if single {
			p.items[i].x = float64(i - 1)
		}
	}
	p.zero = math.Copysign(0, float64(p.Which%2-1))
	p.zeros, p.items[1].x = []float64{0, -p.zero, p.zero}, -p.zero
	p.prepared = [2]float64{p.X * p.V[0], math.Exp(p.V[2])}
	p.shapes = []shape{trio{4, 5, 6}, nil, cents(7), &p.items[2]}
	p.short = []int{4, 5, 6, 7}[:2]
	return nil
}

type state struct {
	p    *Params
	s    *Streams
	hash uint64

	sum, last float64
}

func (t *state) note(n int)        { t.hash = t.hash*6364136223846793005 + uint64(n) + 1 }
func (t *state) noteBool(b bool)   { t.note(pick(b, 1, 2)) }
func (t *state) noteItem(it item)  { t.note(it.n + int(it.pair[0]) - int(it.pair[1])); t.noteBool(it.on) }
func (t *state) normal() float64   { return draw.Normal(t.s.A, 0, 1) }
func (it *item) bump(by int) int   { it.n += by; return it.n }
func (it item) split() (int, bool) { it.n++; return it.n, it.on }

func (t *state) noteReal(x float64) {
	if x != x {
		x = 1.25
	}
	t.note(int(math.Float64bits(x)))
}

func pick[T any](b bool, yes, no T) T {
	if b {
		return yes
	}
	return no
}

// id keeps the compiler from refusing a constant that overflows.
func id[T any](x T) T { return x }

func (t *state) noteWhole(x float64) { t.note(int(x)); t.noteBool(math.Signbit(x)) }

func (t *state) noteSmooth(x float64) { t.last = squash(x + 0.3); t.sum += t.last }

func squash(x float64) float64 { return x / (2 + x*x) }

func bounded(x float64) float64 { return pick(math.Abs(x) < 100, x, 0) }
`
