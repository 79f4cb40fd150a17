// Package analyse simplifies a program, and finds what it takes to print it: the
// range of each integer, and what differs between lanes.
package analyse

import "github.com/tirage-sim/tirage/internal/translate/ir"

// Program runs all the passes.
func Program(p *ir.Program) {
	// Each pass opens chances for the others; a few rounds find nearly all.
	for range 3 {
		simplify(p)
		findRanges(p)
		foldByRanges(p)
	}
	simplify(p)
	findRanges(p)
	findLanes(p)
	joinDraws(p)
	shadowElements(p)
	simplify(p)
	splitDeep(p)
	findLanes(p)
	drawAhead(p)
	findRanges(p)
}

func simplify(p *ir.Program) {
	for size := -1; size != sizeOf(p); {
		size = sizeOf(p)
		p.Budget.Spend(2000 * size)
		straighten(p)
		propagate(p)
		p.DropUnused()
		removeDead(p)
	}
}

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
