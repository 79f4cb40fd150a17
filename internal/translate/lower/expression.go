package lower

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

func (l *lowerer) condition(e ast.Expr) *ir.Expr { return l.values(e)[0].x }

func (l *lowerer) evalAll(list []ast.Expr) (all []value) {
	for _, e := range list {
		if results, ok := l.frame.hoisted[ast.Unparen(e)]; ok {
			all = append(all, results...)
		} else {
			all = append(all, l.eval(e))
		}
	}
	return all
}

func (l *lowerer) logical(e *ast.BinaryExpr) *ir.Expr {
	op := ir.And
	if e.Op == token.LOR {
		op = ir.Or
	}
	return l.shortCircuit(op, l.condition(e.X), func() *ir.Expr { return l.condition(e.Y) })
}

// shortCircuit lowers && or ||, without a branch if the right side is harmless.
func (l *lowerer) shortCircuit(op ir.Op, left *ir.Expr, rightSide func() *ir.Expr) *ir.Expr {
	if left.Op == ir.Const && left.Is(1) == (op == ir.Or) {
		return left
	}
	var right *ir.Expr
	steps := l.block(func() { right = rightSide() })
	if len(steps) == 0 {
		return l.keep("holds", ir.New(op, left, right))
	}
	result := l.program.NewVar("holds", ir.Bool, ir.Local)
	undecided := ir.Get(result)
	if !left.Has(func(e *ir.Expr) bool { return e.Op == ir.Read && e.Var.Array }) {
		undecided = left // from which the right side's ranges can be narrowed
	}
	l.emit(ir.Set(result, left))
	if op == ir.Or {
		undecided = ir.New(ir.Not, undecided)
	}
	l.branch(undecided, func() {
		l.out = append(l.out, steps...)
		l.emit(ir.Set(result, right))
	}, nil)
	return ir.Get(result)
}

func (l *lowerer) eval(e ast.Expr) value {
	e = ast.Unparen(e)
	v := l.compute(e)
	v.read = l.frame.passed[e]
	return v
}

func (l *lowerer) compute(e ast.Expr) value {
	l.step()
	if results, ok := l.frame.hoisted[e]; ok {
		return results[0]
	}
	if l.info.Types[e].IsNil() {
		return null()
	}
	t := l.typeOf(e)
	if known := l.info.Types[e].Value; known != nil {
		return value{typ: t, x: l.constant(known, t)}
	}
	if f, typeArgs := l.namedFunction(e); f != nil {
		return value{typ: t, ref: referenceTo(whole(l.functionCell(f, typeArgs)))}
	}
	switch e := e.(type) {
	case *ast.FuncLit:
		c := l.newCell(t)
		c.function = &function{signature: l.info.TypeOf(e).(*types.Signature), body: e.Body, around: l.frame.captured()}
		return value{typ: t, ref: referenceTo(whole(c))}
	case *ast.CompositeLit:
		return l.literal(e, t)
	case *ast.CallExpr:
		return l.convert(l.eval(e.Args[0]), t)
	case *ast.BinaryExpr:
		return value{typ: t, x: l.binary(e.Op, l.eval(e.X), l.eval(e.Y))}
	case *ast.UnaryExpr:
		if list, ok := ast.Unparen(e.X).(*ast.CompositeLit); ok && e.Op == token.AND {
			return l.literal(list, t)
		} else if e.Op == token.AND {
			return value{typ: t, ref: referenceTo(l.place(e.X))}
		}
		return value{typ: t, x: l.unary(e.Op, l.eval(e.X))}
	case *ast.TypeAssertExpr:
		return l.assertion(e)
	case *ast.Ident, *ast.StarExpr, *ast.SelectorExpr, *ast.IndexExpr:
	default:
		l.refuseNew("an unknown kind of expression")
	}
	v := l.load(l.place(e))
	v.typ = t // its cell may have been made for a type that was converted to this one
	return v
}

