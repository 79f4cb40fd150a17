package emit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/translate/intrinsic"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

func (p *printer) variable(v *ir.Var) code {
	return code{text: p.name(v), binds: tight, kind: kindOf(v.Type, v.Range), varying: p.lanes && v.Varying}
}

func (p *printer) expr(e *ir.Expr) code {
	if e.Op == ir.Const {
		return constant(e)
	}
	// An operation on integers is done in 32 bits if those hold its operands and its result.
	result := code{kind: kindOf(e.Type, e.Range), varying: p.lanes && e.Varying()}
	width := narrow
	if result.kind == wide || slices.ContainsFunc(e.Args, func(arg *ir.Expr) bool { return kindOf(arg.Type, arg.Range) == wide }) || mayTrap(e) {
		width = wide
	}
	args := make([]code, len(e.Args))
	for i, arg := range e.Args {
		args[i] = p.expr(arg)
		if arg.Type == ir.Int && e.Op != ir.Read {
			args[i] = args[i].to(width)
		}
	}
	if e.Op == ir.Read {
		return p.read(e.Var, args)
	}
	if e.Type == ir.Int {
		result.kind = width
	}
	a, b := args[0], args[len(args)-1]
	switch e.Op {
	case ir.Call:
		return p.callTwin(intrinsic.Of(e.Function), result, args)
	case ir.Not:
		if inner := e.Args[0]; inner.Op == ir.Equal && strings.Count(a.text, " == ") == 1 {
			a.text = strings.Replace(a.text, " == ", " != ", 1)
			return a
		}
	case ir.Select:
		if a.varying {
			return p.call(result, choosers[result.kind], a, args[1].like(result), b.like(result))
		}
		return result.with(loose, "$ ? $ : $", a.at(sum), args[1].like(result).at(sum), b.like(result).at(sum))
	case ir.Equal, ir.Less, ir.LessEqual, ir.ULess:
		return compare(e.Op, result, a, b)
	case ir.ToReal:
		if a.varying {
			return result.with(tight, "to_real($)", a.text)
		}
		return result.with(prefixed, "(scalar)$", a.at(prefixed))
	case ir.UToReal:
		return p.call(result, "go_unsigned_to_real", a.to(wide))
	case ir.FromBits:
		return p.call(result, "go_from_bits", a.to(wide))
	case ir.ToInt, ir.Bits:
		result.kind = wide
		return p.call(result, map[ir.Op]string{ir.ToInt: "go_truncate", ir.Bits: "go_bits"}[e.Op], a)
	}
	switch e.Type {
	case ir.Bool:
		return logic(e.Op, result, a, b)
	case ir.Int:
		return p.integer(e, result, a, b)
	}
	return p.real(e, result, a, b)
}

// callTwin keeps the idle lanes from holding up a function that loops. One that takes no mask takes 0.5 for any argument.
func (p *printer) callTwin(in *intrinsic.Intrinsic, result code, args []code) code {
	p.includes[in.File] = true
	if in.File == intrinsic.Generated {
		active := code{text: "ALL_LANES"}
		if result.varying {
			active.text = p.allOrMask()
		}
		return p.call(result, in.C, slices.Insert(args, 0, active)...)
	}
	for i, arg := range args {
		if in.Loops && arg.varying && p.mask() != "" {
			args[i] = arg.with(tight, "choose($, $, 0.5)", p.mask(), arg.text)
		}
	}
	return p.call(result, in.C, args...)
}

// call calls a function of lane types, and takes one lane of its result if all are the same.
func (p *printer) call(result code, name string, args ...code) code {
	var texts []string
	for _, arg := range args {
		texts = append(texts, arg.text)
	}
	c := result.with(tight, "$($)", name, strings.Join(texts, ", "))
	if p.lanes && !result.varying {
		c.text += ".s0"
	}
	return c
}

var operators = map[ir.Op]struct {
	text  string
	binds int
}{
	ir.Add: {"+", sum}, ir.Sub: {"-", sum}, ir.Mul: {"*", product}, ir.Div: {"/", product}, ir.Rem: {"%", product},
	ir.And: {"&", loose}, ir.Or: {"|", loose}, ir.Xor: {"^", loose}, ir.Shl: {"<<", loose}, ir.Shr: {">>", loose},
	ir.Equal: {"==", loose}, ir.Less: {"<", loose}, ir.LessEqual: {"<=", loose}, ir.ULess: {"<", loose},
}

func infix(op ir.Op, result, a, b code) code {
	if op == ir.Neg {
		return result.with(prefixed, "-$", a.at(tight))
	}
	o := operators[op]
	return result.with(o.binds, "$ $ $", a.at(max(o.binds, sum)), o.text, b.at(o.binds+1))
}

func compare(op ir.Op, result, a, b code) code {
	if op == ir.ULess {
		a, b = unsigned(a), unsigned(b)
	} else if a.kind == truth {
		a, b = a.like(result), b.like(result)
	}
	c := infix(op, result, a, b)
	if result.varying && (a.kind == real || a.kind == wide) {
		return result.with(tight, "to_mask($)", c.text)
	}
	return c
}

func unsigned(c code) code {
	switch {
	case !c.varying:
		return c.with(prefixed, "(u$)$", c.typeName(), c.at(prefixed))
	case c.kind == narrow:
		return c.with(tight, "as_word($)", c.text)
	}
	return c.with(tight, "to_long_word($)", c.text)
}

func logic(op ir.Op, result, a, b code) code {
	switch {
	case op == ir.Not && result.varying:
		return result.with(prefixed, "~$", a.at(prefixed))
	case op == ir.Not:
		return result.with(prefixed, "!$", a.at(prefixed))
	case result.varying:
		return infix(op, result, a.like(result), b.like(result))
	}
	return result.with(loose, "$ $$ $", a.at(sum), operators[op].text, operators[op].text, b.at(sum))
}

