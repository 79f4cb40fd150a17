package adjoint

import (
	"github.com/tirage-sim/tirage/internal/translate/intrinsic"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// chain shares the derivative by an active expression among the variables in it. No term reads an adjoint, only copies of them.
func (d *differentiator) chain(e, by *ir.Expr) (terms []term) {
	if e.Op == ir.Read {
		return []term{{e, by}}
	}
	if by.Scalar() == nil {
		by = d.keep("by", by)
	}
	for i, arg := range e.Args {
		if isCarrier(e, i) && d.isActive(arg) {
			terms = append(terms, d.chain(arg, d.share(e, i, by))...)
		}
	}
	return terms
}

func isCarrier(e *ir.Expr, i int) bool {
	return !(e.Op == ir.Select && i == 0 || e.Function == intrinsic.Along && i == 2)
}

// share is the derivative by one operand, given that by the result.
func (d *differentiator) share(e *ir.Expr, i int, by *ir.Expr) *ir.Expr {
	arg := func(i int) *ir.Expr { return d.need(d.valueOf[e.Args[i]]) }
	onlyIf := func(condition *ir.Expr, holds bool) *ir.Expr {
		if holds {
			return ir.New(ir.Select, condition, by, ir.RealConst(0))
		}
		return ir.New(ir.Select, condition, ir.RealConst(0), by)
	}
	switch {
	case e.Op == ir.Neg, e.Op == ir.Sub && i == 1:
		return ir.New(ir.Neg, by)
	case e.Op == ir.Mul, e.Function == intrinsic.FMA && i < 2:
		return mul(by, arg(1-i))
	case e.Op == ir.Div && e.Args[1].Op == ir.Const:
		return mul(by, ir.RealConst(1/e.Args[1].Real))
	case e.Op == ir.Div && i == 0:
		return times(by, d.inverse(e.Args[1]))
	case e.Op == ir.Div:
		inverse := d.inverse(e.Args[1])
		return times(by, ir.New(ir.Neg, mul(mul(arg(0), inverse), inverse)))
	case e.Op == ir.Select:
		return onlyIf(arg(0), i == 1)
	case e.Op == ir.Min || e.Op == ir.Max:
		// A tie goes to the first operand that is active, so that a parameter at its bound can still move the result.
		winner := 0
		if !d.isActive(e.Args[0]) {
			winner = 1
		}
		if e.Op == ir.Min {
			return onlyIf(atMost(arg(winner), arg(1-winner)), i == winner)
		}
		return onlyIf(atMost(arg(1-winner), arg(winner)), i == winner)
	case e.Function == intrinsic.Along && i == 1:
		return times(by, arg(2))
	}
	return by
}

// times gives 0 for a value that the output does not depend on, even if its slope is infinite.
func times(by, slope *ir.Expr) *ir.Expr {
	return ir.New(ir.Select, ir.New(ir.Equal, by, ir.RealConst(0)), ir.RealConst(0), mul(by, slope))
}

// inverse serves both operands of a division with one more.
func (d *differentiator) inverse(divisor *ir.Expr) *ir.Expr {
	v := d.valueOf[divisor]
	if v.inverse == nil {
		one := &value{operation: ir.RealConst(1)}
		v.inverse = &value{name: "inverse", values: ir.Full, operation: &ir.Expr{Op: ir.Div}, operands: []*value{one, v}}
	}
	return d.need(v.inverse)
}
