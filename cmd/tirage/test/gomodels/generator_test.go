package gomodels

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strings"
)

// generator writes random programs in the subset of Go that is translated. They
// always end, and fail only now and then.
type generator struct {
	*rand.Rand
	text      strings.Builder
	variables []variable // in scope
	labels    []string   // of the loops around
	helpers   []helper
	result    string // the type that return gives
	names     int
	budget    int // statements left
}

type variable struct {
	name, kind string
	fixed      bool // it must not be assigned
}

type helper struct{ name, takes, gives string }

var (
	integers = []string{"int", "int", "int", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64", "uint"}
	numbers  = append([]string{"float64", "float64", "float64", "float64", "bool", "bool"}, integers...)
)

// prelude is what every program may use.
const prelude = `package random

import (
	"math"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	Which int     ` + "`default:\"0\" range:\"[0, 999]\"`" + `
	N     int     ` + "`default:\"3\" range:\"[0, 5]\"`" + `
	Big   int     ` + "`default:\"2000000011\"`" + `
	X     float64 ` + "`default:\"0.75\"`" + `
	On    bool    ` + "`default:\"true\"`" + `
	Kind  string  ` + "`default:\"b\" choices:\"a,b,c\"`" + `

	items []item
	rows  [][]int
}

type Streams struct{ A, B *rngapi.Stream }

type Outputs struct{ Low, High, After float64 }

type item struct {
	n    int
	x    float64
	on   bool
	pair [2]int16
}

var (
	table   = [5]int{3, -1, 4, 1, 1 << 40}
	weights = []float64{0.5, -2, 1e10}
)

func Prepare(p *Params, setup *rngapi.Stream) error {
	for i := range 4 {
		p.items = append(p.items, item{setup.Int(-3, 9), setup.Uniform(), i%2 == 0, [2]int16{int16(i), -7}})
		p.rows = append(p.rows, []int{i, 5, -i}[:1+i%3])
	}
	return nil
}

type state struct {
	p    *Params
	s    *Streams
	hash uint64
}

func (t *state) note(n int)        { t.hash = t.hash*6364136223846793005 + uint64(n) + 1 }
func (t *state) noteBool(b bool)   { t.note(pick(b, 1, 2)) }
func (t *state) noteItem(it item)  { t.note(it.n + int(it.pair[0]) - int(it.pair[1])); t.noteReal(it.x); t.noteBool(it.on) }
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

func bounded(x float64) float64 { return pick(math.Abs(x) < 100, x, 0) }
`

// program is a model whose parameter "which" chooses among some random replications.
func program(seed uint64, count int) string {
	text := prelude + "\nfunc Replicate(p *Params, s *Streams, out *Outputs) {\nt := &state{p: p, s: s}\nswitch p.Which {\n"
	var functions strings.Builder
	for i := range count {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, uint64(i)))}
		for k := range g.IntN(3) {
			g.function(helper{fmt.Sprint("f", i, "_", k), g.one(numbers...), g.one(numbers...)}, 5)
		}
		g.function(helper{fmt.Sprint("f", i), "int", "int"}, 14)
		text += fmt.Sprintf("case %d:\nt.note(f%[1]d(t, s.A.Int(-2, 6)))\n", i)
		functions.WriteString(g.text.String())
	}
	// Some programs draw afterwards, so that their streams must have kept their places.
	return text + "}\nout.Low, out.High = float64(uint32(t.hash)), float64(t.hash>>32)\n" +
		"if p.Which%3 == 0 {\nout.After = s.B.Uniform()\n}\n}\n" + functions.String()
}

func (g *generator) one(of ...string) string { return of[g.IntN(len(of))] }

func (g *generator) line(format string, args ...any) { fmt.Fprintf(&g.text, format+"\n", args...) }

func (g *generator) function(h helper, budget int) {
	g.variables, g.result, g.budget = []variable{{"arg", h.takes, false}}, h.gives, budget
	g.line("\nfunc %s(t *state, arg %s) %s {", h.name, h.takes, h.gives)
	for g.budget > 0 {
		g.statement(0)
	}
	g.noteFrom(0)
	g.line("return %s\n}", g.expr(h.gives, 2))
	g.helpers = append(g.helpers, h)
}

func (g *generator) declare(kind string, fixed bool) string {
	g.names++
	g.variables = append(g.variables, variable{fmt.Sprint("v", g.names), kind, fixed})
	return g.variables[len(g.variables)-1].name
}

// noteFrom lets most variables bear on the result, and leaves some dead.
func (g *generator) noteFrom(first int) {
	for _, v := range g.variables[first:] {
		switch {
		case g.IntN(4) == 0:
			g.line("_ = %s", v.name)
		case v.kind[0] == '[':
			g.line("for _, x := range %s {\n%s\n}", v.name, note("x", v.kind[strings.IndexByte(v.kind, ']')+1:]))
		case v.kind[0] == '*':
			g.line("%s", note("*"+v.name, v.kind[1:]))
		default:
			g.line("%s", note(v.name, v.kind))
		}
	}
}

func note(value, kind string) string {
	if method, ok := map[string]string{"float64": "Real", "bool": "Bool", "item": "Item"}[kind]; ok {
		return fmt.Sprintf("t.note%s(%s)", method, value)
	}
	return fmt.Sprintf("t.note(int(%s))", value)
}

