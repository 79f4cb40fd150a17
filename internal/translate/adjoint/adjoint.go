// Package adjoint differentiates a program in reverse mode: one sweep forward, which keeps
// some values on tapes, and one back for each output that is wanted.
//
// It follows Enzyme (Moses and Churavy, 2020): find first what is active, and keep only what
// is not cheap to compute again. It knows the derivatives of arithmetic alone. Those of
// functions and laws are in portable/slopes.go, and reach it as calls of [intrinsic.Along].
//
// The result is an ordinary program, so the passes and both printers take it as they take any other.
package adjoint

import (
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/translate/intrinsic"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// Result says what a program has gained, apart from the outputs [wire.LostName] and [wire.SlopeArray].
type Result struct {
	Inputs []*ir.Var // that the plugin adds to each plan
	Moving []*ir.Var // the inputs that the outputs have derivatives by, in the order of wire.PlacesDatum
}

type differentiator struct {
	writer
	Result
	active  map[*ir.Var]bool
	extents map[*ir.Var]*ir.Expr
	valueOf map[*ir.Expr]*value
	frames  []*frame // of all loops that are reversed
	lost    *ir.Var  // a tape has overflowed

	adjoints map[*ir.Var]*ir.Var
	slopes   *ir.Var             // by the elements of the moving inputs, one input after another
	places   map[*ir.Var]*ir.Var // where each input starts among those, or -1 if it does not move after all
	mentions map[*ir.Var]int     // by the steps
	sweep    *ir.Stmt            // the block of one reverse sweep
	scope
}

// Differentiate changes a clean program, which must have been lowered for that.
func Differentiate(p *ir.Program) Result {
	hoistCostlyCalls(p)
	d := &differentiator{
		writer: writer{Program: p, pos: p.Root.Pos}, active: findActive(p), extents: findExtents(p), valueOf: map[*ir.Expr]*value{},
		adjoints: map[*ir.Var]*ir.Var{}, places: map[*ir.Var]*ir.Var{}, sweep: &ir.Stmt{Kind: ir.Block, Label: "sweep"},
	}
	outputs, originals, uses := p.Of(ir.Output), slices.Clone(p.Vars), mentionsIn(p.Root)
	outputs = slices.DeleteFunc(outputs, func(v *ir.Var) bool { return v.Type != ir.Real })
	for _, v := range outputs {
		v.Class = ir.Local // since running a loop again may change it
		uses[v]++
	}
	d.lost, d.slopes = d.shared("lost", ir.Bool), d.array("slopes", ir.Real, wire.MaxMoving)

	var steps []*step
	forward := d.block(func() { steps = d.record(p.Root.Body, nil, newEnvironment()) })
	d.mentions = countMentions(steps)
	for _, v := range outputs {
		d.mentions[v]++
	}
	d.sweep.Body = d.reverse(steps)
	if !slices.ContainsFunc(d.Moving, func(v *ir.Var) bool { return v.Array }) {
		d.slopes.Length = len(d.Moving)
	}
	d.sizeTapes()
	replayed := d.addCheckpoints(originals, uses)

	seeds, results := d.input(wire.SeedsDatum, ir.Int), make([]*ir.Var, len(outputs))
	for i, v := range outputs {
		results[i] = p.NewVar(v.Name, v.Type, ir.Output)
		results[i].Array, results[i].Length, results[i].Count = v.Array, v.Length, v.Count
	}
	lost, slope := p.NewVar(wire.LostName, ir.Real, ir.Output), p.NewVar(wire.SlopeArray, ir.Real, ir.Output)
	slope.Array = true
	p.Root.Body = d.block(func() {
		d.begin()
		d.out = append(d.out, forward...)
		for i, v := range outputs {
			d.eachNumber(v, func(k *ir.Expr) { d.setAt(results[i], k, read(v, k)) })
		}
		d.set(lost, ir.RealConst(0))
		d.keepingStreams(replayed, func() { d.sweepEach(seeds, outputs, lost, slope) })
	})
	for s := range ir.All(p.Root) {
		s.Rewrite(withoutRules)
	}
	return d.Result
}

// input adds an array that the plugin fills.
func (d *differentiator) input(name string, t ir.Type) *ir.Var {
	v := d.NewVar(name, t, ir.Input)
	v.Array, v.Range = true, ir.Int32
	d.Inputs = append(d.Inputs, v)
	return v
}

func (d *differentiator) begin() {
	d.set(d.lost, ir.BoolConst(false))
	for _, f := range d.frames {
		d.set(f.next, integer(0))
		if f.outer == nil {
			d.set(f.from, integer(0))
		}
		for _, tape := range f.tapes {
			d.forget(tape)
		}
	}
}

// sweepEach goes back from each output that is wanted, and turns the slopes by the inputs into those along the directions.
func (d *differentiator) sweepEach(seeds *ir.Var, outputs []*ir.Var, lost, slope *ir.Var) {
	sizes, places := d.input(wire.SizesDatum, ir.Int), d.input(wire.PlacesDatum, ir.Int)
	size := func(i int) *ir.Expr { return d.keep("size", ir.At(sizes, integer(i))) }
	wanted, directions, moving := size(0), size(1), size(2)
	for i, v := range d.Moving {
		d.set(d.places[v], ir.At(places, integer(i)))
	}
	rows, columns, entries := d.input(wire.RowsDatum, ir.Int), d.input(wire.ColumnsDatum, ir.Int), d.input(wire.EntriesDatum, ir.Real)
	d.count(wanted, func(r *ir.Expr) {
		d.forget(d.slopes)
		d.count(moving, func(i *ir.Expr) { d.setAt(d.slopes, i, ir.RealConst(0)) })
		d.seed(outputs, d.keep("seed", ir.At(seeds, r)))
		d.when(ir.New(ir.Not, ir.Get(d.lost)), func() { d.emit(d.sweep) })
		for _, v := range d.Moving {
			if !v.Array {
				d.addToSlopes(v, integer(0), ir.Get(d.adjoints[v]))
			}
		}
		d.count(directions, func(k *ir.Expr) {
			sum, first := d.variable("sum", ir.RealConst(0)), d.keep("first", ir.At(rows, k))
			d.count(d.keep("entries", sub(ir.At(rows, add(k, integer(1))), first)), func(i *ir.Expr) {
				d.set(sum, add(ir.Get(sum), mul(ir.At(entries, add(first, i)), ir.At(d.slopes, ir.At(columns, add(first, i))))))
			})
			isFinite := ir.New(ir.Equal, sub(ir.Get(sum), ir.Get(sum)), ir.RealConst(0))
			sound := d.keep("sound", ir.New(ir.And, isFinite, ir.New(ir.Not, ir.Get(d.lost))))
			d.setAt(slope, add(mul(r, directions), k), ir.New(ir.Select, sound, ir.Get(sum), ir.RealConst(0)))
			d.set(lost, ir.New(ir.Select, sound, ir.Get(lost), ir.RealConst(1)))
		})
	})
}

// seed clears the adjoints that outlast the statements, and gives 1 to that of one output's number.
func (d *differentiator) seed(outputs []*ir.Var, which *ir.Expr) {
	for _, v := range slices.Clone(d.Vars) {
		if a := d.adjoints[v]; a != nil && v.Array {
			d.forget(a)
			d.eachNumber(v, func(i *ir.Expr) { d.setAt(a, i, ir.RealConst(0)) })
		} else if a != nil && v.Class == ir.Input {
			d.set(a, ir.RealConst(0))
		}
	}
	at := integer(0)
	for _, v := range outputs {
		a, index := d.adjoints[v], sub(which, at)
		if a != nil && v.Array {
			d.when(ir.New(ir.ULess, index, v.Size()), func() { d.setAt(a, index, ir.RealConst(1)) })
		} else if a != nil {
			d.set(a, ir.New(ir.Select, ir.New(ir.Equal, index, integer(0)), ir.RealConst(1), ir.RealConst(0)))
		}
		at = add(at, v.Size())
	}
}

// hoistCostlyCalls gives each such call a variable, whose value can be kept.
func hoistCostlyCalls(p *ir.Program) {
	p.Root.EditLists(func(list []*ir.Stmt) []*ir.Stmt {
		w := writer{Program: p}
		for _, s := range list {
			w.pos = s.Pos
			var hoist func(*ir.Expr) *ir.Expr
			hoist = func(e *ir.Expr) *ir.Expr {
				if !isCostly(e) || e == s.Value && s.Index == nil && !slices.ContainsFunc(e.Args, func(arg *ir.Expr) bool { return arg.Has(isCostly) }) {
					return nil
				}
				args := make([]*ir.Expr, len(e.Args))
				for i, arg := range e.Args {
					args[i] = arg.Rewrite(hoist)
				}
				return w.keep(e.Function.Name[strings.LastIndex(e.Function.Name, ".")+1:], ir.Apply(e.Function, args...))
			}
			s.Rewrite(hoist)
			w.out = append(w.out, s)
		}
		return w.out
	})
}

func isCostly(e *ir.Expr) bool { return e.Op == ir.Call && e.Function.Costly }

// isRule tells the calls that only say how to differentiate their first argument.
func isRule(e *ir.Expr) bool { return e.Function == intrinsic.Along || e.Function == intrinsic.Held }

func withoutRules(e *ir.Expr) *ir.Expr {
	if isRule(e) {
		return e.Args[0].Rewrite(withoutRules)
	}
	return nil
}
