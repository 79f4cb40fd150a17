package emitgo

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/translate/intrinsic"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

func fill(format string, texts []string) string {
	args := make([]any, len(texts))
	for i, text := range texts {
		args[i] = text
	}
	return fmt.Sprintf(format, args...)
}

// operations has the Go of each, given its operands.
var operations = map[ir.Op]string{
	ir.Neg: "(-%s)", ir.Add: "(%s + %s)", ir.Sub: "(%s - %s)", ir.Mul: "(%s * %s)", ir.Div: "(%s / %s)", ir.Rem: "(%s %% %s)",
	ir.UDiv: "int64(uint64(%s) / uint64(%s))", ir.URem: "int64(uint64(%s) %% uint64(%s))",
	ir.Min: "tiragePortable.Least(%s, %s)", ir.Max: "tiragePortable.Greatest(%s, %s)",
	ir.And: "(%s & %s)", ir.Or: "(%s | %s)", ir.Xor: "(%s ^ %s)", ir.Not: "(!%s)",
	ir.Shl: "(%s << (%s & 63))", ir.Shr: "(%s >> (%s & 63))", ir.UShr: "int64(uint64(%s) >> (%s & 63))",
	ir.Equal: "(%s == %s)", ir.Less: "(%s < %s)", ir.LessEqual: "(%s <= %s)", ir.ULess: "(uint64(%s) < uint64(%s))",
	ir.Select: "tiragePortable.Select(%s, %s, %s)", ir.ToReal: "float64(%s)", ir.UToReal: "float64(uint64(%s))", ir.ToInt: "tiragePortable.ToInt(%s)",
	ir.Bits: "int64(tirageMath.Float64bits(%s))", ir.FromBits: "tirageMath.Float64frombits(uint64(%s))",
}

func (p *printer) exprs(list []*ir.Expr) (texts []string) {
	for _, e := range list {
		texts = append(texts, p.expr(e))
	}
	return texts
}

func (p *printer) expr(e *ir.Expr) string {
	switch e.Op {
	case ir.Const:
		return constant(e)
	case ir.Read:
		return p.place(e.Var, append(slices.Clip(e.Args), nil)[0])
	}
	args := p.exprs(e.Args)
	switch {
	case e.Op == ir.Call:
		in := intrinsic.Of(e.Function)
		if in.Go == "" {
			return p.function(in) + "(" + strings.Join(args, ", ") + ")"
		}
		return fill(in.Go, args)
	case e.Op == ir.Wrap:
		return fmt.Sprintf("((%s - %d) & %d + %[2]d)", args[0], e.Bounds.Low, e.Bounds.High-e.Bounds.Low)
	case e.Type == ir.Bool && e.Op == ir.And:
		return fill("(%s && %s)", args)
	case e.Type == ir.Bool && e.Op == ir.Or:
		return fill("(%s || %s)", args)
	case e.Type == ir.Real && (e.Op == ir.Mul || e.Op == ir.Div):
		return "float64" + fill(operations[e.Op], args) // or Go may fuse it with a sum
	}
	return fill(operations[e.Op], args)
}

func (p *printer) place(v *ir.Var, index *ir.Expr) string {
	if index == nil {
		return p.name(v)
	}
	return p.name(v) + "[" + p.expr(index) + "]"
}

// constant hides a number from Go's rules for constants, which are exact, and refuse even code that never runs.
func constant(e *ir.Expr) string {
	switch x := e.Real; {
	case e.Type == ir.Bool:
		return fmt.Sprint(e.Int == 1)
	case e.Type == ir.Int:
		return fmt.Sprintf("tiragePortable.Int(%d)", e.Int)
	case x-x != 0 || x == 0 && math.Signbit(x):
		return fmt.Sprintf("tirageMath.Float64frombits(%#x)", math.Float64bits(x))
	}
	return fmt.Sprintf("tiragePortable.Real(%v)", e.Real)
}
