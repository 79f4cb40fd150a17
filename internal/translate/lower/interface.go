package lower

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// An interface is a reference to a box: a cell that holds a copy of its value, and so has its dynamic type.
// A stream needs no box, and the errors of errors.New have none.

func isBox(c *cell) bool { return c.id > 0 && !isStream(c.typ) && !types.IsInterface(c.typ) }

// needsBox reports whether a value changes its form when it is given the type t.
func (l *lowerer) needsBox(v value, t types.Type) bool {
	if !types.IsInterface(t) || types.IsInterface(v.typ) || v.typ == types.Typ[types.UntypedNil] {
		return false
	}
	if IsStreamPointer(v.typ) && len(v.ref.targets) == 0 { // it would be taken for a nil interface
		l.refuseType(t)
	}
	return !IsStreamPointer(v.typ)
}

// boxed returns a value as one of the type t, to which it is assignable.
func (l *lowerer) boxed(v value, t types.Type) value {
	if !l.needsBox(v, t) {
		return v
	}
	l.lenient = true
	l.refuseLateChange(v.read)
	box := l.temporary("boxed", l.dynamic(types.Default(v.typ)))
	l.assign(box, v)
	return value{typ: t, ref: referenceTo(box)}
}

// dynamic returns a type that is to be told from others as the replication runs.
func (l *lowerer) dynamic(t types.Type) types.Type {
	if !l.isDefinite(t) {
		l.refuse("it has the type %s in an interface; declare a type for that, outside any function", types.TypeString(t, (*types.Package).Name))
	}
	return t
}

// isDefinite is false for the types that might hide a type parameter from resolve.
func (l *lowerer) isDefinite(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return true
	case *types.Pointer, *types.Slice, *types.Array:
		return l.isDefinite(element(t))
	case *types.Interface:
		return t.Empty() || len(l.frame.typeArgs) == 0
	case *types.Named:
		return !isLocal(t.Obj()) && !slices.ContainsFunc(slices.Collect(t.TypeArgs().Types()), func(arg types.Type) bool { return !l.isDefinite(arg) })
	}
	return false
}

func isLocal(name *types.TypeName) bool {
	return name.Pkg() != nil && name.Pkg().Scope().Lookup(name.Name()) != name
}

// boxes returns the reference in an interface, if all that it may lead to has a known type.
func (l *lowerer) boxes(v value) *reference {
	if slices.ContainsFunc(v.ref.targets, func(c *cell) bool { return !isBox(c) }) {
		l.refuseType(v.typ)
	}
	l.lenient = true
	return l.keepReference(v.ref)
}

// dispatch calls the method of whichever type an interface holds.
func (l *lowerer) dispatch(v value, method types.Object, args []value, result types.Type) []value {
	if targets := v.ref.targets; len(targets) > 0 && !slices.ContainsFunc(targets, func(c *cell) bool { return c.stream == nil }) {
		stream := value{typ: types.NewPointer(targets[0].typ), ref: v.ref}
		f, _ := findMethod(stream.typ, method)
		return l.invoke(l.resolveFunction(f, nil), append([]value{stream}, args...))
	}
	r := l.boxes(v)
	return l.callEach(r, v.typ, result, func(box *cell) []value {
		f, path := findMethod(box.typ, method)
		return l.callMethod(f, l.receiver(f, place{options: []option{{box, box.id}}, index: r.offset}, path), args, result)
	})
}

// asserted returns whether an interface holds the type t, and a function that gives the value where it does.
func (l *lowerer) asserted(r *reference, t types.Type) (holds *ir.Expr, held func() value) {
	wanted, isInterface := l.dynamic(t).Underlying().(*types.Interface)
	holds, narrowed := ir.BoolConst(false), *r
	narrowed.targets = nil
	for _, box := range r.targets {
		l.vouchFor(box)
		if isInterface && types.Implements(box.typ, wanted) || types.Identical(box.typ, t) {
			holds, narrowed.targets = ir.New(ir.Or, holds, ir.New(ir.Equal, r.tag, ir.IntConst(box.id))), append(narrowed.targets, box)
		}
	}
	return holds, func() value {
		if isInterface {
			return value{typ: t, ref: &narrowed}
		}
		return l.load(l.target(&narrowed, t, ir.IntConst(0)))
	}
}

// assertion lowers x.(T).
func (l *lowerer) assertion(e *ast.TypeAssertExpr) value {
	holds, held := l.asserted(l.boxes(l.eval(e.X)), l.typeOf(e.Type))
	l.require(holds)
	return held()
}

// checkedAssertion lowers the x.(T) that gives two values.
func (l *lowerer) checkedAssertion(e *ast.TypeAssertExpr) []value {
	holds, held := l.asserted(l.boxes(l.eval(e.X)), l.typeOf(e.Type))
	p := l.zeroed("asserted", l.typeOf(e.Type))
	l.branch(holds, func() { l.assign(p, held()) }, nil)
	return []value{l.load(p), {typ: types.Typ[types.Bool], x: holds}}
}

func (l *lowerer) typeSwitch(s *ast.TypeSwitchStmt, label string) {
	l.statement(s.Init, "")
	var guard ast.Expr
	if declaration, ok := s.Assign.(*ast.AssignStmt); ok {
		guard = declaration.Rhs[0]
	} else {
		guard = s.Assign.(*ast.ExprStmt).X
	}
	subject := l.values(ast.Unparen(guard).(*ast.TypeAssertExpr).X)[0]
	subject.ref = l.boxes(subject)
	enter := func(clause *ast.CaseClause, v value) {
		if declared, ok := l.info.Implicits[clause].(*types.Var); ok {
			l.declare(declared, v)
		}
		l.statements(clause.Body)
	}
	end := &ir.Stmt{Kind: ir.Block, Label: cmp.Or(label, "switch")}
	clauses := func() {
		var otherwise *ast.CaseClause
		for _, statement := range s.Body.List {
			clause, matches, held := statement.(*ast.CaseClause), ir.BoolConst(false), func() value { return subject }
			if clause.List == nil {
				otherwise = clause
			}
			l.at(clause)
			for _, e := range clause.List {
				holds, narrowed := isNil(subject.ref), held
				if !l.info.Types[e].IsNil() {
					holds, narrowed = l.asserted(subject.ref, l.typeOf(e))
				}
				if matches = ir.New(ir.Or, matches, holds); len(clause.List) == 1 {
					held = narrowed
				}
			}
			l.branch(matches, func() {
				enter(clause, held())
				if !ir.Ends(l.out) {
					l.exit(end)
				}
			}, nil)
			if ir.Ends(l.out) {
				return
			}
		}
		if otherwise != nil {
			enter(otherwise, subject)
		}
	}
	end.Body = l.block(func() { l.within(jumps{label: label, end: end}, clauses) })
	l.emit(end)
}
