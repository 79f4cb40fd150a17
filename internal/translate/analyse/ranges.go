package analyse

import (
	"math"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// patience is how often a range may grow before it is widened.
const patience = 3

// state has the range of each integer or bool that is no array, at one point. It is nil where no lane comes.
type state []ir.Range

func join(a, b state) state {
	if a == nil {
		return b
	}
	for i := range b {
		a[i] = a[i].Union(b[i])
	}
	return a
}

// ranges runs a program on intervals. What it finds lets an integer take 32 bits, and removes checks.
type ranges struct {
	slots    map[*ir.Var]int      // in a state
	stored   map[*ir.Var]ir.Range // all that a variable is given
	growths  map[*ir.Var]int      // of an array's range
	heads    map[*ir.Stmt]state   // of loops
	turns    map[*ir.Stmt]int
	ends     map[*ir.Stmt]state // from the exits to a statement
	unstable bool
	budget   *ir.Budget
}

// findRanges sets the Range of each expression and variable. Each call starts
// from what the last one found, and so takes back some of its widening.
func findRanges(p *ir.Program) {
	r := &ranges{
		slots: map[*ir.Var]int{}, stored: map[*ir.Var]ir.Range{}, growths: map[*ir.Var]int{},
		heads: map[*ir.Stmt]state{}, turns: map[*ir.Stmt]int{}, ends: map[*ir.Stmt]state{}, unstable: true, budget: p.Budget,
	}
	var start state = []ir.Range{}
	track := func(v *ir.Var) {
		if _, known := r.slots[v]; !known && v != nil && v.Type != ir.Real && !v.Array {
			r.slots[v], start = len(start), append(start, ir.Empty)
			if v.Class == ir.Input {
				start[r.slots[v]] = v.Range
			}
		}
	}
	for s := range ir.All(p.Root) {
		s.Rewrite(unshared)
		track(s.Var)
		for e := range s.Exprs() {
			track(e.Var)
		}
	}
	for r.unstable {
		r.unstable = false
		r.run(p.Root.Body, slices.Clone(start))
	}
	for v, values := range r.stored {
		v.Range = values
	}
}

// unshared copies an expression, with no range yet.
func unshared(e *ir.Expr) *ir.Expr {
	if e.Op == ir.Const {
		return e
	}
	clone := *e
	clone.Args, clone.Range = nil, ir.Empty
	for _, arg := range e.Args {
		clone.Args = append(clone.Args, unshared(arg))
	}
	return &clone
}

func (r *ranges) run(list []*ir.Stmt, now state) state {
	for i := 0; i < len(list) && now != nil; i++ {
		s := list[i]
		r.budget.Spend(300)
		if s.Kind != ir.Assign && s.Kind != ir.Draw {
			r.budget.Spend(8 * len(now))
		}
		switch s.Kind {
		case ir.Assign:
			if s.Index != nil {
				r.eval(s.Index, now)
			}
			r.store(s.Var, r.eval(s.Value, now), now)
		case ir.Draw:
			r.draw(s, now)
		case ir.Exit:
			r.ends[s.Target], now = join(r.ends[s.Target], now), nil
		case ir.If:
			r.eval(s.Value, now)
			now = join(r.run(s.Body, r.assume(s.Value, true, slices.Clone(now))), r.run(s.Else, r.assume(s.Value, false, now)))
		case ir.Block:
			now = r.run(s.Body, now)
			now, r.ends[s] = join(now, r.ends[s]), nil
		case ir.Loop:
			r.loop(s, now)
			now, r.ends[s] = r.ends[s], nil
		}
	}
	return now
}

// loop keeps the state at its head for its next visit, so that nested loops do not multiply the work.
func (r *ranges) loop(s *ir.Stmt, entry state) {
	head := join(r.heads[s], entry)
	r.heads[s] = head
	for grew := true; grew; {
		grew = false
		for i, next := range r.run(s.Body, slices.Clone(head)) {
			if next.Within(head[i]) {
				continue
			}
			next = next.Union(head[i])
			if r.turns[s] >= patience && !head[i].IsEmpty() {
				next = widen(head[i], next)
			}
			head[i], grew = next, true
		}
		if grew {
			r.turns[s]++
		}
	}
}

func (r *ranges) draw(s *ir.Stmt, now state) {
	values := ir.Empty
	for _, arg := range s.Args {
		values = values.Union(r.eval(arg, now))
	}
	switch s.Way {
	case ir.Chance:
		values = either
	case ir.Guided:
		values = ir.Counts
	case ir.Word:
		values = ir.Range{High: math.MaxUint32}
	case ir.LongWord:
		values = ir.Full
	}
	if s.Var != nil {
		r.store(s.Var, values, now)
	}
}

func (r *ranges) store(v *ir.Var, values ir.Range, now state) {
	if v.Type == ir.Real {
		return
	}
	values = values.Meet(v.Range)
	old, known := r.stored[v]
	if !known {
		old = ir.Empty
	}
	r.stored[v] = old.Union(values)
	if !v.Array {
		now[r.slots[v]] = values
	} else if r.stored[v] != old {
		r.growths[v]++
		if r.growths[v] > 2*patience {
			r.stored[v] = widen(old, r.stored[v]).Meet(v.Range)
		}
		r.unstable = true
	}
}

// eval also records what it finds.
func (r *ranges) eval(e *ir.Expr, now state) (values ir.Range) {
	var room [4]ir.Range
	args := room[:0]
	for _, arg := range e.Args {
		args = append(args, r.eval(arg, now))
	}
	switch {
	case e.Type == ir.Real:
		return ir.Full
	case e.Op == ir.Const:
		return e.Range
	case e.Op != ir.Read:
		values = rangeOf(e, args)
	case !e.Var.Array:
		values = now[r.slots[e.Var]].Meet(e.Var.Range)
	case e.Var.Class == ir.Local:
		values = r.stored[e.Var]
	default:
		values = e.Var.Range
	}
	if values.IsEmpty() { // no lane comes here after all
		values = never
	}
	e.Range = e.Range.Union(values)
	return values
}

// assume narrows a state to the lanes in which a condition has a value.
func (r *ranges) assume(condition *ir.Expr, holds bool, now state) state {
	wanted := verdict(holds, !holds)
	if now == nil || r.eval(condition, now).Meet(wanted).IsEmpty() {
		return nil
	}
	switch args := condition.Args; {
	case condition.Op == ir.Read:
		return r.narrow(condition, wanted, now)
	case condition.Op == ir.Not:
		return r.assume(args[0], !holds, now)
	case condition.Op == ir.And && holds, condition.Op == ir.Or && !holds:
		return r.assume(args[1], holds, r.assume(args[0], holds, now))
	case len(args) == 2 && args[0].Type == ir.Int:
		return r.compare(condition.Op, args[0], args[1], holds, now)
	}
	return now
}

func (r *ranges) compare(op ir.Op, x, y *ir.Expr, holds bool, now state) state {
	a, b := r.eval(x, now), r.eval(y, now)
	switch op = signed(op, a, b); {
	case op == ir.ULess && holds && b.Low >= 0:
		return r.narrow(x, ir.Range{High: b.High - 1}, now)
	case op == ir.ULess:
		return now
	case op == ir.Equal && holds:
		return r.narrow(x, b, r.narrow(y, a, now))
	case op == ir.Equal:
		if b.Low == b.High && a.Low == b.Low {
			a.Low++
		} else if b.Low == b.High && a.High == b.Low {
			a.High--
		}
		return r.narrow(x, a, now)
	case !holds:
		x, y, a, b = y, x, b, a
	}
	if (op == ir.Less) == holds { // strictly; neither overflows, or the comparison would have been decided
		b.High, a.Low = b.High-1, a.Low+1
	}
	return r.narrow(x, ir.Range{Low: math.MinInt64, High: b.High}, r.narrow(y, ir.Range{Low: a.Low, High: math.MaxInt64}, now))
}

func (r *ranges) narrow(e *ir.Expr, values ir.Range, now state) state {
	if v := e.Scalar(); v != nil && now != nil {
		now[r.slots[v]] = now[r.slots[v]].Meet(values)
		if now[r.slots[v]].IsEmpty() {
			return nil
		}
	}
	return now
}

// foldByRanges simplifies what the ranges decide.
func foldByRanges(p *ir.Program) {
	for s := range ir.All(p.Root) {
		s.Rewrite(decided)
	}
}

func decided(e *ir.Expr) *ir.Expr {
	if e.Op == ir.Const || e.Type != ir.Real && e.Range.IsEmpty() {
		return e
	}
	if e.Type == ir.Bool && e.Range != either {
		return ir.BoolConst(e.Range == always)
	}
	if e.Type == ir.Int && e.Range.Low == e.Range.High {
		return ir.IntConst(e.Range.Low)
	}
	if e.Op == ir.ToInt && e.Args[0].Op == ir.ToReal && e.Args[0].Args[0].Range.Within(ir.Int32) {
		return e.Args[0].Args[0].Rewrite(decided)
	}
	if len(e.Args) == 0 || e.Args[0].Type != ir.Int || e.Args[0].Range.IsEmpty() {
		return nil
	}
	x, y := e.Args[0], e.Args[len(e.Args)-1]
	switch a, b := x.Range, y.Range; {
	case e.Op == ir.Wrap && a.Within(e.Bounds), e.Op == ir.Min && a.High <= b.Low, e.Op == ir.Max && a.Low >= b.High:
		return x.Rewrite(decided)
	case e.Op == ir.Min && b.High <= a.Low, e.Op == ir.Max && b.Low >= a.High:
		return y.Rewrite(decided)
	case signed(e.Op, a, b) != e.Op:
		plain := *e
		plain.Op = signed(e.Op, a, b)
		return plain.Rewrite(decided)
	}
	return nil
}
