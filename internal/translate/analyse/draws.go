package analyse

import "github.com/tirage-sim/tirage/internal/translate/ir"

// joinDraws makes one draw of a uniform and of what is at once done with it, where
// the kernel library can then share the result between the configurations of a sweep.
func joinDraws(p *ir.Program) {
	sets, reads := uses(p)
	type joint struct {
		draw, reader *ir.Stmt
		use          *ir.Expr
		way          ir.Way
	}
	var joints []joint
	others := map[*ir.Var]int{} // by stream: its draws that are no chances
	p.Root.EditLists(func(list []*ir.Stmt) []*ir.Stmt {
		for i, s := range list {
			if s.Kind != ir.Draw {
				continue
			}
			if others[s.Stream]++; s.Way != ir.Uniform || sets[s.Var.ID] != 1 || reads[s.Var.ID] != 1 {
				continue
			}
			for distance, reader := range list[i+1:] {
				for e := range reader.Exprs() {
					way := wayOf(e, s.Var)
					if way == ir.Chance && distance == 0 {
						others[s.Stream]--
					} else if way == ir.Uniform || way == ir.Chance || s.Masked {
						continue
					}
					joints = append(joints, joint{s, reader, e, way})
				}
			}
		}
		return list
	})
	for _, j := range joints {
		if j.way == ir.Chance && others[j.draw.Stream] > 0 { // only a stream of nothing but chances shares them
			continue
		}
		if j.draw.Way, j.draw.Var = j.way, p.NewVar(j.draw.Var.Name, j.use.Type, ir.Local); j.way == ir.Chance {
			j.draw.Args = []*ir.Expr{j.use.Args[1]}
		}
		j.reader.Rewrite(func(e *ir.Expr) *ir.Expr {
			if e == j.use {
				return ir.Get(j.draw.Var)
			}
			return nil
		})
	}
}

// wayOf is the way of drawing that gives an expression of the uniform u, or else ir.Uniform.
func wayOf(e *ir.Expr, u *ir.Var) ir.Way {
	switch {
	case e.Op == ir.Less && e.Args[0].Scalar() == u && !e.Args[1].Varying():
		return ir.Chance
	case e.Op != ir.Call:
	case e.Function.Name == "standard_normal_quantile" && e.Args[0].Scalar() == u:
		return ir.Normal
	case e.Function.Name == "real_log1p" && e.Args[0].Op == ir.Neg && e.Args[0].Args[0].Scalar() == u:
		return ir.LogRest
	}
	return ir.Uniform
}
