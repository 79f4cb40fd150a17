package adjoint

import (
	"go/token"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// writer adds statements to a list.
type writer struct {
	*ir.Program
	out []*ir.Stmt
	pos token.Pos
}

func (w *writer) emit(s *ir.Stmt) *ir.Stmt {
	w.Budget.Spend(1000)
	s.Pos = w.pos
	w.out = append(w.out, s)
	return s
}

// block returns what body emits.
func (w *writer) block(body func()) []*ir.Stmt {
	outer, pos := w.out, w.pos
	w.out = nil
	body()
	inner := w.out
	w.out, w.pos = outer, pos
	return inner
}

// gap emits a block to be filled later, or else to vanish.
func (w *writer) gap() *ir.Stmt { return w.emit(&ir.Stmt{Kind: ir.Block, Label: "gap"}) }

func (w *writer) fill(gap *ir.Stmt, body func()) {
	gap.Body = w.block(func() {
		w.pos = gap.Pos
		body()
	})
}

func (w *writer) set(v *ir.Var, x *ir.Expr) { w.emit(ir.Set(v, x)) }

// setAt takes a nil index for a variable that is no array, as does read.
func (w *writer) setAt(v *ir.Var, index, x *ir.Expr) { w.emit(ir.Set(v, x)).Index = index }

func read(v *ir.Var, index *ir.Expr) *ir.Expr {
	if index == nil {
		return ir.Get(v)
	}
	return ir.At(v, index)
}

func (w *writer) forget(array *ir.Var) { w.emit(&ir.Stmt{Kind: ir.Forget, Var: array}) }

func (w *writer) variable(name string, first *ir.Expr) *ir.Var {
	v := w.NewVar(name, first.Type, ir.Local)
	w.set(v, first)
	return v
}

// keep returns an expression for the value that x has now.
func (w *writer) keep(name string, x *ir.Expr) *ir.Expr {
	if x.Op == ir.Const {
		return x
	}
	return ir.Get(w.variable(name, x))
}

func (w *writer) array(name string, t ir.Type, length int) *ir.Var {
	v := w.NewVar(name, t, ir.Local)
	v.Array, v.Length = true, length
	return v
}

func (w *writer) shared(name string, t ir.Type) *ir.Var {
	v := w.NewVar(name, t, ir.Local)
	v.Unmasked = true
	return v
}

func (w *writer) when(condition *ir.Expr, body func()) {
	w.emit(&ir.Stmt{Kind: ir.If, Value: condition, Body: w.block(body), Guards: true})
}

func (w *writer) exitIf(condition *ir.Expr, target *ir.Stmt) {
	w.when(condition, func() { w.emit(&ir.Stmt{Kind: ir.Exit, Target: target}) })
}

// until emits a loop, which must come to an end.
func (w *writer) until(done *ir.Expr, body func()) {
	loop := &ir.Stmt{Kind: ir.Loop, Label: "loop"}
	loop.Body = w.block(func() {
		w.exitIf(done, loop)
		body()
	})
	w.emit(loop)
}

func (w *writer) count(n *ir.Expr, body func(i *ir.Expr)) {
	i := w.variable("i", integer(0))
	w.until(atMost(n, ir.Get(i)), func() {
		body(ir.Get(i))
		w.set(i, add(ir.Get(i), integer(1)))
	})
	w.out[len(w.out)-1].Finite = true
}

func integer(x int) *ir.Expr        { return ir.IntConst(x) }
func add(a, b *ir.Expr) *ir.Expr    { return ir.New(ir.Add, a, b) }
func sub(a, b *ir.Expr) *ir.Expr    { return ir.New(ir.Sub, a, b) }
func mul(a, b *ir.Expr) *ir.Expr    { return ir.New(ir.Mul, a, b) }
func less(a, b *ir.Expr) *ir.Expr   { return ir.New(ir.Less, a, b) }
func atMost(a, b *ir.Expr) *ir.Expr { return ir.New(ir.LessEqual, a, b) }

// mentionsIn counts how often some statements set or read each variable.
func mentionsIn(list ...*ir.Stmt) map[*ir.Var]int {
	counts := map[*ir.Var]int{}
	for s := range ir.All(list...) {
		counts[s.Var]++
		counts[s.Stream]++
		for e := range s.Exprs() {
			counts[e.Var]++
		}
	}
	delete(counts, nil)
	return counts
}
