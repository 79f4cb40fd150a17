package adjoint

import (
	"github.com/tirage-sim/tirage/internal/translate/intrinsic"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// carriers lists the operands through which a real's derivative passes.
func carriers(e *ir.Expr) []*ir.Expr {
	switch {
	case e.Type != ir.Real:
	case e.Op >= ir.Neg && e.Op <= ir.Max, e.Function == intrinsic.FMA:
		return e.Args
	case e.Op == ir.Select:
		return e.Args[1:]
	case e.Function == intrinsic.Along:
		return e.Args[:2]
	}
	return nil
}

// sources visits the variables that an expression has a derivative by.
func sources(e *ir.Expr, visit func(*ir.Var)) {
	if e.Op == ir.Read && e.Type == ir.Real {
		visit(e.Var)
	}
	for _, arg := range carriers(e) {
		sources(arg, visit)
	}
}

// graph has the neighbours of each node.
type graph[Node comparable] map[Node][]Node

// from returns the nodes that some lead to, with those.
func (g graph[Node]) from(open ...Node) map[Node]bool {
	reached := map[Node]bool{}
	for len(open) > 0 {
		node := open[len(open)-1]
		open = open[:len(open)-1]
		if !reached[node] {
			reached[node], open = true, append(open, g[node]...)
		}
	}
	return reached
}

// flows links each real to those that are computed from it, and the other way round.
func flows(p *ir.Program) (onward, back graph[*ir.Var]) {
	onward, back = graph[*ir.Var]{}, graph[*ir.Var]{}
	for s := range ir.All(p.Root) {
		if s.Kind == ir.Assign {
			sources(s.Value, func(v *ir.Var) { onward[v], back[s.Var] = append(onward[v], s.Var), append(back[s.Var], v) })
		}
	}
	return onward, back
}

// findActive returns the reals that both vary with an input and bear on an output.
func findActive(p *ir.Program) map[*ir.Var]bool {
	onward, back := flows(p)
	active, useful := onward.from(p.Of(ir.Input)...), back.from(p.Of(ir.Output)...)
	for v := range active {
		active[v] = useful[v]
	}
	return active
}

func (d *differentiator) isActive(e *ir.Expr) (active bool) {
	sources(e, func(v *ir.Var) { active = active || d.active[v] })
	return active
}

// needsReversing reports whether a statement sets an active variable, or holds one that does.
func (d *differentiator) needsReversing(s *ir.Stmt) bool {
	for inner := range ir.All(s) {
		d.Budget.Spend(20)
		if inner.Kind != ir.Forget && d.active[inner.Var] {
			return true
		}
	}
	return false
}
