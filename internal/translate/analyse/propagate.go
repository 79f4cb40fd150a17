package analyse

import "github.com/tirage-sim/tirage/internal/translate/ir"

// propagate puts the values of variables that are set once in place of their
// reads, if they are constants or copies, or are read only once.
func propagate(p *ir.Program) {
	sets, _ := uses(p)
	once := func(v *ir.Var) bool { return v != nil && v.Class == ir.Local && !v.Array && sets[v.ID] == 1 }
	known, uniforms := map[*ir.Var]*ir.Expr{}, map[*ir.Var]bool{}
	for s := range ir.All(p.Root) { // a variable's one assignment comes before all its reads
		s.Rewrite(func(e *ir.Expr) *ir.Expr { return known[e.Scalar()] })
		s.Rewrite(func(e *ir.Expr) *ir.Expr { return comparedWithEnd(e, uniforms) })
		if s.Kind == ir.Draw && s.Way == ir.Uniform && once(s.Var) {
			uniforms[s.Var] = true
		}
		if s.Kind != ir.Assign || !once(s.Var) {
			continue
		}
		if from := s.Value.Scalar(); s.Value.Op == ir.Const || from != nil && (from.Class == ir.Input || from.Class == ir.Argument) {
			known[s.Var] = s.Value
		} else if once(from) {
			known[s.Var] = s.Value
			if s.Var.Authors && !from.Authors {
				from.Name, from.Authors = s.Var.Name, true
			}
		}
	}
	_, reads := uses(p)
	p.Root.EditLists(func(list []*ir.Stmt) (kept []*ir.Stmt) {
		for i, s := range list {
			switch {
			case s.Kind == ir.Assign && s.Index == nil && s.Value.Scalar() == s.Var:
				continue
			case s.Kind != ir.Assign || !once(s.Var):
			case reads[s.Var.ID] == 0:
				continue
			case s.Value.Scalar() != nil:
				reads[s.Value.Var.ID] += forwardCopy(p, s, list[i+1:], reads[s.Var.ID])
			case reads[s.Var.ID] == 1 && !s.Var.Authors && forwardValue(p, s, list[i+1:]):
				continue
			}
			kept = append(kept, s)
		}
		return kept
	})
}

// comparedWithEnd decides a comparison of a uniform with a constant outside (0, 1), or returns nil.
func comparedWithEnd(e *ir.Expr, uniforms map[*ir.Var]bool) *ir.Expr {
	for i := 0; i < 2 && e.Type == ir.Bool && len(e.Args) == 2; i++ {
		if end := e.Args[1-i]; uniforms[e.Args[i].Scalar()] && end.Op == ir.Const && (end.Real <= 0 || end.Real >= 1) {
			args := []*ir.Expr{end, end}
			args[i] = ir.RealConst(0.5)
			return ir.New(e.Op, args...)
		}
	}
	return nil
}

func (s substitution) in(statement *ir.Stmt) (replaced int) {
	statement.Rewrite(func(e *ir.Expr) *ir.Expr {
		if e.Scalar() != s.Var {
			return nil
		}
		replaced++
		return s.Value
	})
	return replaced
}

// substitution is an assignment whose value is to stand for its variable.
type substitution struct{ *ir.Stmt }

func (s substitution) spoiledBy(statement *ir.Stmt) bool {
	return s.Value.Has(func(e *ir.Expr) bool { return e.Var != nil && e.Var.Class <= ir.Output && ir.Writes(e.Var, statement) })
}

// forwardCopy reads the original in place of its copy, for as long as they are equal.
func forwardCopy(p *ir.Program, assignment *ir.Stmt, later []*ir.Stmt, reads int) (replaced int) {
	s := substitution{assignment}
	for i := 0; i < len(later) && replaced < reads; i++ {
		if s.spoiledBy(later[i]) {
			return replaced + s.in(later[i])
		}
		for inner := range ir.All(later[i]) {
			p.Budget.Spend(200)
			replaced += s.in(inner)
		}
	}
	return replaced
}

// forwardValue moves a value to its one reader, if that follows soon.
func forwardValue(p *ir.Program, assignment *ir.Stmt, later []*ir.Stmt) (moved bool) {
	const reach = 16
	s := substitution{assignment}
	for _, statement := range later[:min(len(later), reach)] {
		for range statement.Exprs() {
			p.Budget.Spend(50)
		}
		if s.in(statement) > 0 {
			return true
		}
		if s.spoiledBy(statement) {
			break
		}
	}
	return false
}
