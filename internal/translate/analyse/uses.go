package analyse

import "github.com/tirage-sim/tirage/internal/translate/ir"

func sizeOf(p *ir.Program) (statements int) {
	for range ir.All(p.Root) {
		statements++
	}
	return statements
}

// uses counts, by each variable's ID, the statements that set it and the expressions that read it.
func uses(p *ir.Program) (sets, reads []int) {
	sets, reads = make([]int, len(p.Vars)), make([]int, len(p.Vars))
	for s := range ir.All(p.Root) {
		if s.Var != nil {
			sets[s.Var.ID]++
		}
		for e := range s.Exprs() {
			if e.Var != nil {
				reads[e.Var.ID]++
			}
		}
	}
	return sets, reads
}
