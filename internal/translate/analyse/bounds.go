package analyse

import "github.com/tirage-sim/tirage/internal/translate/ir"

// Bounds returns a function that bounds an integer wherever it stands in a program, given
// the ranges of the inputs. Unlike the passes, it changes nothing, and knows nothing of conditions or loops.
func Bounds(p *ir.Program, input func(*ir.Var) ir.Range) func(*ir.Expr) ir.Range {
	sets := map[*ir.Var][]*ir.Stmt{}
	for s := range ir.All(p.Root) {
		if s.Kind == ir.Assign || s.Kind == ir.Draw {
			sets[s.Var] = append(sets[s.Var], s)
		}
	}
	known := map[*ir.Var]ir.Range{}
	var bound func(*ir.Expr) ir.Range
	ofVar := func(v *ir.Var) ir.Range {
		if all, found := known[v]; found {
			return all
		}
		all := ir.Empty
		known[v] = ir.Full // for one that depends on itself
		for _, s := range sets[v] {
			if s.Kind == ir.Draw {
				return ir.Full
			}
			all = all.Union(bound(s.Value))
		}
		known[v] = all
		return all
	}
	bound = func(e *ir.Expr) ir.Range {
		switch {
		case e.Type == ir.Real:
			return ir.Full
		case e.Op == ir.Const:
			return ir.Range{Low: e.Int, High: e.Int}
		case e.Type == ir.Bool:
			return either
		case e.Op == ir.Read && e.Var.Class == ir.Input:
			return input(e.Var)
		case e.Op == ir.Read && e.Var.Class == ir.Local:
			return ofVar(e.Var)
		case e.Op == ir.Read:
			return e.Var.Range
		}
		args := make([]ir.Range, len(e.Args))
		for i, arg := range e.Args {
			args[i] = bound(arg)
			if args[i].IsEmpty() {
				return ir.Empty
			}
		}
		return rangeOf(e, args)
	}
	return bound
}
