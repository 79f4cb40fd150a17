package analyse

import (
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// set holds variables by their IDs.
type set []uint64

func (s set) has(v *ir.Var) bool { return s[v.ID/64]>>(v.ID%64)&1 != 0 }
func (s set) add(v *ir.Var)      { s[v.ID/64] |= 1 << (v.ID % 64) }
func (s set) remove(v *ir.Var)   { s[v.ID/64] &^= 1 << (v.ID % 64) }

func (s set) addAll(other set) {
	for i, bits := range other {
		s[i] |= bits
	}
}

// liveness says where each variable is live: its value there may yet bear on the outputs.
type liveness struct {
	after    map[*ir.Stmt]set // each If, Block and Loop; nothing is live after a failure
	atElse   map[*ir.Stmt]set
	atHead   map[*ir.Stmt]set // of each Loop
	needed   map[*ir.Stmt]bool
	size     int
	unstable bool
	budget   *ir.Budget
}

func findLiveness(p *ir.Program) *liveness {
	l := &liveness{
		after: map[*ir.Stmt]set{}, atElse: map[*ir.Stmt]set{}, atHead: map[*ir.Stmt]set{}, needed: map[*ir.Stmt]bool{},
		size: len(p.Vars)/64 + 1, unstable: true, budget: p.Budget,
	}
	l.after[p.Root] = make(set, l.size)
	for l.unstable {
		atEnd := make(set, l.size)
		for _, v := range p.Vars {
			if v.Class == ir.Output {
				atEnd.add(v)
			}
		}
		l.unstable = false
		l.before(p.Root.Body, atEnd)
	}
	return l
}

// before returns what is live before a list, given what is after it, which it may overwrite.
func (l *liveness) before(list []*ir.Stmt, live set) set {
	for _, s := range slices.Backward(list) {
		l.budget.Spend(100 + 4*l.size)
		switch s.Kind {
		case ir.Exit:
			live = slices.Clone(l.after[s.Target])
		case ir.If:
			l.after[s] = slices.Clone(live)
			l.atElse[s] = l.before(s.Else, slices.Clone(live))
			live = l.before(s.Body, live)
			live.addAll(l.atElse[s])
		case ir.Block:
			l.after[s] = slices.Clone(live)
			live = l.before(s.Body, live)
		case ir.Loop:
			l.after[s] = live
			if l.atHead[s] == nil {
				l.atHead[s] = make(set, l.size)
			}
			live = l.before(s.Body, slices.Clone(l.atHead[s]))
			live.addAll(l.atHead[s])
			if !slices.Equal(live, l.atHead[s]) {
				l.atHead[s], l.unstable = slices.Clone(live), true
			}
		case ir.Draw:
			if s.Way == ir.Return {
				live.remove(s.Stream)
			} else if s.Way != ir.Mark { // a mark is of use only for the draws that follow it
				live.add(s.Stream)
			}
			if s.Var != nil {
				live.remove(s.Var)
			}
		case ir.Assign, ir.Forget:
			if !live.has(s.Var) {
				continue
			}
			if s.Index == nil {
				live.remove(s.Var)
			}
		}
		l.needed[s] = true
		for e := range s.Exprs() {
			if e.Var != nil {
				live.add(e.Var)
			}
		}
	}
	return live
}

// removeDead drops the assignments and the counted loops that bear on nothing.
func removeDead(p *ir.Program) {
	l := findLiveness(p)
	idle := func(loop *ir.Stmt) bool {
		inside := map[*ir.Stmt]bool{}
		for s := range ir.All(loop) {
			inside[s] = true
			if s.Kind == ir.Draw || s.Kind == ir.Loop && !s.Finite || s.Kind == ir.Exit && !inside[s.Target] || s.Var != nil && l.after[loop].has(s.Var) {
				return false
			}
		}
		return true
	}
	p.Root.EditLists(func(list []*ir.Stmt) []*ir.Stmt {
		return slices.DeleteFunc(list, func(s *ir.Stmt) bool { return !l.needed[s] || s.Kind == ir.Loop && idle(s) })
	})
}
