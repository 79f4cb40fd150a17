package adjoint

import "github.com/tirage-sim/tirage/internal/translate/ir"

// findExtents tells how many numbers of an array are in use, where that follows from the inputs alone.
// The array of a slice that the model makes has room for thousands, too many to clear or copy in each replication.
func findExtents(p *ir.Program) map[*ir.Var]*ir.Expr {
	sets := map[*ir.Var][]*ir.Stmt{}
	for s := range ir.All(p.Root) {
		sets[s.Var] = append(sets[s.Var], s)
	}
	var resolve func(*ir.Expr) *ir.Expr
	resolve = func(e *ir.Expr) *ir.Expr {
		p.Budget.Spend(100)
		if v := e.Scalar(); v != nil && len(sets[v]) == 1 && sets[v][0].Kind == ir.Assign {
			return sets[v][0].Value.Rewrite(resolve)
		}
		return nil
	}
	isUnsafe := func(e *ir.Expr) bool {
		return e.Var != nil && (e.Var.Class != ir.Input || e.Var.Array) || e.Type == ir.Real || e.DividesIntegers() && e.Args[1].Op != ir.Const
	}
	extents := map[*ir.Var]*ir.Expr{}
	for s := range ir.All(p.Root) {
		if s.Kind != ir.Forget || s.Value == nil {
			continue
		}
		if extent := s.Value.Rewrite(resolve); !extent.Has(isUnsafe) {
			extents[s.Var] = ir.New(ir.Min, ir.New(ir.Max, extent, integer(0)), integer(s.Var.Length))
		}
		s.Value = nil
	}
	return extents
}

// extent is how many numbers of a variable are in use.
func (d *differentiator) extent(v *ir.Var) *ir.Expr {
	if extent := d.extents[v]; extent != nil {
		return extent
	}
	return v.Size()
}

// eachNumber emits code for those, which is given a nil index for a variable that is no array.
func (d *differentiator) eachNumber(v *ir.Var, do func(index *ir.Expr)) {
	if !v.Array {
		do(nil)
	} else if v.Length > 0 {
		d.count(d.keep("extent", d.extent(v)), do)
	}
}
