package analyse

import (
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// ExactOutputs names the outputs that depend on no draw: neither by their values, nor by whether they are assigned.
func ExactOutputs(p *ir.Program) (names []string) {
	c := &chance{program: p, random: map[*ir.Var]bool{}, cut: map[*ir.Stmt]bool{}, changed: true}
	for c.changed {
		c.changed = false
		c.visit(p.Root, false)
	}
	for _, v := range p.Of(ir.Output) {
		if !c.random[v] {
			names = append(names, v.Name)
		}
	}
	return names
}

// chance follows draws through a program.
type chance struct {
	program *ir.Program
	random  map[*ir.Var]bool
	cut     map[*ir.Stmt]bool // the loops whose number of turns depends on a draw
	around  []*ir.Stmt        // the statements that hold the current one
	left    []*ir.Stmt        // those of them that a draw may have led out of by now
	changed bool
}

// visit is told whether a draw decides a branch or a loop around the statement.
func (c *chance) visit(s *ir.Stmt, decided bool) {
	c.program.Budget.Spend(20)
	decided = decided || len(c.left) > 0 || c.cut[s] || s.Kind == ir.Draw
	for e := range s.Exprs() {
		decided = decided || e.Var != nil && (c.random[e.Var] || e.Var.Class == ir.Stream)
	}
	if decided && s.Var != nil && !c.random[s.Var] {
		c.random[s.Var], c.changed = true, true
	}
	if decided && s.Kind == ir.Exit && s.Target != c.program.Root { // a replication that fails has no outputs
		c.leave(s.Target)
	}
	c.around = append(c.around, s)
	for _, inner := range slices.Concat(s.Body, s.Else) {
		c.visit(inner, decided)
	}
	c.around = c.around[:len(c.around)-1]
	c.left = slices.DeleteFunc(c.left, func(target *ir.Stmt) bool { return target == s })
}

func (c *chance) leave(target *ir.Stmt) {
	if !slices.Contains(c.left, target) {
		c.left = append(c.left, target)
	}
	for _, s := range c.around[slices.Index(c.around, target):] {
		if s.Kind == ir.Loop && !c.cut[s] {
			c.cut[s], c.changed = true, true
		}
	}
}
