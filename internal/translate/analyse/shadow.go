package analyse

import "github.com/tirage-sim/tirage/internal/translate/ir"

// shadowElements speeds up the search for the least or the greatest element. In
//
//	if a[i] < a[best] { best = i }
//
// best differs between lanes, so a[best] is a gather in every turn. A variable
// that is set along with best holds that element for the price of one select.
func shadowElements(p *ir.Program) {
	p.Root.EditLists(func(list []*ir.Stmt) (edited []*ir.Stmt) {
		for _, s := range list {
			for s.Kind == ir.Loop {
				element := shadowable(s)
				if element == nil {
					break
				}
				edited = append(edited, shadow(p, s, element))
			}
			edited = append(edited, s)
		}
		return edited
	})
}

// shadowable finds a gather whose array the loop leaves alone, and whose index it sets only to uniform values.
func shadowable(loop *ir.Stmt) *ir.Expr {
	for s := range ir.All(loop) {
		for e := range s.Exprs() {
			if e.Op != ir.Read || !e.Var.Array || e.Var.Class != ir.Local {
				continue
			}
			index := e.Args[0].Scalar()
			if index != nil && index.Varying && e.Var.Count == nil && index.Range.Within(ir.Range{High: int64(e.Var.Length) - 1}) &&
				!ir.Writes(e.Var, loop) && setUniformly(index, loop) {
				return e
			}
		}
	}
	return nil
}

// setUniformly also requires that the variable is set in a branch, and so has a value before the loop.
func setUniformly(v *ir.Var, loop *ir.Stmt) bool {
	for s := range ir.All(loop) {
		if s.Var == v && (s.Kind != ir.Assign || s.Value.Varying() || !s.Masked) {
			return false
		}
	}
	return ir.Writes(v, loop)
}

// shadow edits the loop, and returns the statement to put before it.
func shadow(p *ir.Program, loop *ir.Stmt, element *ir.Expr) *ir.Stmt {
	index := element.Args[0].Var
	held := p.NewVar(element.Var.Name+"_at_"+index.Name, element.Type, ir.Local)
	held.Varying = true
	loop.EditLists(func(list []*ir.Stmt) (edited []*ir.Stmt) {
		for _, s := range list {
			s.Rewrite(func(e *ir.Expr) *ir.Expr {
				if e.Same(element) {
					return ir.Get(held)
				}
				return nil
			})
			if s.Var == index {
				edited = append(edited, &ir.Stmt{Kind: ir.Assign, Pos: s.Pos, Var: held, Value: ir.At(element.Var, s.Value)})
			}
			edited = append(edited, s)
		}
		return edited
	})
	return &ir.Stmt{Kind: ir.Assign, Pos: loop.Pos, Var: held, Value: element}
}
