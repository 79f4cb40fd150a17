package analyse

import (
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// Lanes run a program together, under masks as in ispc (Pharr and Mark, 2012). A
// lane that does not take a branch, or that leaves a block before the others,
// waits where it will go on. A statement must spare the waiting lanes only if what
// it changes is live where they wait. If it need not, and its value is the same
// in all the lanes that run it, then its variable stays uniform.
type lanes struct {
	*liveness
	root    *ir.Stmt
	around  []*ir.Stmt              // the statements that hold the current one
	waiting []wait                  // where lanes may be waiting now
	left    map[*ir.Stmt][]*ir.Stmt // by loop: the targets to which lanes may have gone in an earlier turn
	changed bool
}

// wait is a place within a statement or at its end.
type wait struct {
	in   *ir.Stmt
	live set
}

// findLanes sets each variable's Varying and each statement's Masked.
func findLanes(p *ir.Program) {
	for _, v := range p.Vars {
		v.Varying = v.Class == ir.Output || v.Class == ir.Argument
	}
	for s := range ir.All(p.Root) {
		s.Masked = false
	}
	l := &lanes{liveness: findLiveness(p), root: p.Root, left: map[*ir.Stmt][]*ir.Stmt{}, changed: true}
	for l.changed {
		l.changed = false
		l.visit(p.Root)
	}
}

func (l *lanes) raise(flag *bool, now bool) {
	if now && !*flag {
		*flag, l.changed = true, true
	}
}

func (l *lanes) awaited(v *ir.Var) bool {
	l.budget.Spend(20 + 2*len(l.waiting))
	return !v.Unmasked && slices.ContainsFunc(l.waiting, func(w wait) bool { return w.live.has(v) })
}

// disturbs reports whether a statement changes something that a waiting lane needs.
func (l *lanes) disturbs(s *ir.Stmt) bool {
	for inner := range ir.All(s) {
		if inner.Kind == ir.Draw || inner.Var != nil && l.awaited(inner.Var) {
			return true
		}
	}
	return false
}

func (l *lanes) visit(s *ir.Stmt) {
	switch s.Kind {
	case ir.Assign:
		l.raise(&s.Masked, l.awaited(s.Var))
		l.raise(&s.Var.Varying, s.Masked || slices.ContainsFunc(s.Operands(), (*ir.Expr).Varying))
	case ir.Draw:
		l.raise(&s.Masked, l.awaited(s.Stream) || s.Var != nil && l.awaited(s.Var))
		if s.Var != nil {
			l.raise(&s.Var.Varying, true)
		}
	case ir.Exit:
		l.exit(s)
	case ir.If:
		s.Open = !l.disturbs(s)
		l.raise(&s.Masked, s.Value.Varying())
		if s.Masked {
			l.waiting = append(l.waiting, wait{s, l.atElse[s]})
		}
		l.inside(s, s.Body)
		if s.Masked {
			l.waiting = append(l.waiting, wait{s, l.after[s]})
		}
		l.inside(s, s.Else)
	case ir.Loop, ir.Block:
		for _, target := range l.left[s] {
			l.waiting = append(l.waiting, wait{target, l.after[target]})
		}
		l.inside(s, s.Body)
	}
}

func (l *lanes) inside(s *ir.Stmt, list []*ir.Stmt) {
	l.around = append(l.around, s)
	for _, inner := range list {
		l.visit(inner)
	}
	l.around = l.around[:len(l.around)-1]
	l.waiting = slices.DeleteFunc(l.waiting, func(w wait) bool { return w.in == s })
}

// exit can be a plain jump if it passes no lane that waits.
func (l *lanes) exit(s *ir.Stmt) {
	left := l.around[slices.Index(l.around, s.Target):]
	l.raise(&s.Masked, slices.ContainsFunc(l.waiting, func(w wait) bool { return slices.Contains(left[1:], w.in) }))
	if !s.Masked {
		return
	}
	l.raise(&s.Target.Masked, true)
	if s.Target == l.root {
		return
	}
	l.waiting = append(l.waiting, wait{s.Target, l.after[s.Target]})
	for _, loop := range left {
		if loop.Kind == ir.Loop && !slices.Contains(l.left[loop], s.Target) {
			l.left[loop], l.changed = append(l.left[loop], s.Target), true
		}
	}
}
