package ir

import (
	"math"
	"slices"
)

// fold simplifies an expression whose operands are simple already. It does no
// arithmetic on reals, which the device may do in another precision.
func fold(e *Expr) *Expr {
	if len(e.Args) == 0 {
		return e
	}
	a, b := e.Args[0], e.Args[len(e.Args)-1]
	if e.Op == Read {
		if a.Op == Const && uint64(a.Int) < uint64(len(e.Var.Values)) {
			return e.Var.Values[a.Int]
		}
		return e
	}
	if !slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Op != Const }) {
		if known := evaluate(e, a, b); known != nil {
			return known
		}
	}
	switch {
	case e.Op == Select && a.Op == Const:
		return e.Args[2-a.Int]
	case e.Op == Select && e.Args[1].Same(b):
		return b
	case e.Op == Not && a.Op == Not:
		return a.Args[0]
	case e.Op == Not && a.Op == Less && a.Args[0].Type == Int:
		return New(LessEqual, a.Args[1], a.Args[0])
	case e.Op == Not && a.Op == LessEqual && a.Args[0].Type == Int:
		return New(Less, a.Args[1], a.Args[0])
	case e.Op == Equal && a.Op == Select && a.Type == Int && a.Args[1].Op == Const && b.Op == Const:
		// A choice is compared with the name of one of its values.
		rest := New(Equal, a.Args[2], b)
		if a.Args[1].Int == b.Int {
			return New(Or, a.Args[0], rest)
		}
		return New(And, New(Not, a.Args[0]), rest)
	case len(e.Args) != 2 || a.Type == Real:
		return e
	}
	if simple := foldIdentity(e.Op, a, b); simple != nil {
		return simple
	}
	if e.Op == Add || e.Op == Mul || e.Op == And || e.Op == Or || e.Op == Xor {
		if simple := foldIdentity(e.Op, b, a); simple != nil {
			return simple
		}
	}
	return e
}

// foldIdentity is what a op b comes to if b alone decides that, or else nil.
func foldIdentity(op Op, a, b *Expr) *Expr {
	switch {
	case b.Is(0) && slices.Contains([]Op{Add, Sub, Or, Xor, Shl, Shr, UShr}, op),
		b.Is(1) && (op == Mul || op == Div || op == And && a.Type == Bool):
		return a
	case b.Is(0) && (op == Mul || op == And), b.Is(1) && op == Or && a.Type == Bool:
		return b
	}
	return nil
}

// evaluate computes an operation on constants, or returns nil.
func evaluate(e, a, b *Expr) *Expr {
	if a.Type == Real {
		switch e.Op {
		case Neg:
			return RealConst(-a.Real)
		case Call:
			if e.Function.Exact != nil {
				return RealConst(e.Function.Exact(a.Real))
			}
		case Equal, Less, LessEqual:
			return BoolConst(e.Op != Less && a.Real == b.Real || e.Op != Equal && a.Real < b.Real)
		}
		return nil
	}
	x, y := a.Int, b.Int
	switch e.Op {
	case Neg:
		x = -x
	case Add:
		x += y
	case Sub:
		x -= y
	case Mul:
		x *= y
	case Min:
		x = min(x, y)
	case Max:
		x = max(x, y)
	case And:
		x &= y
	case Or:
		x |= y
	case Xor:
		x ^= y
	case Not:
		return BoolConst(x == 0)
	case Shl:
		x <<= y & 63
	case Shr:
		x >>= y & 63
	case Wrap:
		x = (x-e.Bounds.Low)&(e.Bounds.High-e.Bounds.Low) + e.Bounds.Low
	case Equal:
		return BoolConst(x == y)
	case Less:
		return BoolConst(x < y)
	case LessEqual:
		return BoolConst(x <= y)
	case ULess:
		return BoolConst(uint64(x) < uint64(y))
	case FromBits:
		return RealConst(math.Float64frombits(uint64(x)))
	case ToReal:
		return RealConst(float64(x))
	default:
		return nil
	}
	if e.Type == Bool {
		return BoolConst(x != 0)
	}
	return IntConst(x)
}