func (g *generator) block(depth int) {
	first := len(g.variables)
	for range 1 + g.IntN(3) {
		g.statement(depth + 1)
	}
	g.noteFrom(first)
	g.variables = g.variables[:first]
	if g.IntN(4) == 0 {
		g.jump()
	}
}

func (g *generator) jump() {
	if len(g.labels) > 0 && g.IntN(5) > 0 {
		g.line("%s %s", g.one("break", "continue"), g.one(append(g.labels, "", "")...))
	} else if g.IntN(30) > 0 {
		g.line("return %s", g.expr(g.result, 1))
	} else {
		g.line("if t.s.B.Uniform() < 0.05 {\npanic(1)\n}")
	}
}

func (g *generator) statement(depth int) {
	g.budget--
	kind, choice := g.one(append(numbers, "item")...), g.IntN(20)
	if depth >= 3 || g.budget < 0 {
		choice = g.IntN(11)
	}
	switch target := g.place(kind, true); {
	case choice < 2 || choice < 8 && target == "":
		value := g.expr(kind, 2)
		g.line("var %s %s = %s", g.declare(kind, false), kind, value)
	case choice < 4:
		g.line("%s = %s", target, g.expr(kind, 3))
	case choice < 7 && kind != "bool" && kind != "item":
		g.line("%s %s= %s", target, g.one("+", "+", "-", "*"), g.expr(kind, 2))
	case choice < 8:
		other := cmp.Or(g.place(kind, true), target)
		g.line("%s, %s = %s, %s", target, other, g.expr(kind, 1), target)
	case choice < 10:
		g.container(g.one("int", "int", "float64", "item", "bool", "uint8"))
	case choice < 11:
		g.line("%s", note(g.expr(kind, 3), kind))
	case choice < 14:
		g.line("if %s {", g.expr("bool", 2))
		g.block(depth)
		if g.IntN(2) == 0 {
			g.line("} else {")
			g.block(depth)
		}
		g.line("}")
	case choice < 15:
		g.switchStatement(depth)
	default:
		g.loop(depth)
	}
}

// container declares an array, a slice or a pointer, or does something with a whole one.
func (g *generator) container(kind string) {
	array, pointer, target := g.find("[3]"+kind, "[20]"+kind), g.find("*"+kind), g.place(kind, true)
	switch choice := g.IntN(7); {
	case choice == 0 && array != nil:
		g.line("%s := %s", g.declare(array.kind, false), array.name)
	case choice == 1 && array != nil:
		bound := g.index("2")
		g.line("%s := %s[%s:]", g.declare("[]"+kind, false), array.name, bound)
	case choice == 2 && array != nil:
		g.line("copy(%s[%s:], %[1]s[%[3]s:])", array.name, g.index("3"), g.index("3"))
	case choice == 3 && target != "" && pointer != nil && len(g.labels) == 0:
		g.line("%s = &%s", pointer.name, target)
	case choice < 5 && target != "":
		g.line("%s := &%s", g.declare("*"+kind, false), target)
	default:
		length, first, second := g.one("3", "20"), g.expr(kind, 1), g.expr(kind, 1)
		g.line("%s := [%s]%s{%s, 2: %s}", g.declare("["+length+"]"+kind, false), length, kind, first, second)
	}
}

func (g *generator) switchStatement(depth int) {
	subject, cases := g.expr("int", 1)+" % 4", []string{"0, 3", "1", "-1"}
	if g.IntN(3) == 0 {
		subject, cases = "", []string{g.expr("bool", 1) + " && id(true)", g.expr("bool", 1) + " || id(false)"}
	} else if g.IntN(6) == 0 {
		subject, cases = "t.p.Kind", []string{`"a"`, `"b", "d"`}
	}
	g.line("switch %s {", subject)
	for _, c := range cases {
		g.line("case %s:", c)
		g.block(depth)
		if g.IntN(6) == 0 {
			g.line("fallthrough")
		}
	}
	g.line("default:\n}")
}

func (g *generator) loop(depth int) {
	first := len(g.variables)
	g.names++
	label, turns := fmt.Sprint("l", g.names), g.one("3", "t.p.N", "t.s.A.Int(0, 4)", g.index("4"))
	g.line("%s:", label)
	switch array := g.find("[3]int", "[]int", "[3]item", "[3]float64"); {
	case array != nil && g.IntN(3) == 0:
		g.line("for %s, %s := range %s {", g.declare("int", false), g.declare(array.kind[strings.IndexByte(array.kind, ']')+1:], false), array.name)
	case g.IntN(8) == 0:
		g.line("for _, %s := range t.p.items {", g.declare("item", false))
	case g.IntN(2) == 0:
		g.line("for %s := range %s {", g.declare("int", false), turns)
	default:
		also := g.one("true", g.expr("bool", 1))
		g.line("for %s := 0; %[1]s < %s && %s; %[1]s++ {", g.declare("int", true), turns, also)
	}
	g.labels = append(g.labels, label)
	g.line("if t.p.N > 5 {\nbreak %s\n}", label)
	g.noteFrom(first)
	g.block(depth)
	g.labels, g.variables = g.labels[:len(g.labels)-1], g.variables[:first]
	g.line("}")
}
