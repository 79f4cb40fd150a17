package translate

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/load"
	"github.com/tirage-sim/tirage/internal/translate/lower"
)

// The translator knows one version of Go. A model that means something else by another runs on the Go back end.

func (m *Model) lowerKnownGo(budget *ir.Budget) (*lower.Lowered, error) {
	if m.hasProcesses() {
		return nil, &lower.Refusal{Place: m.source.Place(m.Replicate.Pos()), Reason: "it uses package events/process, which only the Go back end runs"}
	}
	if err := m.newerGo(); err != nil {
		return nil, err
	}
	lowered, err := lower.Replicate(m.source, m.Model, budget)
	if err == nil {
		err = m.olderGo()
	}
	return lowered, err
}

// newerGo returns nil unless the model uses something that only a newer Go than Tirage's has.
// The rewriter still does what it can, but it may miss a product or a call of math.
func (m *Model) newerGo() error {
	unknown := m.source.Unknown
	if unknown == nil {
		return nil
	}
	return &lower.Refusal{Place: unknown.Place, Reason: "it uses a newer Go than this Tirage knows (" + unknown.Reason +
		"), so its last bits may also differ between machines; write that in the older way, or upgrade Tirage"}
}

// olderGo returns nil unless it can matter that, before Go 1.22, all rounds of a loop had the same variables.
func (m *Model) olderGo() error {
	for _, pkg := range m.authors() {
		for _, file := range pkg.Files {
			if !load.SharesLoopVariables(m.source.Info.FileVersions[file]) {
				continue
			}
			for _, declaration := range file.Decls {
				if f, ok := declaration.(*ast.FuncDecl); ok && m.source.Info.Defs[f.Name] == m.lookup("Prepare") {
					continue // it is never in the kernel
				}
				if name := keptLoopVariable(m.source.Info, declaration); name != nil {
					return &lower.Refusal{Place: m.source.Place(name.Pos()), Reason: "it refers to the loop variable " + name.Name +
						", which all rounds of the loop share before Go 1.22; raise the go line of go.mod to 1.22 or later"}
				}
			}
		}
	}
	return nil
}

// keptLoopVariable finds a use of a loop's variable that may outlive its round: in a closure, or through a pointer.
func keptLoopVariable(info *types.Info, root ast.Node) (found *ast.Ident) {
	ofLoop := map[types.Object]bool{}
	declare := func(names ...ast.Expr) {
		for _, e := range names {
			if name, ok := e.(*ast.Ident); ok && info.Defs[name] != nil {
				ofLoop[info.Defs[name]] = true
			}
		}
	}
	ast.PreorderStack(root, nil, func(node ast.Node, around []ast.Node) bool {
		switch n := node.(type) {
		case *ast.RangeStmt:
			declare(n.Key, n.Value)
		case *ast.ForStmt:
			if first, ok := n.Init.(*ast.AssignStmt); ok {
				declare(first.Lhs...)
			}
		case *ast.Ident:
			if v := info.Uses[n]; found == nil && ofLoop[v] && (isCaptured(v, around) || isPointedAt(info, n, around)) {
				found = n
			}
		}
		return found == nil
	})
	return found
}

func isCaptured(v types.Object, around []ast.Node) bool {
	for _, node := range around {
		if closure, ok := node.(*ast.FuncLit); ok && closure.Pos() > v.Pos() {
			return true
		}
	}
	return false
}

// isPointedAt goes outwards from a variable for as long as the expression is a part of it.
func isPointedAt(info *types.Info, part ast.Expr, around []ast.Node) bool {
	for i := len(around) - 1; i >= 0; i-- {
		_, isSlice := info.TypeOf(part).Underlying().(*types.Slice)
		_, isPointer := info.TypeOf(part).Underlying().(*types.Pointer)
		switch n := around[i].(type) {
		case *ast.UnaryExpr:
			return n.Op == token.AND
		case *ast.SliceExpr:
			return n.X == part && !isSlice && !isPointer
		case *ast.IndexExpr:
			if n.X != part || isSlice || isPointer {
				return false
			}
		case *ast.SelectorExpr:
			if method, ok := info.Uses[n.Sel].(*types.Func); ok || isPointer {
				return !isPointer && hasPointerReceiver(method)
			}
		case *ast.ParenExpr:
		default:
			return false
		}
		part = around[i].(ast.Expr)
	}
	return false
}

func hasPointerReceiver(method *types.Func) bool {
	_, isPointer := method.Signature().Recv().Type().Underlying().(*types.Pointer)
	return isPointer
}
