package gomodels

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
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
	budget    int  // statements left
	single    bool // all reals are small whole numbers, so that single precision gives what Go gives
	smooth    bool // no branch or integer depends on a real parameter, and nothing fails
}

type variable struct {
	name, kind string
	fixed      bool // it must not be assigned
}

type helper struct{ name, takes, gives string }

var (
	integers = []string{"int", "int", "int", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64", "uint", "cents"}
	numbers  = append([]string{"float64", "float64", "float64", "float64", "bool", "bool"}, integers...)
)

// program is a model whose parameter "which" chooses among some random replications.
func program(seed uint64, count int, single bool) string {
	text := prelude + fmt.Sprintf("\nconst single = %v\n", single) + "\nfunc Replicate(p *Params, s *Streams, out *Outputs) {\nt := &state{p: p, s: s}\nswitch p.Which {\n"
	var functions strings.Builder
	for i := range count {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, uint64(i))), single: single}
		for k := range g.IntN(3) {
			g.function(helper{fmt.Sprint("f", i, "_", k), g.one(numbers...), g.one(numbers...)}, 5)
		}
		g.function(helper{fmt.Sprint("f", i), "int", "int"}, 14)
		text += fmt.Sprintf("case %d:\nt.note(f%[1]d(t, s.A.Int(-2, 6)))\n", i)
		functions.WriteString(g.text.String())
	}
	// Some programs draw afterwards, so that their streams must have kept their places.
	return text + "}\nout.Low, out.Middle, out.High = float64(t.hash%(1<<21)), float64(t.hash>>21%(1<<21)), float64(t.hash>>42)\n" +
		"if p.Which%3 == 0 {\nout.After = float64(s.B.Uint32() >> 8)\n}\n}\n" + functions.String()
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
			g.line("for _, x := range %s {\n%s\n}", v.name, g.note("x", v.kind[strings.IndexByte(v.kind, ']')+1:]))
		case v.kind[0] == '*':
			g.line("%s", g.note("*"+v.name, v.kind[1:]))
		default:
			g.line("%s", g.note(v.name, v.kind))
		}
	}
}

func (g *generator) note(value, kind string) string {
	switch {
	case kind == "item":
		return fmt.Sprintf("{\nit := %s\nt.noteItem(it)\n%s\n}", value, g.note("it.x", "float64"))
	case kind == "float64" && g.single:
		return fmt.Sprintf("t.noteWhole(%s)", value)
	case kind == "float64" && g.smooth:
		return fmt.Sprintf("t.noteSmooth(%s)", value)
	case kind == "float64":
		return fmt.Sprintf("t.noteReal(%s)", value)
	case kind == "bool":
		return fmt.Sprintf("t.noteBool(%s)", value)
	case kind == "error":
		return fmt.Sprintf("t.noteBool(%s == nil)", value)
	case kind == closure:
		return fmt.Sprintf("t.note(%s(1))", value)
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
	} else if g.IntN(30) > 0 || g.smooth {
		g.line("return %s", g.expr(g.result, 1))
	} else {
		g.line("if t.s.B.Uniform() < 0.05 {\npanic(1)\n}")
	}
}

func (g *generator) statement(depth int) {
	g.budget--
	kind, choice := g.one(append(numbers, "item", "error")...), g.IntN(24)
	if g.smooth && g.IntN(3) > 0 {
		kind = "float64"
	}
	if depth >= 3 || g.budget < 0 {
		choice = g.IntN(11)
	}
	switch target := g.place(kind, true); {
	case choice < 2 || choice < 8 && target == "":
		value := g.expr(kind, 2)
		g.line("var %s %s = %s", g.declare(kind, false), kind, value)
	case choice < 4:
		g.line("%s = %s", target, g.expr(kind, 3))
	case choice < 7 && kind != "bool" && kind != "item" && kind != "error" && !(g.single && kind == "float64"):
		g.line("%s %s= %s", target, g.one("+", "+", "-", "*"), g.expr(kind, 2))
	case choice < 8:
		other := cmp.Or(g.place(kind, true), target)
		g.line("%s, %s = %s, %s", target, other, g.expr(kind, 1), target)
	case choice < 10 && g.smooth:
		g.container(g.one("float64", "float64", "item"))
	case choice < 10:
		g.container(g.one("int", "int", "float64", "item", "bool", "uint8"))
	case choice < 11:
		g.line("%s", g.note(g.expr(kind, 3), kind))
	case choice < 14:
		g.line("if %s {", g.expr("bool", 2))
		g.block(depth)
		if g.IntN(2) == 0 {
			g.line("} else {")
			g.block(depth)
		}
		g.line("}")
	case choice < 16:
		g.switchStatement(depth)
	case choice < 18:
		g.closure(depth)
	case choice < 20:
		g.idiom()
	default:
		g.loop(depth)
	}
}