func (p *printer) real(e *ir.Expr, result, a, b code) code {
	if e.Op != ir.Min && e.Op != ir.Max {
		return infix(e.Op, result, a, b)
	}
	name, bound := map[ir.Op]string{ir.Min: "min", ir.Max: "max"}[e.Op], e.Args[1]
	if e.Args[0].Op == ir.Const {
		a, b, bound = b, a, e.Args[0]
	}
	switch {
	case bound.Op == ir.Const && math.Abs(bound.Real) > 0:
		return p.call(result, "real_"+name, a, b)
	case bound.Op == ir.Const && e.Op == ir.Max && math.Float64bits(bound.Real) == 0:
		return p.call(result, "go_at_least_zero", a)
	}
	return p.call(result, "go_"+name, a, b)
}

// mayTrap reports whether a division in 32 bits could be that of the least integer by -1.
func mayTrap(e *ir.Expr) bool {
	return e.Type == ir.Int && (e.Op == ir.Div || e.Op == ir.Rem) && e.Args[0].Range.Has(math.MinInt32) && e.Args[1].Range.Has(-1) ||
		(e.Op == ir.Shl || e.Op == ir.Shr) && e.Args[1].Range.High > 31 || e.Op == ir.UDiv || e.Op == ir.URem || e.Op == ir.UShr
}

var integerFunctions = map[ir.Op]string{
	ir.Neg: "go_negate", ir.Add: "go_add", ir.Sub: "go_subtract", ir.Mul: "go_multiply", ir.Div: "go_quotient", ir.Rem: "go_remainder",
	ir.UDiv: "go_unsigned_quotient", ir.URem: "go_unsigned_remainder", ir.UShr: "go_unsigned_shift",
}

func (p *printer) integer(e *ir.Expr, result, a, b code) code {
	switch e.Op {
	case ir.Min:
		return result.with(tight, "min($, $)", a.like(result).text, b.like(result).text)
	case ir.Max:
		return result.with(tight, "max($, $)", a.like(result).text, b.like(result).text)
	case ir.Shl, ir.Shr:
		a = a.like(result)
	case ir.Wrap:
		return wrapped(a, e.Bounds)
	case ir.Neg, ir.Add, ir.Sub, ir.Mul:
		if e.Range != ir.Full { // it cannot overflow, which C would not allow
			break
		} else if e.Op == ir.Neg {
			return p.call(result, integerFunctions[e.Op], a)
		} else if !result.varying && p.lanes {
			return result.with(prefixed, "(long)($)", infix(e.Op, result, unsigned(a), unsigned(b)).text)
		}
		fallthrough
	case ir.UDiv, ir.URem, ir.UShr:
		return p.call(result, integerFunctions[e.Op], a, b)
	case ir.Div, ir.Rem:
		// An idle lane's divisor may be anything, so the functions take 0 and -1 apart.
		if divisor := e.Args[1]; result.varying && divisor.Op != ir.Const && result.kind == narrow {
			return p.call(result, integerFunctions[e.Op]+"_narrow", a, b)
		} else if b.varying || divisor.Range.Has(-1) && (result.kind == wide || result.varying) || divisor.Is(0) {
			result.kind = wide
			return p.call(result, integerFunctions[e.Op], a.to(wide), b.to(wide))
		}
	}
	return infix(e.Op, result, a, b)
}

func wrapped(x code, bounds ir.Range) code {
	if bounds == ir.Int32 {
		return x.to(narrow)
	}
	x = x.to(kindOf(ir.Int, bounds))
	ones := constant(ir.IntConst(bounds.High - bounds.Low)).to(x.kind)
	x = infix(ir.And, x, x, ones)
	if bounds.Low == 0 {
		return x
	}
	return x.with(sum, "($ ^ $) - $", x.at(sum), fmt.Sprint(-bounds.Low), fmt.Sprint(-bounds.Low))
}

// read reads a variable, or its element.
func (p *printer) read(v *ir.Var, index []code) code {
	c := p.variable(v)
	if len(index) == 0 {
		if v.Class == ir.Input && c.kind == wide {
			return c.with(tight, "go_long_at($.words, 0)", c.text)
		}
		return c
	}
	i := index[0].to(narrow)
	if !i.varying {
		switch {
		case v.Class != ir.Input || c.kind == real:
			return c.with(tight, "$[$]", c.text, i.text)
		case c.kind == wide:
			return c.with(tight, "go_long_at($.words, $)", c.text, i.text)
		}
		return c.with(prefixed, "($)$.words[$]", c.typeName(), c.text, i.text)
	}
	array := c
	c.varying = true
	at, kind := p.harmless(i), laneTypes[c.kind]
	if c.kind == truth {
		kind = laneTypes[narrow]
	}
	switch {
	case array.varying:
		return c.with(tight, "go_own_$($, $, $)", kind, c.text, fmt.Sprint(v.Length), at)
	case v.Class == ir.Local:
		c = c.with(tight, "go_private_$($, $)", kind, c.text, at)
	case v.Class == ir.Constant:
		c = c.with(tight, "go_constant_$($, $)", kind, c.text, at)
	case c.kind == real:
		c = c.with(tight, "go_input_real($, $)", c.text, at)
	default:
		c = c.with(tight, "go_input_$($.words, $)", kind, c.text, at)
	}
	if c.kind == truth {
		return c.with(loose, "$ != 0", c.text)
	}
	return c
}

// harmless is an index that is 0 in the idle lanes.
func (p *printer) harmless(index code) string {
	if p.mask() == "" {
		return index.text
	}
	return fill("$ & $", index.at(sum), p.mask())
}
