package gomodels

import (
	"fmt"
	"slices"
	"strings"
)

// find picks a variable of one of some kinds, or nil.
func (g *generator) find(kinds ...string) *variable {
	for _, i := range g.Perm(len(g.variables)) {
		if v := g.variables[i]; slices.Contains(kinds, v.kind) {
			return &v
		}
	}
	return nil
}

// index is seldom out of range.
func (g *generator) index(length string) string {
	var n *variable
	if g.IntN(4) > 0 {
		n = g.find(integers...)
	}
	switch {
	case n == nil:
		return g.one("0", "1%"+length, "t.p.N%"+length, "t.s.B.Int(0, "+length+"-1)")
	case g.IntN(60) == 0 && !g.smooth:
		return fmt.Sprintf("int(%s)&3", n.name)
	case g.IntN(2) == 0:
		return fmt.Sprintf("min(max(int(%s), 0), %s-1)", n.name, length)
	}
	return fmt.Sprintf("int(uint(%s)%%uint(%s))", n.name, length)
}

// place is a variable or a part of one, or empty if there is none of this kind.
func (g *generator) place(kind string, toAssign bool) string {
	v := g.find(kind, kind, "[3]"+kind, "[20]"+kind, "[]"+kind, "*"+kind)
	if field, ok := map[string]string{"int": ".n", "float64": ".x", "bool": ".on", "int16": ".pair[" + g.index("2") + "]"}[kind]; ok && g.IntN(4) == 0 {
		if it := g.place("item", toAssign); it != "" {
			return it + field
		}
	}
	switch {
	case v == nil || toAssign && v.fixed:
		return g.placeInPlaceOfFixed(kind)
	case v.kind[0] == '*':
		return "(*" + v.name + ")"
	case v.kind[0] == '[':
		return fmt.Sprintf("%s[%s]", v.name, g.index("len("+v.name+")"))
	}
	return v.name
}

func (g *generator) placeInPlaceOfFixed(kind string) string {
	for _, v := range g.variables {
		if v.kind == kind && !v.fixed {
			return v.name
		}
	}
	return ""
}

func (g *generator) expr(kind string, depth int) string {
	if depth <= 0 || g.IntN(6) == 0 {
		if p := g.place(kind, false); p != "" && g.IntN(4) > 0 {
			return p
		}
		return g.leaf(kind)
	}
	for _, h := range g.helpers {
		if h.gives == kind && g.IntN(5) == 0 && g.budget > 0 {
			g.budget -= 2
			return fmt.Sprintf("%s(t, %s)", h.name, g.expr(h.takes, depth-1))
		}
	}
	forms := map[string][]string{
		"item":  {"pick(?, $, $)", "id(item{n: int(@), x: #, on: ?})"},
		"error": {"check(?)", "pick[error](?, $, $)"},
		"bool":  {"(§ != nil)", "($ && $)", "($ || $)", "!$", "($ == $)", "(# < #)", "(# >= #)", "(# != #)", "(~ < ~)", "(~ <= ~)", "(~ == ~)", "(~ > ~)", "(~ < ~)"},
		"float64": {
			"($ + $)", "($ - $)", "($ * $)", "($*$ + $)", "($ / id($))", "(-id($))", "min($, $)", "max($, $)", "max($, 0)", "min(1, $)", "float64(id(@))",
			"pick(?, $, $)", "math.Floor($)", "math.Sqrt($)", "math.Abs($)", "math.Exp($)", "math.Round($)", "math.Atan2($, -1)", "float64(level($).flip())",
		},
	}[kind]
	if kind == "float64" && g.single {
		forms = []string{
			"bounded($ + $)", "bounded($ - $)", "bounded($ * $)", "(-id($))", "min($, $)", "max($, $)", "max($, 0)", "float64(int8(id(@)))",
			"pick(?, $, $)", "math.Floor($ / 2)", "math.Abs($)", "math.Copysign($, $)", "float64(level($).flip())",
		}
	}
	if kind == "float64" && g.smooth {
		forms = smoothForms
	}
	if forms == nil {
		forms = []string{
			"(id($) + $)", "(id($) - $)", "(id($) * $)", "(id($) / ($ | 1))", "(id($) % ($ | 1))", "($ / 3)", "($ % 5)", "($ & $)", "($ | $)", "($ ^ $)", "($ &^ $)",
			"(id($) << (uint8(id(@)) % 70))", "(id($) >> (uint8(id(@)) % 70))", "(id($) << 3)", "($ >> 2)", "(-id($))", "(^id($))", "min($, $)", "max($, $)",
			"pick(?, $, $)", kind + "(id(@))", kind + "(id(@))", kind + "(int(bounded(#)))",
		}
		if g.IntN(150) == 0 && !g.smooth {
			forms = []string{"(id($) / id($))", "(id($) >> id(@))"}
		} else if it := g.place("item", true); it != "" && kind == "int" && g.IntN(4) == 0 {
			return it + ".bump(" + g.expr(kind, depth-1) + ")"
		}
	}
	return g.fill(g.one(forms...), kind, depth-1)
}