// container declares an array, a slice or a pointer, or does something with a whole one.
func (g *generator) container(kind string) {
	array, pointer, target := g.find("[3]"+kind, "[20]"+kind), g.find("*"+kind), g.place(kind, true)
	switch choice := g.IntN(9); {
	case choice > 6 && !g.smooth: // an append has no adjoint
		g.grown(kind)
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

// grown builds a slice by append, among other statements.
func (g *generator) grown(kind string) {
	g.names++
	name := fmt.Sprint("g", g.names)
	g.line("%s := %s", name, g.one("[]"+kind+"(nil)", "make([]"+kind+", 0, 2)", "[]"+kind+"{"+g.expr(kind, 1)+"}"))
	g.line("for range %s {", g.one("3", "t.p.N", "t.s.A.Int(0, 4)"))
	g.line("if %s {\n%s = append(%[2]s, %s)\n}", g.expr("bool", 1), name, g.expr(kind, 1))
	g.line("%s = append(%[1]s[:len(%[1]s)/%s], %s)\n}", name, g.one("1", "1", "2"), g.expr(kind, 1))
	g.line("for _, x := range %s {\n%s\n}", name, g.note("x", kind))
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
		if g.IntN(6) > 0 {
			g.block(depth)
		}
		if g.IntN(3) == 0 {
			g.line("fallthrough")
		}
	}
	g.line("default:\nt.note(5)\n}")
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

const closure = "func(int) int"

// closure makes one that uses the variables around it, or calls one.
func (g *generator) closure(depth int) {
	old := g.find(closure)
	if old != nil && g.IntN(3) == 0 {
		g.line("t.note(twice(%s, %s))", old.name, g.expr("int", 1))
		return
	}
	labels, result, variables := g.labels, g.result, g.variables
	g.names++
	name := fmt.Sprint("c", g.names)
	// It sees no other closure, since a new value of that could call this one.
	g.labels, g.result, g.variables = nil, "int", slices.DeleteFunc(slices.Clone(variables), func(v variable) bool { return v.kind == closure })
	g.line("%s := func(%s int) int {", name, g.declare("int", false))
	g.block(depth + 1)
	g.line("return %s\n}", g.expr("int", 1))
	g.labels, g.result, g.variables = labels, result, variables
	if old != nil && len(labels) == 0 { // what is made in a turn of a loop may not outlive it
		g.line("%s = %s", old.name, name)
	} else {
		g.line("%s := %s", g.declare(closure, false), name)
	}
}

// idioms are blocks, with operands as in generator.fill.
var idioms = []string{
	"c := cents(id($))\nc.add($)\nt.note(c.times(3))",
	"l := line{$, $, 3}\nif ? {\nl.serve()\n}\nt.note(l[1] + l.last() + len(l))",
	"a := trio{$, 2: $}\nb := a.turned()\nt.noteBool(a == b)\nt.note(a[0] - b[1])",
	"a := crate{item: item{n: $}, cost: 2}\nb := a\nif ? {\nb.bump(1)\nb.cost.add($)\n}\nt.noteBool(a == b)\nt.note(b.n + int(b.cost))",
	"if half, err := halve($); err != nil {\nt.note(3)\n} else {\nt.note(half)\n}",
	"add := adder($)\nadd($)\nt.note(twice(add, 2))",
	"f := func() int { return -1 }\nswitch id($) % 3 {\ncase 0:\nfallthrough\ncase 1:\nx := $\nf = func() int { return x }\n}\nt.note(f())",
	"t.note(t.p.short[:4][uint(id($))%4])",
	"var l line\nfor range t.s.A.Int(0, 6) {\nif ? {\nl = append(l, $, 2)\n} else if len(l) > 0 {\nl.serve()\n}\n}\nt.noteBool(l == nil)\nt.noteAll(l)",
	"a := [4]int{$, $}\nb := append(a[:uint(id($))%5], $)\nb[0]++\nt.noteAll(a[:])\nt.noteAll(b)",
	"a := make([]int, 1, 1+uint(id($))%3)\nb := append(a, $)\nc := append(a, $)\nb[0]++\nt.note(a[0] + 3*b[1] + 5*c[1] + 7*c[0])",
	"l := append(line{$}, $, $, 4)\nk := l[:0]\nfor _, x := range l {\nif x%2 == 0 || ? {\nk = append(k, x)\n}\n}\nt.noteAll(l)\nt.noteAll(k)",
	"l := append([]int(nil), t.p.rows[uint(id($))%4]...)\nl = append(l, $)\ni := uint(id($)) % uint(len(l))\nl = append(l[:i], l[i+1:]...)\nt.noteAll(l)",
	"var s shape\nif ? {\ns = cents(id($))\n} else if ? {\ns = &item{n: $}\n}\nif s != nil {\nt.note(s.size($) + s.size(1))\n}\nt.noteShape(s)",
	"c := crate{item: item{n: $}}\nfor _, s := range []shape{&c, trio{$, 2}, framed{&c.item}} {\nt.note(s.size($))\nt.noteShape(s)\n}\nt.note(c.n)",
	"s := t.p.shapes[uint(id($))%4]\nif ? {\ns = trio{1, $}\n}\nt.noteShape(s)\nif a, ok := s.(trio); ok {\nt.note(a.size($))\n}",
}

func (g *generator) idiom() {
	text := g.one(idioms...)
	for g.smooth && strings.Contains(text, "append") {
		text = g.one(idioms...)
	}
	g.line("{\n%s\n}", g.fill(text, "int", 1))
}
