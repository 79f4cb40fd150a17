package lower

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// Go fixes the order of a statement's calls, but not when its variables are read.
// Its compiler makes all the calls first. So does this: hoist makes them, and
// then eval puts the rest of an expression together, changing nothing.
//
// A few expressions are read earlier, in whole or in part, by rules that the language
// does not promise. Those are refused if a later call of the statement could tell.

// values lowers the expressions of one statement. A call may stand for several.
func (l *lowerer) values(list ...ast.Expr) []value {
	l.hoist(list...)
	return l.evalAll(list)
}

func (l *lowerer) hoist(list ...ast.Expr) {
	l.refuseLateChanges(l.hoistAll(list), l.isReadEarly)
}

// passed is an expression whose own calls were made once so many statements had been emitted.
type passed struct {
	ast.Expr
	statements int
}

// hoistAll returns the expressions that it has looked into.
func (l *lowerer) hoistAll(list []ast.Expr) (all []passed) {
	var open []ast.Expr
	visit := func(node ast.Node) bool {
		if node == nil {
			all, open = append(all, passed{open[len(open)-1], len(l.out)}), open[:len(open)-1]
		} else if l.hoistNode(node) {
			open = append(open, node.(ast.Expr))
			return true
		}
		return false
	}
	for _, e := range list {
		if e != nil {
			ast.Inspect(e, visit)
		}
	}
	return all
}

func (l *lowerer) hoistNode(node ast.Node) (lookInside bool) {
	if e, ok := node.(ast.Expr); !ok || l.info.Types[e].Value != nil || l.info.Types[e].IsType() {
		return false
	}
	switch e := node.(type) {
	case *ast.FuncLit:
		return false
	case *ast.CallExpr:
		if !l.info.Types[e.Fun].IsType() {
			l.frame.hoisted[e] = l.call(e)
			return false
		}
	case *ast.SliceExpr:
		l.refuseLateChanges(l.hoistAll([]ast.Expr{e.X, e.Low, e.High, e.Max}), func(part ast.Expr) bool {
			_, isName := part.(*ast.Ident)
			return !isName && (part == e.Low || part == e.High) || l.isReadEarly(part)
		})
		l.frame.hoisted[e] = []value{l.keepValue("slice", l.slice(e))}
		return false
	case *ast.BinaryExpr:
		if e.Op == token.LAND || e.Op == token.LOR {
			l.frame.hoisted[e] = []value{{typ: l.typeOf(e), x: l.logical(e)}}
			return false
		}
	}
	return true
}

// isReadEarly knows the comparisons of structs and arrays, and the products that are rounded by a call.
func (l *lowerer) isReadEarly(e ast.Expr) bool {
	operation, ok := e.(*ast.BinaryExpr)
	if !ok {
		return false
	}
	if operation.Op == token.EQL || operation.Op == token.NEQ {
		return isAggregate(l.typeOf(operation.X))
	}
	return MayFuse(operation.Op, l.info.TypeOf(e)) && TypeName(l.source, l.info.TypeOf(e), e.Pos()) == ""
}

func (l *lowerer) refuseLateChanges(all []passed, isEarly func(ast.Expr) bool) {
	for _, e := range all {
		later := l.out[e.statements:]
		if len(later) == 0 || !isEarly(e.Expr) {
			continue
		}
		written := l.written
		steps := l.block(func() { l.keep("early", l.eval(e.Expr).x) })
		l.written = written
		for s := range ir.All(steps...) {
			for read := range s.Exprs() {
				l.budget.Spend(stepCost)
				if read.Var != nil && ir.Writes(read.Var, later...) {
					l.refuse("a call changes what %s reads in the same statement, and Go leaves their order open; make the call in a statement of its own",
						types.ExprString(e.Expr))
				}
			}
		}
	}
}
