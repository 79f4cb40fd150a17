package lower

import (
	"go/types"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// The fields of a pool.Tally that a kernel has.
const (
	tallySum = iota
	tallyWeight
	tallyCount
)

// tallies are those among the outputs.
type tallies struct {
	cells  []*cell
	places []int // of each cell's first tally among all
	count  int
	log    *ir.Var

	unlogged bool // as in an adjoint, which may come to a value several times
}

// IsTally reports whether a type is model.Tally.
func IsTally(t types.Type) bool { return nameIn(t, "/framework/model") == "Tally" }

func isTallyMethod(f *types.Func) bool {
	receiver := f.Signature().Recv()
	return receiver != nil && isPointer(receiver.Type()) && IsTally(element(receiver.Type()))
}

// tallyOutput makes a tally, or an array of them, whose totals are the outputs with these names.
func (l *lowerer) tallyOutput(names []string, t types.Type) *cell {
	c := l.local("tally", t, notArray)
	tally := c
	if c.elem != nil {
		tally = c.elem
	}
	for i, name := range names {
		tally.fields[i].leaf.Name, tally.fields[i].leaf.Class = name, ir.Output
	}
	l.tallies.cells, l.tallies.places = append(l.tallies.cells, tally), append(l.tallies.places, l.tallies.count)
	l.tallies.count += max(tally.fields[tallySum].leaf.Length, 1)
	l.clear(whole(c))
	return c
}

// weigh is pool.Tally.Weigh, for a call of Observe or of Weigh.
func (l *lowerer) weigh(args []value) {
	tally := l.pin(l.follow(args[0].ref, element(args[0].typ)))
	add := func(field int, x *ir.Expr) {
		l.store(tally.field(field), value{x: ir.New(ir.Add, l.load(tally.field(field)).x, x)})
	}
	require := func(valid *ir.Expr) { l.branch(ir.New(ir.Not, valid), func() { l.exit(l.program.Root) }, nil) }
	zero, one, infinity := ir.RealConst(0), ir.RealConst(1), ir.RealConst(math.Inf(1))
	x := l.keep("value", args[1].x)
	require(ir.New(ir.And, ir.New(ir.Less, ir.RealConst(math.Inf(-1)), x), ir.New(ir.Less, x, infinity)))
	weighted, weight, counted := x, one, one
	if len(args) > 2 {
		weight = l.keep("weight", args[2].x)
		require(ir.New(ir.And, ir.New(ir.LessEqual, zero, weight), ir.New(ir.Less, weight, infinity)))
		weighted, counted = ir.New(ir.Mul, x, weight), ir.New(ir.Select, ir.New(ir.Less, zero, weight), one, zero)
	}
	add(tallySum, weighted)
	add(tallyWeight, weight)
	add(tallyCount, counted)
	l.each(tally, func(c *cell) { l.log(c, tally.index, x, weight) })
}

// log lets the host see a value, if its tally is an output.
func (l *lowerer) log(c *cell, index, x, weight *ir.Expr) {
	t := &l.tallies
	i := slices.Index(t.cells, c)
	if i < 0 || t.unlogged {
		return
	}
	if t.log == nil {
		t.log = l.program.NewVar("tirage_log", ir.Real, ir.Output)
		t.log.Log, t.log.Array, t.log.Length = true, true, 3
	}
	for part, value := range []*ir.Expr{ir.New(ir.ToReal, ir.New(ir.Add, ir.IntConst(t.places[i]), index)), x, weight} {
		l.emit(&ir.Stmt{Kind: ir.Assign, Var: t.log, Index: ir.IntConst(part), Value: value})
	}
}
