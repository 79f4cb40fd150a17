package ir

import "math"

// IntConst is a constant Int.
func IntConst[T int | int64](x T) *Expr {
	return &Expr{Op: Const, Type: Int, Int: int64(x), Range: Range{int64(x), int64(x)}}
}

// RealConst is a constant Real.
func RealConst(x float64) *Expr { return &Expr{Op: Const, Type: Real, Real: x} }

// BoolConst is a constant Bool.
func BoolConst(x bool) *Expr {
	if x {
		return &Expr{Op: Const, Type: Bool, Int: 1, Range: Range{1, 1}}
	}
	return Zero(Bool)
}

// Zero is the zero of a type.
func Zero(t Type) *Expr { return &Expr{Op: Const, Type: t} }

// Is reports whether an Int or a Bool is the constant x.
func (e *Expr) Is(x int64) bool { return e.Op == Const && e.Type != Real && e.Int == x }

// Get reads a variable that is no array.
func Get(v *Var) *Expr { return &Expr{Op: Read, Type: v.Type, Var: v, Range: Full} }

// At reads an element of an array.
func At(v *Var, index *Expr) *Expr {
	return fold(&Expr{Op: Read, Type: v.Type, Var: v, Args: []*Expr{index}, Range: Full})
}

// Set assigns a variable that is no array.
func Set(v *Var, value *Expr) *Stmt { return &Stmt{Kind: Assign, Var: v, Value: value} }

// Scalar returns the variable if the expression only reads one that is no array.
func (e *Expr) Scalar() *Var {
	if e.Op == Read && len(e.Args) == 0 {
		return e.Var
	}
	return nil
}

// New applies an operation.
func New(op Op, args ...*Expr) *Expr {
	e := &Expr{Op: op, Type: args[len(args)-1].Type, Args: args, Range: Full}
	switch op {
	case Equal, Less, LessEqual, ULess:
		e.Type = Bool
	case ToReal, UToReal, FromBits:
		e.Type = Real
	case ToInt, Bits:
		e.Type = Int
	}
	return fold(e)
}

// Wrapped cuts an Int down to the type that has these bounds.
func Wrapped(x *Expr, bounds Range) *Expr {
	return fold(&Expr{Op: Wrap, Type: Int, Args: []*Expr{x}, Bounds: bounds, Range: Full})
}

// Apply calls a function.
func Apply(f *Function, args ...*Expr) *Expr {
	if f.Counts {
		return &Expr{Op: Call, Type: Int, Args: args, Function: f, Range: Full}
	}
	return fold(&Expr{Op: Call, Type: Real, Args: args, Function: f})
}

func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
