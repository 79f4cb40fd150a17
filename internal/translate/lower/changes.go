package lower

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/tirage-sim/tirage/internal/translate/load"
)

// findChanges lists the variables and the fields that some code may change once
// they have their first value. It does not count what they only refer to.
func findChanges(source *load.Program) map[*types.Var]bool {
	c := changes{source.Info, map[*types.Var]bool{}}
	for _, pkg := range source.Packages {
		for _, file := range pkg.Files {
			for node := range ast.Preorder(file) {
				c.visit(node)
			}
		}
	}
	return c.found
}

type changes struct {
	info  *types.Info
	found map[*types.Var]bool
}

func (c changes) visit(node ast.Node) {
	switch n := node.(type) {
	case *ast.AssignStmt:
		c.assigned(n.Lhs...)
	case *ast.IncDecStmt:
		c.assigned(n.X)
	case *ast.RangeStmt:
		c.assigned(n.Key, n.Value)
	case *ast.UnaryExpr:
		if n.Op == token.AND {
			c.mark(n.X)
		}
	case *ast.SliceExpr:
		c.markIfInPlace(n.X)
	case *ast.SelectorExpr:
		if s := c.info.Selections[n]; s != nil && s.Kind() == types.MethodVal && isPointer(s.Obj().(*types.Func).Signature().Recv().Type()) {
			c.markReceiver(n.X, s)
		}
	}
}

// markReceiver marks what a method takes the address of, with the embedded fields that lead to it.
func (c changes) markReceiver(e ast.Expr, method *types.Selection) {
	t := method.Recv()
	if !isPointer(t) {
		c.mark(e)
	}
	for _, i := range method.Index()[:len(method.Index())-1] {
		if isPointer(t) {
			t = element(t)
		}
		field := t.Underlying().(*types.Struct).Field(i)
		c.found[field], t = true, field.Type()
	}
}

func (c changes) assigned(targets ...ast.Expr) {
	for _, e := range targets {
		if name, ok := ast.Unparen(e).(*ast.Ident); e == nil || ok && c.info.Uses[name] == nil || c.info.TypeOf(e) == nil { // it is being declared
			continue
		}
		c.mark(e)
		if all, ok := c.info.TypeOf(e).Underlying().(*types.Struct); ok {
			for field := range all.Fields() {
				c.found[field] = true
			}
		}
	}
}

// markIfInPlace marks what has a part that changes, unless it only refers to that part.
func (c changes) markIfInPlace(e ast.Expr) {
	if t := c.info.TypeOf(e); t != nil && !isPointer(t) && !isSlice(t) {
		c.mark(e)
	}
}

func (c changes) mark(e ast.Expr) {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		if v, ok := c.info.Uses[e].(*types.Var); ok {
			c.found[v] = true
		}
	case *ast.SelectorExpr:
		c.mark(e.Sel)
		c.markIfInPlace(e.X)
	case *ast.IndexExpr:
		c.markIfInPlace(e.X)
	}
}
