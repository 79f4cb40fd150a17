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

// isReadEarly knows the assertions, the comparisons of structs and arrays, and the products that are rounded by a call.
func (l *lowerer) isReadEarly(e ast.Expr) bool {
	operation, ok := e.(*ast.BinaryExpr)
	if !ok {
		_, asserts := e.(*ast.TypeAssertExpr)
		return asserts
	}
	if operation.Op == token.EQL || operation.Op == token.NEQ {
		return isAggregate(l.typeOf(operation.X))
	}
	return MayFuse(operation.Op, l.info.TypeOf(e)) && TypeName(l.source, l.info.TypeOf(e), e.Pos()) == ""
}

// early is an expression that Go may have read before some later calls of its statement.
type early struct {
	ast.Expr
	frame *frame
	later []*ir.Stmt
}

// refuseLateChanges also notes the calls for any expression that turns out to go into an interface, which is read early too.
func (l *lowerer) refuseLateChanges(all []passed, isEarly func(ast.Expr) bool) {
	for _, e := range all {
		l.frame.passed[e.Expr] = l.since(e)
	}
	for _, e := range all {
		if read := l.frame.passed[e.Expr]; read != nil && isEarly(e.Expr) {
			l.refuseLateChange(read)
		}
	}
}

// since returns nil if nothing has been emitted after an expression.
func (l *lowerer) since(e passed) *early {
	if e.statements == len(l.out) {
		return nil
	}
	return &early{e.Expr, l.frame, l.out[e.statements:]}
}

func (l *lowerer) refuseLateChange(e *early) {
	if e == nil {
		return
	}
	written, frame := l.written, l.frame
	l.frame = e.frame
	steps := l.block(func() { l.keepValue("early", l.eval(e.Expr)) })
	l.written, l.frame = written, frame
	for s := range ir.All(steps...) {
		for read := range s.Exprs() {
			l.budget.Spend(stepCost)
			if read.Var != nil && ir.Writes(read.Var, e.later...) {
				l.refuse("a call changes what %s reads in the same statement, and Go leaves their order open; make the call in a statement of its own",
					types.ExprString(e.Expr))
			}
		}
	}
}
