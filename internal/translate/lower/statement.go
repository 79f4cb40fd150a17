package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

func (l *lowerer) statements(list []ast.Stmt) {
	for _, s := range list {
		if !ir.Ends(l.out) {
			l.statement(s, "")
		}
	}
}

func (l *lowerer) statement(statement ast.Stmt, label string) {
	if statement == nil {
		return
	}
	l.step()
	l.at(statement)
	switch s := statement.(type) {
	case *ast.EmptyStmt:
	case *ast.BlockStmt:
		l.statements(s.List)
	case *ast.LabeledStmt:
		l.statement(s.Stmt, s.Label.Name)
	case *ast.ExprStmt:
		l.values(s.X)
	case *ast.DeclStmt:
		l.declaration(s.Decl.(*ast.GenDecl))
	case *ast.AssignStmt:
		if s.Tok == token.ASSIGN || s.Tok == token.DEFINE {
			l.assignment(s.Lhs, s.Rhs)
			break
		}
		l.hoist(s.Lhs[0], s.Rhs[0])
		l.update(s.Lhs[0], s.Tok-token.ADD_ASSIGN+token.ADD, l.eval(s.Rhs[0]))
	case *ast.IncDecStmt:
		one, op := value{typ: l.typeOf(s.X), x: ir.IntConst(1)}, token.ADD
		if is(one.typ, types.IsFloat) {
			one.x = ir.RealConst(1)
		}
		l.hoist(s.X)
		if s.Tok == token.DEC {
			op = token.SUB
		}
		l.update(s.X, op, one)
	case *ast.IfStmt:
		l.statement(s.Init, "")
		l.branch(l.condition(s.Cond), func() { l.statements(s.Body.List) }, func() { l.statement(s.Else, "") })
	case *ast.SwitchStmt:
		l.switchStatement(s, label)
	case *ast.ForStmt:
		l.forStatement(s, label)
	case *ast.RangeStmt:
		l.rangeStatement(s, label)
	case *ast.BranchStmt:
		l.jump(s)
	case *ast.ReturnStmt:
		l.returnStatement(s)
	case *ast.DeferStmt:
		l.refuse("it uses defer; make the call before each return")
	case *ast.TypeSwitchStmt:
		l.typeSwitch(s, label)
	case *ast.GoStmt, *ast.SendStmt, *ast.SelectStmt:
		l.refuse("it uses goroutines or channels; a replication runs from top to bottom, so use a calendar of package events")
	default:
		l.refuseNew("an unknown kind of statement")
	}
}

func (l *lowerer) declaration(d *ast.GenDecl) {
	for _, spec := range d.Specs {
		variables, ok := spec.(*ast.ValueSpec)
		if !ok || d.Tok != token.VAR {
			continue
		}
		var names []ast.Expr
		for _, name := range variables.Names {
			if v := l.info.Defs[name].(*types.Var); variables.Values == nil {
				l.frame.variables[v] = l.zeroed(v.Name(), l.resolve(v.Type()))
			}
			names = append(names, name)
		}
		if variables.Values != nil {
			l.assignment(names, variables.Values)
		}
	}
}

func (l *lowerer) assignment(targets, sources []ast.Expr) {
	l.hoist(slices.Concat(targets, sources)...)
	if assertion, ok := ast.Unparen(sources[0]).(*ast.TypeAssertExpr); ok && len(targets) > len(sources) {
		l.assignAll(targets, l.checkedAssertion(assertion))
		return
	}
	values := l.evalAll(sources)
	if len(values) != len(targets) { // only a map or a channel gives a second value
		l.refuse("it uses a map or a channel; use an array")
	}
	l.assignAll(targets, values)
}

// assignAll declares the targets that are new. With several, all is read before anything is written.
func (l *lowerer) assignAll(targets []ast.Expr, values []value) {
	var writes []func()
	for i, target := range targets {
		v := values[i]
		if len(targets) > 1 {
			v = l.keepValue("value", v)
		}
		name, _ := ast.Unparen(target).(*ast.Ident)
		if name != nil && name.Name == "_" {
			continue
		}
		if declared, ok := l.info.Defs[name].(*types.Var); ok {
			writes = append(writes, func() { l.declare(declared, v) })
			continue
		}
		p := l.place(target)
		if len(targets) > 1 {
			p = l.pin(p)
		}
		writes = append(writes, func() { l.assign(p, v) })
	}
	for _, write := range writes {
		write()
	}
}

func (l *lowerer) update(target ast.Expr, op token.Token, operand value) {
	p := l.place(target)
	l.store(p, value{x: l.binary(op, l.load(p), operand)})
}

func (l *lowerer) returnStatement(s *ast.ReturnStmt) {
	values := l.values(s.Results...)
	for i, v := range values {
		if len(values) > 1 {
			values[i] = l.keepValue("result", v)
		}
	}
	for i, v := range values {
		l.assign(l.frame.results[i], v)
	}
	l.exit(l.frame.end)
}
