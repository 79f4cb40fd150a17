// Package analyse simplifies a program, and finds what it takes to print it: the
// range of each integer, and what differs between lanes.
package analyse

import (
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// pass is one step of the work on a program.
type pass struct {
	name string
	run  func(*ir.Program)
}

var (
	rangesPass   = pass{"ranges", findRanges}
	lanesPass    = pass{"lanes", findLanes}
	splitPass    = pass{"split", splitDeep}
	simplifyPass = pass{"simplify", simplify}

	// simplifying is repeated for as long as the program shrinks.
	simplifying = []pass{{"straighten", straighten}, {"propagate", propagate}, {"drop", (*ir.Program).DropUnused}, {"dead", removeDead}}

	// cleaning serves every back end. Each pass opens chances for the others; a few rounds find nearly all.
	cleaning = append(slices.Repeat([]pass{simplifyPass, rangesPass, {"fold", foldByRanges}}, 3), simplifyPass, rangesPass)

	// forLanes comes after cleaning, for a kernel.
	forLanes = []pass{
		lanesPass, {"join", joinDraws}, {"shadow", shadowElements}, simplifyPass, splitPass,
		lanesPass, {"ahead", drawAhead}, rangesPass,
	}

	// forCopies finishes a program that runs several configurations together.
	forCopies = []pass{simplifyPass, splitPass, rangesPass, lanesPass}
)

// Watch is for tests. If it is set, it is called with each program that a pass has left.
var Watch func(pass string, p *ir.Program)

// Clean simplifies a program, and finds its ranges. It can then be printed as Go.
func Clean(p *ir.Program) { run(p, cleaning) }

// ForLanes readies a clean program to be printed as a kernel.
func ForLanes(p *ir.Program) { run(p, forLanes) }

func run(p *ir.Program, passes []pass) {
	for _, pass := range passes {
		pass.run(p)
		if Watch != nil {
			Watch(pass.name, p)
		}
	}
}

func simplify(p *ir.Program) {
	for size := -1; size != sizeOf(p); {
		size = sizeOf(p)
		p.Budget.Spend(2000 * size)
		run(p, simplifying)
	}
}
