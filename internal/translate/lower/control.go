package lower

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// jumps is where break and continue lead within a statement. A switch has no next.
type jumps struct {
	label     string
	end, next *ir.Stmt
}

func (l *lowerer) within(j jumps, body func()) {
	l.frame.jumps = append(l.frame.jumps, j)
	body()
	l.frame.jumps = l.frame.jumps[:len(l.frame.jumps)-1]
}

func (l *lowerer) jump(s *ast.BranchStmt) {
	if s.Tok == token.GOTO {
		l.refuse("it uses goto; use a loop with a label")
	}
	for _, j := range slices.Backward(l.frame.jumps) {
		switch {
		case s.Tok == token.FALLTHROUGH, s.Label != nil && s.Label.Name != j.label:
		case s.Tok == token.BREAK:
			l.exit(j.end)
			return
		case j.next != nil:
			l.exit(j.next)
			return
		}
	}
}

func (l *lowerer) switchStatement(s *ast.SwitchStmt, label string) {
	l.statement(s.Init, "")
	subject := value{typ: types.Typ[types.Bool], x: ir.BoolConst(true)}
	if s.Tag != nil {
		subject = l.keepValue("subject", l.values(s.Tag)[0])
	}
	var clauses []*ast.CaseClause
	for _, clause := range s.Body.List {
		clauses = append(clauses, clause.(*ast.CaseClause))
	}
	enter := func(i int) {
		for ; i >= 0; i++ {
			l.statements(clauses[i].Body)
			if !fallsThrough(clauses[i].Body) {
				return
			}
		}
	}
	var try func(i int)
	try = func(i int) {
		switch {
		case i == len(clauses):
			enter(slices.IndexFunc(clauses, func(c *ast.CaseClause) bool { return c.List == nil }))
		case clauses[i].List == nil:
			try(i + 1)
		default:
			l.at(clauses[i])
			l.branch(l.matches(subject, clauses[i].List), func() { enter(i) }, func() { try(i + 1) })
		}
	}
	end := &ir.Stmt{Kind: ir.Block, Label: cmp.Or(label, "switch")}
	end.Body = l.block(func() { l.within(jumps{label: label, end: end}, func() { try(0) }) })
	l.emit(end)
}

func fallsThrough(body []ast.Stmt) bool {
	for _, s := range slices.Backward(body) {
		switch s := s.(type) {
		case *ast.EmptyStmt:
			continue
		case *ast.LabeledStmt:
			return fallsThrough([]ast.Stmt{s.Stmt})
		case *ast.BranchStmt:
			return s.Tok == token.FALLTHROUGH
		}
		break
	}
	return false
}

// matches tests the cases of a clause in turn, up to the first that holds.
func (l *lowerer) matches(subject value, cases []ast.Expr) *ir.Expr {
	v := l.values(cases[0])[0]
	first := v.x
	if subject.x == nil || subject.x.Type != ir.Bool || !subject.x.Is(1) {
		first = l.equal(subject, v)
	}
	if len(cases) == 1 {
		return first
	}
	return l.shortCircuit(ir.Or, first, func() *ir.Expr { return l.matches(subject, cases[1:]) })
}

// loopStatement emits a loop whose turn is a test, a body and a step.
func (l *lowerer) loopStatement(label string, test func() *ir.Expr, body, step func()) *ir.Stmt {
	s := &ir.Stmt{Kind: ir.Loop, Label: cmp.Or(label, "loop")}
	s.Body = l.repeated(func() {
		l.exitUnless(test(), s)
		turn := &ir.Stmt{Kind: ir.Block, Label: "turn"}
		turn.Body = l.block(func() { l.within(jumps{label, s, turn}, body) })
		l.emit(turn)
		step()
	})
	return s
}

func (l *lowerer) forStatement(s *ast.ForStmt, label string) {
	was := l.inForInit
	l.inForInit = true
	l.statement(s.Init, "")
	l.inForInit = was
	test := func() *ir.Expr {
		if s.Cond == nil {
			return ir.BoolConst(true)
		}
		return l.condition(s.Cond)
	}
	l.emit(l.loopStatement(label, test, func() { l.statements(s.Body.List) }, func() { l.statement(s.Post, "") }))
}

func (l *lowerer) rangeStatement(s *ast.RangeStmt, label string) {
	t := l.typeOf(s.X)
	l.hoist(s.X)
	switch _, isFunction := t.Underlying().(*types.Signature); {
	case isFunction:
		l.refuse("it ranges over a function; use a plain loop")
	case is(t, types.IsInteger):
		n := l.keep("turns", l.eval(s.X).x)
		l.rangeLoop(s, label, types.Default(t), n, nil)
	case isSlice(t):
		r := l.keepReference(l.eval(s.X).ref)
		l.rangeLoop(s, label, types.Typ[types.Int], r.length, func(i *ir.Expr) place { return l.target(r, element(t), i) })
	case s.Value == nil && isPointer(t):
		l.rangeLoop(s, label, types.Typ[types.Int], ir.IntConst(element(t).Underlying().(*types.Array).Len()), nil)
	case s.Value == nil && isAggregate(t): // the array is not even looked at
		l.rangeLoop(s, label, types.Typ[types.Int], ir.IntConst(t.Underlying().(*types.Array).Len()), nil)
	default:
		l.rangeOverArray(s, label, l.pin(l.array(s.X)), !isPointer(t))
	}
}

// rangeOverArray copies the array, as Go does, only if the loop turns out to change it.
func (l *lowerer) rangeOverArray(s *ast.RangeStmt, label string, array place, copied bool) {
	over := func(p place) []*ir.Stmt {
		return l.block(func() { l.rangeLoop(s, label, types.Typ[types.Int], p.length(), p.element) })
	}
	lowered, changes := over(array), false
	for _, o := range array.options {
		o.leaves("", func(v *ir.Var, _ string) { changes = changes || ir.Writes(v, lowered...) })
	}
	if changes && copied {
		lowered = over(l.keepValue("copy", l.load(array)).at)
	}
	l.out = append(l.out, lowered...)
}

func (l *lowerer) rangeLoop(s *ast.RangeStmt, label string, t types.Type, n *ir.Expr, element func(i *ir.Expr) place) {
	name := "turn"
	if key, ok := s.Key.(*ast.Ident); ok && key.Name != "_" {
		name = key.Name
	}
	counter := l.program.NewVar(name, ir.Int, ir.Local)
	i := ir.Get(counter)
	l.emit(ir.Set(counter, ir.IntConst(0)))
	loop := l.loopStatement(label, func() *ir.Expr { return less(i, n, t) }, func() {
		if s.Value != nil {
			l.hoist(s.Key, s.Value)
			l.assignAll([]ast.Expr{s.Key, s.Value}, []value{{typ: t, x: i}, l.load(element(i))})
		} else if s.Key != nil {
			l.hoist(s.Key)
			l.assignAll([]ast.Expr{s.Key}, []value{{typ: t, x: i}})
		}
		l.statements(s.Body.List)
	}, func() { l.emit(ir.Set(counter, ir.New(ir.Add, i, ir.IntConst(1)))) })
	loop.Finite = true
	l.emit(loop)
}
