package analyse

import (
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/intrinsic"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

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
			others[s.Stream]++
			if s.Way != ir.Uniform || sets[s.Var.ID] != 1 || reads[s.Var.ID] != 1 {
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
		j.draw.Way, j.draw.Var = j.way, p.NewVar(j.draw.Var.Name, j.use.Type, ir.Local)
		if j.way == ir.Chance {
			j.draw.Args = []*ir.Expr{j.use.Args[1]}
		} else if j.way == ir.Guided {
			j.draw.Args = []*ir.Expr{j.use.Args[0]}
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
	case e.Function == intrinsic.GuideFind && e.Args[1].Scalar() == u:
		return ir.Guided
	case e.Function == intrinsic.NormalQuantile && e.Args[0].Scalar() == u:
		return ir.Normal
	case e.Function == intrinsic.Log1p && e.Args[0].Op == ir.Neg && e.Args[0].Args[0].Scalar() == u:
		return ir.LogRest
	}
	return ir.Uniform
}

// drawAhead marks the costly draws of a counted loop that can be made several turns
// early: the processor overlaps the turns of two short loops better than those of a long one.
// The stream must have no other draw in the loop, and none that is made in vain may show.
func drawAhead(p *ir.Program) {
	draws, nested := map[*ir.Var]int{}, map[*ir.Stmt]bool{}
	for s := range ir.All(p.Root) {
		draws[s.Stream]++
		for _, inner := range slices.Concat(s.Body, s.Else) {
			nested[inner] = nested[s] || s.Kind == ir.Loop
		}
	}
	for loop := range ir.All(p.Root) {
		if counter, _ := loop.CountTest(); counter == nil || loop.Body[0].Masked { // all lanes must have the same count
			continue
		}
		early := leavesEarly(loop, p.Root)
		if early && nested[loop] {
			continue
		}
		rivals := draws
		if !early { // then it uses all that it draws, and the draws outside it keep their places
			rivals = map[*ir.Var]int{}
			for s := range ir.All(loop) {
				if !s.Aligned {
					rivals[s.Stream]++
				}
			}
		}
		for _, s := range loop.Body {
			if isDraw(s) && !s.Masked && rivals[s.Stream] == 1 && (s.Way == ir.Normal || s.Way == ir.LogRest) {
				s.Ahead = true
			}
		}
	}
}

func leavesEarly(loop, root *ir.Stmt) bool {
	inside := map[*ir.Stmt]bool{root: true}
	for s := range ir.All(loop.Body[1:]...) {
		inside[s] = true
		if s.Kind == ir.Exit && !inside[s.Target] {
			return true
		}
	}
	return false
}
