package lower

import (
	"go/token"
	"go/types"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

func (l *lowerer) refuseStrings() {
	l.refuse("it works on a string; a replication can only compare strings with == and switch, so do the rest in Prepare")
}

func (l *lowerer) unary(op token.Token, v value) *ir.Expr {
	switch op {
	case token.SUB:
		return wrap(ir.New(ir.Neg, v.x), v.typ)
	case token.XOR:
		return wrap(ir.New(ir.Xor, v.x, ir.IntConst(-1)), v.typ)
	case token.NOT:
		return ir.New(ir.Not, v.x)
	case token.ARROW:
		l.refuseType(v.typ)
	}
	return v.x
}

var plainOps = map[token.Token]ir.Op{
	token.ADD: ir.Add, token.SUB: ir.Sub, token.MUL: ir.Mul, token.QUO: ir.Div, token.AND: ir.And, token.OR: ir.Or, token.XOR: ir.Xor,
}

func (l *lowerer) binary(op token.Token, a, b value) *ir.Expr {
	switch op {
	case token.EQL:
		return l.equal(a, b)
	case token.NEQ:
		return ir.New(ir.Not, l.equal(a, b))
	}
	if is(a.typ, types.IsString) {
		l.refuseStrings()
	}
	switch op {
	case token.LSS:
		return less(a.x, b.x, a.typ)
	case token.GTR:
		return less(b.x, a.x, a.typ)
	case token.LEQ, token.GEQ:
		if op == token.GEQ {
			a, b = b, a
		}
		if isUnsigned64(a.typ) {
			return ir.New(ir.Not, less(b.x, a.x, a.typ))
		}
		return ir.New(ir.LessEqual, a.x, b.x)
	case token.SHL, token.SHR:
		return l.shift(op, a, b)
	case token.AND_NOT:
		return ir.New(ir.And, a.x, ir.New(ir.Xor, b.x, ir.IntConst(-1)))
	case token.QUO, token.REM:
		if a.x.Type == ir.Int {
			return l.divide(op, a, l.named("divisor", b.x))
		}
		l.readSign(b.x)
	}
	return wrap(ir.New(plainOps[op], a.x, b.x), a.typ)
}

func less(a, b *ir.Expr, t types.Type) *ir.Expr {
	if isUnsigned64(t) {
		return ir.New(ir.ULess, a, b)
	}
	return ir.New(ir.Less, a, b)
}

func (l *lowerer) divide(op token.Token, a value, divisor *ir.Expr) *ir.Expr {
	l.require(ir.New(ir.Not, ir.New(ir.Equal, divisor, ir.IntConst(0))))
	quotient, remainder := ir.Div, ir.Rem
	if isUnsigned64(a.typ) {
		quotient, remainder = ir.UDiv, ir.URem
	}
	if op == token.REM {
		return ir.New(remainder, a.x, divisor)
	}
	return wrap(ir.New(quotient, a.x, divisor), a.typ)
}

// integer is a count, an index or a length. As a constant it may be written like a real.
func integer(v value) *ir.Expr {
	if v.x.Type == ir.Real && v.x.Op == ir.Const {
		return ir.IntConst(int64(min(v.x.Real, 1<<62)))
	}
	return v.x
}

func (l *lowerer) shift(op token.Token, a, b value) *ir.Expr {
	count := l.named("count", integer(b))
	if !is(b.typ, types.IsUnsigned) {
		l.require(ir.New(ir.LessEqual, ir.IntConst(0), count))
	}
	short := ir.New(ir.ULess, count, ir.IntConst(64))
	count = ir.New(ir.Select, short, count, ir.IntConst(63))
	switch {
	case op == token.SHL:
		return wrap(ir.New(ir.Select, short, ir.New(ir.Shl, a.x, count), ir.IntConst(0)), a.typ)
	case isUnsigned64(a.typ):
		return ir.New(ir.Select, short, ir.New(ir.UShr, a.x, count), ir.IntConst(0))
	}
	return ir.New(ir.Shr, a.x, count)
}

func (l *lowerer) equal(a, b value) *ir.Expr {
	const boxes = "it compares an interface with something other than nil; assert its type, and compare the values"
	if l.needsBox(a, b.typ) || l.needsBox(b, a.typ) {
		l.refuse(boxes)
	}
	switch {
	case a.x != nil && a.x.Op == ir.Const:
		return ir.New(ir.Equal, b.x, a.x)
	case a.x != nil:
		return ir.New(ir.Equal, a.x, b.x)
	case a.ref == nil:
		same := l.program.NewVar("same", ir.Bool, ir.Local)
		l.emit(ir.Set(same, ir.BoolConst(true)))
		l.compareParts(same, a.at, b.at)
		return ir.Get(same)
	}
	targets := slices.Concat(a.ref.targets, b.ref.targets)
	if slices.Contains(targets, l.foreign) {
		l.refuseType(l.foreign.typ)
	}
	if (types.IsInterface(a.typ) || types.IsInterface(b.typ)) && slices.ContainsFunc(targets, func(c *cell) bool { return c.stream != nil }) {
		l.refuse("it compares an interface that holds a stream; use a *rngapi.Stream")
	}
	if len(a.ref.targets) > 0 && len(b.ref.targets) > 0 && (types.IsInterface(a.typ) || types.IsInterface(b.typ)) && slices.ContainsFunc(targets, isBox) {
		l.refuse(boxes)
	}
	if len(a.ref.targets) > 0 && len(b.ref.targets) > 0 && slices.ContainsFunc(targets, func(c *cell) bool { return c.shared }) {
		l.refuse("it compares errors, streams or pointers into Params with each other; compare indexes or values")
	}
	sameTarget := ir.New(ir.Equal, a.ref.tag, b.ref.tag)
	if len(a.ref.targets) == 0 || len(b.ref.targets) == 0 {
		return sameTarget
	}
	return ir.New(ir.And, sameTarget, ir.New(ir.Equal, a.ref.offset, b.ref.offset))
}

// compareParts clears same if two places differ. Blank fields do not count.
func (l *lowerer) compareParts(same *ir.Var, a, b place) {
	l.step()
	switch fields, isStruct := a.typ().Underlying().(*types.Struct); {
	case !isAggregate(a.typ()):
		l.emit(ir.Set(same, ir.New(ir.And, ir.Get(same), l.equal(l.load(a), l.load(b)))))
	case isStruct:
		for i := range fields.NumFields() {
			if fields.Field(i).Name() != "_" {
				l.compareParts(same, a.field(i), b.field(i))
			}
		}
	default:
		l.count(a.length(), func(i *ir.Expr) { l.compareParts(same, a.element(i), b.element(i)) })
	}
}

func (l *lowerer) convert(v value, t types.Type) value {
	to, isNumber := scalarType(t)
	v = l.boxed(v, t)
	switch {
	case t.Underlying() == types.Typ[types.UnsafePointer]:
		l.refuse("it uses package unsafe; for the bits of a real, use math.Float64bits")
	case is(t, types.IsString) != is(v.typ, types.IsString):
		l.refuseStrings()
	case isSlice(v.typ) && !isSlice(t):
		l.refuse("it converts a slice to an array; use copy")
	case v.x == nil && types.IsInterface(t):
		p := l.temporary("converted", t)
		l.store(p, v)
		return l.load(p)
	case v.x == nil:
	case !isNumber:
		l.refuseType(t)
	case to == ir.Real && v.x.Type == ir.Int && isUnsigned64(v.typ):
		v.x = ir.New(ir.UToReal, v.x)
	case to == ir.Real && v.x.Type == ir.Int:
		v.x = ir.New(ir.ToReal, v.x)
	case to == ir.Int && v.x.Type == ir.Real:
		v.x = l.truncate(v.x, t)
	case to == ir.Int && !is(t, types.IsString):
		v.x = wrap(v.x, t)
	}
	v.typ = t
	return v
}

// truncate converts a real. Go leaves open what one that does not fit gives; this is what it gives on amd64.
func (l *lowerer) truncate(x *ir.Expr, t types.Type) *ir.Expr {
	switch {
	case isUnsigned64(t):
		x = l.named("x", x)
		top := ir.RealConst(0x1p63)
		high := ir.New(ir.Or, ir.New(ir.ToInt, ir.New(ir.Sub, x, top)), ir.IntConst(int64(math.MinInt64)))
		return ir.New(ir.Select, ir.New(ir.Less, x, top), ir.New(ir.ToInt, x), high)
	case bounds(t).Within(ir.Int32):
		n := l.named("n", ir.New(ir.ToInt, x))
		fits := ir.New(ir.Equal, n, ir.Wrapped(n, ir.Int32))
		return wrap(ir.New(ir.Select, fits, n, ir.IntConst(math.MinInt32)), t)
	}
	return wrap(ir.New(ir.ToInt, x), t)
}