// place lowers a variable, or a part of one or of some other value.
func (l *lowerer) place(e ast.Expr) place {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return l.variable(l.info.ObjectOf(e).(*types.Var))
	case *ast.StarExpr:
		return l.follow(l.eval(e.X).ref, l.typeOf(e))
	case *ast.SelectorExpr:
		selection := l.info.Selections[e]
		if selection == nil {
			return l.place(e.Sel)
		} else if selection.Kind() != types.FieldVal {
			l.refuse("it uses the method %s as a value; call it from a func literal", e.Sel.Name)
		}
		return l.descend(l.operand(e.X), selection.Index())
	case *ast.IndexExpr:
		if t := l.typeOf(e.X); isSlice(t) {
			r := l.eval(e.X).ref
			if len(r.targets) == 1 && r.targets[0].law != nil { // the law's own code stays within its tables
				l.require(ir.Get(r.targets[0].law.isMade))
				return l.target(r, element(t), integer(l.eval(e.Index)))
			}
			return l.target(r, element(t), l.checkedIndex(e.Index, r.length))
		}
		array := l.array(e.X)
		return array.element(l.checkedIndex(e.Index, array.length()))
	}
	v := l.eval(e)
	if isAggregate(v.typ) {
		return v.at
	}
	p := l.temporary("value", v.typ)
	l.store(p, v)
	return p
}

// operand is the place of what stands before a dot or a bracket, which may be a pointer to it.
func (l *lowerer) operand(e ast.Expr) place {
	if t := l.typeOf(e); isPointer(t) {
		return l.follow(l.eval(e).ref, element(t))
	}
	return l.place(e)
}

func (l *lowerer) array(e ast.Expr) place {
	t := l.typeOf(e)
	if is(t, types.IsString) {
		l.refuseStrings()
	} else if !isPointer(t) && !isAggregate(t) {
		l.refuseType(t)
	}
	return l.operand(e)
}

// descend goes through some fields, of which all but the last are embedded.
func (l *lowerer) descend(p place, fields []int) place {
	for _, i := range fields {
		if t := p.typ(); isPointer(t) {
			p = l.follow(l.load(p).ref, element(t))
		}
		p = p.field(i)
	}
	return p
}

func (l *lowerer) checkedIndex(e ast.Expr, length *ir.Expr) *ir.Expr {
	i := l.named("index", integer(l.eval(e)))
	l.require(ir.New(ir.ULess, i, length))
	return i
}

func (l *lowerer) slice(e *ast.SliceExpr) value {
	var r reference
	if isSlice(l.typeOf(e.X)) {
		r = *l.eval(e.X).ref
	} else {
		r = *sliceOf(l.array(e.X))
	}
	bound := func(e ast.Expr, otherwise, most *ir.Expr) *ir.Expr {
		if e == nil {
			return otherwise
		}
		x := l.named("bound", integer(l.eval(e)))
		l.require(ir.New(ir.ULess, x, ir.New(ir.Add, most, ir.IntConst(1))))
		return x
	}
	for _, c := range r.targets {
		c.spare = c.spare || e.High != nil && e.Max == nil
	}
	end := bound(e.Max, r.capacity, r.capacity)
	high := bound(e.High, r.length, end)
	low := bound(e.Low, ir.IntConst(0), high)
	// The checks show that the lengths are not negative, but the analysis of ranges could not tell.
	from := func(x *ir.Expr) *ir.Expr { return ir.New(ir.Max, ir.New(ir.Sub, x, low), ir.IntConst(0)) }
	r.offset, r.length, r.capacity = ir.New(ir.Add, r.offset, low), from(high), from(end)
	return value{typ: l.typeOf(e), ref: &r}
}

func (l *lowerer) variable(v *types.Var) place {
	for f := l.frame; f != nil; f = f.around {
		if p, ok := f.variables[v]; ok {
			return p
		}
	}
	return whole(l.global(v))
}

// declare gives a new variable its first value. A struct or an array is not copied if nobody could tell.
func (l *lowerer) declare(v *types.Var, first value) {
	t := l.resolve(v.Type())
	first = l.boxed(first, t)
	switch {
	case v.Name() == "_" || v.Name() == "":
	case isAggregate(t) && first.fresh && !l.inForInit:
		first.at.options[0].leaves("", func(leaf *ir.Var, suffix string) { leaf.Name = v.Name() + suffix })
		l.frame.variables[v] = first.at
	case isAggregate(t) && first.at.shared() && !l.changed[v]:
		l.frame.variables[v] = l.pin(first.at)
	case first.x != nil && first.x.Op == ir.Const && !l.changed[v]:
		c := l.sharedCell(t)
		c.fixed = first.x
		l.frame.variables[v] = whole(c)
	case first.ref != nil && len(first.ref.targets) > 0 && !types.IsInterface(t) && !l.changed[v]:
		l.frame.variables[v] = whole(l.fixedReference(t, l.keepReference(first.ref)))
	default:
		p := l.temporary(v.Name(), t)
		if leaf := p.options[0].leaf; leaf != nil {
			leaf.Authors = !l.frame.library
		}
		l.assign(p, first)
		l.frame.variables[v] = p
	}
}
