package analyse

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

var (
	never  = ir.Range{}
	always = ir.Range{Low: 1, High: 1}
	either = ir.Range{High: 1}
)

// rangeOf bounds an operation on integers or bools, given the ranges of its operands.
func rangeOf(e *ir.Expr, args []ir.Range) ir.Range {
	a, b := args[0], args[len(args)-1]
	if e.Args[len(args)-1].Type == ir.Real {
		if e.Type == ir.Bool {
			return either
		} else if e.Op == ir.Call {
			return ir.Counts
		}
		return ir.Full
	}
	switch op := signed(e.Op, a, b); op {
	case ir.Neg:
		return corners(never, a, (*big.Int).Sub)
	case ir.Add:
		return corners(a, b, (*big.Int).Add)
	case ir.Sub:
		return corners(a, b, (*big.Int).Sub)
	case ir.Mul:
		return corners(a, b, (*big.Int).Mul)
	case ir.Div:
		return corners(a, b.Meet(ir.Range{Low: 1, High: math.MaxInt64}), (*big.Int).Quo).
			Union(corners(a, b.Meet(ir.Range{Low: math.MinInt64, High: -1}), (*big.Int).Quo))
	case ir.Rem:
		most := max(b.High, 1) - 1
		most = max(most, -(b.Low + 1))
		return a.Union(never).Meet(ir.Range{Low: -most, High: most})
	case ir.URem:
		if b.Low >= 0 {
			return ir.Range{High: max(b.High-1, 0)}
		}
	case ir.Shl:
		return corners(a, b.Meet(ir.Range{High: 63}), func(z, x, n *big.Int) *big.Int { return z.Lsh(x, uint(n.Int64())) })
	case ir.Shr:
		return corners(a, b.Meet(ir.Range{High: 63}), func(z, x, n *big.Int) *big.Int { return z.Rsh(x, uint(n.Int64())) })
	case ir.UShr:
		if b.Low > 0 {
			return ir.Range{High: int64(uint64(math.MaxUint64) >> b.Low)}
		}
	case ir.Min:
		return ir.Range{Low: min(a.Low, b.Low), High: min(a.High, b.High)}
	case ir.Max:
		return ir.Range{Low: max(a.Low, b.Low), High: max(a.High, b.High)}
	case ir.And, ir.Or, ir.Xor:
		return bitwise(e, a, b)
	case ir.Not:
		return ir.Range{Low: 1 - a.High, High: 1 - a.Low}
	case ir.Wrap:
		if a.Within(e.Bounds) {
			return a
		}
		return e.Bounds
	case ir.Equal:
		return verdict(a == b && a.Low == a.High, a.Meet(b).IsEmpty())
	case ir.Less:
		return verdict(a.High < b.Low, a.Low >= b.High)
	case ir.LessEqual:
		return verdict(a.High <= b.Low, a.Low > b.High)
	case ir.ULess:
		return either
	case ir.Select:
		return choice(a, args[1], b)
	}
	return ir.Full
}

// signed returns the signed form of an operation, if no operand is negative.
func signed(op ir.Op, a, b ir.Range) ir.Op {
	if plain, ok := signedForms[op]; ok && a.Low >= 0 && b.Low >= 0 {
		return plain
	}
	return op
}

var signedForms = map[ir.Op]ir.Op{ir.UDiv: ir.Div, ir.URem: ir.Rem, ir.UShr: ir.Shr, ir.ULess: ir.Less, ir.UToReal: ir.ToReal}

// corners bounds an operation that is monotone in each operand. If it may overflow, the range is Full.
func corners(a, b ir.Range, op func(z, x, y *big.Int) *big.Int) ir.Range {
	r := ir.Empty
	for i := 0; i < 4 && !a.IsEmpty() && !b.IsEmpty(); i++ {
		z := op(new(big.Int), big.NewInt([]int64{a.Low, a.High}[i/2]), big.NewInt([]int64{b.Low, b.High}[i%2]))
		if !z.IsInt64() {
			return ir.Full
		}
		r = r.Union(ir.Range{Low: z.Int64(), High: z.Int64()})
	}
	return r
}

func bitwise(e *ir.Expr, a, b ir.Range) ir.Range {
	both := a.Union(b)
	ones := int64(1)<<bits.Len64(uint64(max(both.High, ^both.Low))) - 1
	switch {
	case e.Type == ir.Bool && e.Op == ir.And:
		return ir.Range{Low: a.Low & b.Low, High: a.High & b.High}
	case e.Type == ir.Bool:
		return ir.Range{Low: a.Low | b.Low, High: a.High | b.High}
	case e.Op == ir.And && both.Low >= 0:
		return ir.Range{High: min(a.High, b.High)}
	case e.Op == ir.And && a.Low >= 0:
		return ir.Range{High: a.High}
	case e.Op == ir.And && b.Low >= 0:
		return ir.Range{High: b.High}
	case both.Low >= 0:
		return ir.Range{High: ones}
	}
	return ir.Range{Low: ^ones, High: ones}
}

func verdict(surely, surelyNot bool) ir.Range {
	switch {
	case surely:
		return always
	case surelyNot:
		return never
	}
	return either
}

func choice(condition, yes, no ir.Range) ir.Range {
	switch condition {
	case always:
		return yes
	case never:
		return no
	}
	return yes.Union(no)
}

// widen jumps ahead of a range that keeps growing, first to what 32 bits hold.
func widen(old, now ir.Range) ir.Range {
	for _, step := range []ir.Range{{Low: 0, High: math.MaxInt32 - 1}, ir.Int32, ir.Full} {
		if now.Low < old.Low && step.Low <= now.Low {
			now.Low, old.Low = step.Low, math.MinInt64
		}
		if now.High > old.High && step.High >= now.High {
			now.High, old.High = step.High, math.MaxInt64
		}
	}
	return now
}
