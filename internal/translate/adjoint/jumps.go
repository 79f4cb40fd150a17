package adjoint

import (
	"go/token"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// Jump is a place where a comparison, an integer or a discrete law depends on some inputs,
// and bears on some outputs. Those may then jump, which their adjoint cannot see.
type Jump struct {
	Pos             token.Pos
	Inputs, Outputs []*ir.Var
}

// node is a variable, or else a statement, which stands for whether it runs and for what it computes.
type node struct {
	v *ir.Var
	s *ir.Stmt
}

// Jumps looks at a program that has just been lowered. It passes over the statements of functions that are known to be continuous.
func Jumps(p *ir.Program, continuous map[*ir.Stmt]bool) (jumps []Jump) {
	onward, _ := flows(p)
	varies, bears := map[*ir.Var]map[*ir.Var]bool{}, map[*ir.Var]map[node]bool{}
	inputs := slices.DeleteFunc(p.Of(ir.Input), func(v *ir.Var) bool { return v.Type != ir.Real })
	for _, v := range inputs {
		varies[v] = onward.from(v)
		p.Budget.Spend(100 * len(varies[v]))
	}
	causes, outputs := findCauses(p), p.Of(ir.Output)
	for _, v := range outputs {
		bears[v] = causes.from(node{v: v})
		p.Budget.Spend(100 * len(bears[v]))
	}
	for s := range ir.All(p.Root) {
		tested := testedBy(s)
		if continuous[s] || tested == nil {
			continue
		}
		p.Budget.Spend(50 * (len(inputs) + len(outputs)))
		jump := Jump{s.Pos, slices.Clone(inputs), slices.Clone(outputs)}
		jump.Inputs = slices.DeleteFunc(jump.Inputs, func(input *ir.Var) bool {
			return !slices.ContainsFunc(tested, func(v *ir.Var) bool { return varies[input][v] })
		})
		jump.Outputs = slices.DeleteFunc(jump.Outputs, func(output *ir.Var) bool { return !bears[output][node{s: s}] })
		if len(jump.Inputs) > 0 && len(jump.Outputs) > 0 {
			jumps = append(jumps, jump)
		}
	}
	return jumps
}

// testedBy lists the reals that a statement uses where no derivative passes.
func testedBy(s *ir.Stmt) (tested []*ir.Var) {
	for e := range s.Exprs() {
		for i := 0; i < len(e.Args) && carriers(e) == nil && !isRule(e); i++ {
			sources(e.Args[i], func(v *ir.Var) { tested = append(tested, v) })
		}
	}
	return tested
}

// findCauses links each node to those that it depends on. What only decides whether the replication fails is the cause of nothing.
func findCauses(p *ir.Program) graph[node] {
	causes := graph[node]{}
	link := func(effect, cause node) { causes[effect] = append(causes[effect], cause) }
	for s := range ir.All(p.Root) {
		for _, inner := range slices.Concat(s.Body, s.Else) {
			link(node{s: inner}, node{s: s})
		}
		for e := range s.Exprs() {
			if e.Var != nil {
				link(node{s: s}, node{v: e.Var})
			}
		}
		if s.Var != nil {
			link(node{v: s.Var}, node{s: s})
		}
		if s.Stream != nil {
			link(node{v: s.Stream}, node{s: s})
			link(node{s: s}, node{v: s.Stream})
		}
		if s.Kind == ir.Exit && s.Target != p.Root {
			link(node{s: s.Target}, node{s: s})
		}
	}
	return causes
}
