package analyse

import "github.com/tirage-sim/tirage/internal/translate/ir"

// deepest limits the levels of an expression. Each takes a few pairs of
// parentheses, of which a compiler of OpenCL C nests only 256.
const deepest = 40

// splitDeep gives the inner parts of a deep expression variables of their own.
func splitDeep(p *ir.Program) {
	p.Root.EditLists(func(list []*ir.Stmt) (edited []*ir.Stmt) {
		for _, s := range list {
			var split func(*ir.Expr) (*ir.Expr, int)
			split = func(e *ir.Expr) (_ *ir.Expr, depth int) {
				shallow := *e
				shallow.Args = nil
				for _, arg := range e.Args {
					part, below := split(arg)
					if below == deepest {
						v := p.NewVar("part", part.Type, ir.Local)
						edited = append(edited, &ir.Stmt{Kind: ir.Assign, Pos: s.Pos, Var: v, Value: part})
						part, below = ir.Get(v), 1
					}
					shallow.Args, depth = append(shallow.Args, part), max(depth, below)
				}
				return &shallow, depth + 1
			}
			s.Rewrite(func(e *ir.Expr) *ir.Expr {
				e, _ = split(e)
				return e
			})
			edited = append(edited, s)
		}
		return edited
	})
}