// fill writes operands into a form: $ is one of the given kind, @ one of any integer type, ~ two of the same, # a real, ? a bool and § an error.
func (g *generator) fill(form, kind string, depth int) string {
	var text strings.Builder
	compared := g.one(integers...)
	for _, r := range form {
		if operand, ok := map[rune]string{'$': kind, '@': g.one(integers...), '#': "float64", '?': "bool", '~': compared, '§': "error"}[r]; r == '#' && g.smooth && kind != "item" {
			text.WriteString(g.one("t.s.A.Uniform()", "t.normal()"))
		} else if ok {
			text.WriteString(g.expr(operand, depth))
		} else {
			text.WriteRune(r)
		}
	}
	return text.String()
}

func (g *generator) leaf(kind string) string {
	it, row := "t.p.items["+g.index("4")+"]", "t.p.rows["+g.index("4")+"]"
	switch kind {
	case "item":
		return it
	case "bool":
		chance := "t.p.X"
		if g.smooth {
			chance = "0.75"
		}
		return g.one("t.p.On", "(t.s.B.Uniform() < "+chance+")", "(t.s.A.Uniform() < 0.3)", "(t.s.A.Uniform() < 0.9)", it+".on", `(t.p.Kind == "c")`)
	case "error":
		return g.one("check(false)", "check(t.s.A.Int(0, 1) == 0)", "check(t.p.On)", "id[error](nil)")
	case "float64":
		if g.smooth {
			return g.smoothLeaf()
		} else if g.single || g.IntN(4) == 0 {
			return g.one("t.p.zero", "t.p.zeros["+g.index("3")+"]", "id(0.0)", "float64(-1)", "float64(t.s.A.Int(-3, 3))", it+".x")
		}
		return g.one("float64(2.5)", "id(0.0)", "float64(-1)", "t.p.X", "t.s.A.Uniform()", "t.s.B.Uniform()", "t.normal()", it+".x", "weights["+g.index("3")+"]")
	}
	wide := g.one("t.s.A.Int(t.p.N, -t.p.Big)", "draw.Int(t.s.B, 1, 6)", "draw.Int(t.s.A, -t.p.Big*t.p.Big, t.p.Big)")
	if g.single { // these give other numbers there
		wide = "t.s.A.Uint64()"
	}
	return fmt.Sprintf("%s(%s)", kind, g.one("0", "1", "7", "100", "id(-1)", "id(math.MinInt32)", "id(math.MinInt64)", "t.p.N", "t.p.Big",
		"t.s.A.Int(0, 5)", "t.s.B.Int(-200, 200)", wide, "t.s.A.Uint32()", it+".n", "id(table["+g.index("5")+"])", row+"[0]", "len("+row+")"))
}
