package lower

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

func (l *lowerer) builtin(name string, e *ast.CallExpr) []value {
	switch name {
	case "panic":
		l.exit(l.program.Root)
		return nil
	case "append":
		return []value{l.append(e)}
	case "new":
		t := l.typeOf(e)
		p := l.zeroed("new", element(t))
		if !l.info.Types[e.Args[0]].IsType() {
			l.assign(p, l.values(e.Args[0])[0])
		}
		return []value{{typ: t, ref: referenceTo(p)}}
	case "make":
		return []value{l.make(l.typeOf(e), l.values(e.Args[1:]...))}
	}
	args := l.values(e.Args...)
	if len(args) > 0 && is(args[len(args)-1].typ, types.IsString) {
		l.refuseStrings()
	}
	var x *ir.Expr
	switch name {
	case "len", "cap":
		x = l.length(args[0], name == "cap")
	case "min", "max":
		x = args[0].x
		for _, arg := range args[1:] {
			x = l.extreme(name == "max", x, arg.x, l.typeOf(e))
		}
	case "copy":
		x = l.copySlice(args[0], args[1])
	case "clear":
		r := l.keepReference(args[0].ref)
		l.count(r.length, func(i *ir.Expr) { l.clear(l.target(r, element(args[0].typ), i)) })
		return nil
	default:
		l.refuse("it calls %s, which has no translation; take that out", name)
	}
	return []value{{typ: l.typeOf(e), x: l.keep(name, x)}}
}

func (l *lowerer) length(v value, capacity bool) *ir.Expr {
	switch {
	case isPointer(v.typ):
		return ir.IntConst(element(v.typ).Underlying().(*types.Array).Len())
	case v.ref == nil:
		return v.at.length()
	case !capacity:
		return v.ref.length
	case slices.ContainsFunc(v.ref.targets, func(c *cell) bool { return c.shared }):
		l.refuse("it takes the capacity of a slice that was made before the replication; use len")
	case slices.ContainsFunc(v.ref.targets, func(c *cell) bool { return c.open }):
		l.refuse("it takes the capacity of a slice from slices.Clone or append, which Go leaves open; use len")
	}
	return v.ref.capacity
}

func (l *lowerer) extreme(greatest bool, a, b *ir.Expr, t types.Type) *ir.Expr {
	switch {
	case isUnsigned64(t):
		a, b = l.named("a", a), l.named("b", b)
		if greatest {
			return ir.New(ir.Select, less(a, b, t), b, a)
		}
		return ir.New(ir.Select, less(a, b, t), a, b)
	case greatest:
		return ir.New(ir.Max, a, b)
	}
	return ir.New(ir.Min, a, b)
}

func (l *lowerer) copySlice(to, from value) *ir.Expr {
	t, a, b := element(to.typ), l.keepReference(to.ref), l.keepReference(from.ref)
	n := l.keep("copied", ir.New(ir.Min, a.length, b.length))
	backwards := ir.BoolConst(false)
	if slices.ContainsFunc(a.targets, func(c *cell) bool { return slices.Contains(b.targets, c) }) { // they may overlap
		backwards = ir.New(ir.Less, b.offset, a.offset)
	}
	l.count(n, func(i *ir.Expr) {
		i = l.keep("at", ir.New(ir.Select, backwards, ir.New(ir.Sub, ir.New(ir.Sub, n, ir.IntConst(1)), i), i))
		l.store(l.target(a, t, i), l.load(l.target(b, t, i)))
	})
	return n
}
