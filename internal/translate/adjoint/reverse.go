package adjoint

import (
	"maps"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// scope is what is known at some point of one list of the reverse sweep.
type scope struct {
	known map[*value]*ir.Expr
	zeros []*ir.Var // adjoints that are 0, but have not been set to it: the first term is then assigned and not added
}

// countMentions counts how often some steps set or read each variable.
func countMentions(steps []*step) map[*ir.Var]int {
	counts := map[*ir.Var]int{}
	var visit func([]*step)
	visit = func(steps []*step) {
		for _, s := range steps {
			visit(s.body)
			visit(s.rest)
			if s.condition == nil && s.loop == nil {
				counts[s.Var]++
			}
			if s.Kind == ir.Assign {
				sources(s.Value, func(v *ir.Var) { counts[v]++ })
			}
		}
	}
	visit(steps)
	return counts
}

// adjoint holds the derivative of the output by a variable.
func (d *differentiator) adjoint(v *ir.Var) *ir.Var {
	if d.adjoints[v] == nil {
		a := d.NewVar("by_"+v.Name, ir.Real, ir.Local)
		a.Array, a.Length, d.adjoints[v] = v.Array, v.Length, a
	}
	return d.adjoints[v]
}

// reverse returns the statements that undo some steps.
func (d *differentiator) reverse(steps []*step) []*ir.Stmt {
	outer := d.scope
	defer func() { d.scope = outer }()
	d.scope = scope{known: map[*value]*ir.Expr{}}
	maps.Copy(d.known, outer.known)
	mentions := countMentions(steps)
	d.Budget.Spend(100 * (len(mentions) + len(d.known)))
	for _, v := range slices.SortedFunc(maps.Keys(mentions), func(a, b *ir.Var) int { return a.ID - b.ID }) {
		if d.active[v] && v.Class == ir.Local && !v.Array && mentions[v] == d.mentions[v] { // nothing after these steps reads it
			d.zeros = append(d.zeros, d.adjoint(v))
		}
	}
	return d.block(func() {
		for _, s := range slices.Backward(steps) {
			d.pos = s.Pos
			switch {
			case s.condition != nil:
				d.reverseBranch(s)
			case s.loop != nil:
				d.reverseLoop(s)
			default:
				d.reverseAssignment(s.Stmt)
			}
		}
		d.settle(slices.Clone(d.zeros)...)
	})
}

// takeZero reports whether an adjoint is known to be 0, which it is then no longer.
func (d *differentiator) takeZero(a *ir.Var) bool {
	i := slices.Index(d.zeros, a)
	if i >= 0 {
		d.zeros = slices.Delete(d.zeros, i, i+1)
	}
	return i >= 0
}

// settle sets those of some adjoints that are only known to be 0.
func (d *differentiator) settle(adjoints ...*ir.Var) {
	for _, a := range adjoints {
		if d.takeZero(a) {
			d.set(a, ir.RealConst(0))
		}
	}
}

func (d *differentiator) settleFor(list []*ir.Stmt) {
	mentions := mentionsIn(list...)
	d.settle(slices.DeleteFunc(slices.Clone(d.zeros), func(a *ir.Var) bool { return mentions[a] == 0 })...)
}

func (d *differentiator) reverseBranch(s *step) {
	yes, no := d.reverse(s.body), d.reverse(s.rest)
	if len(yes)+len(no) > 0 {
		d.settleFor(slices.Concat(yes, no))
		d.emit(&ir.Stmt{Kind: ir.If, Value: d.need(s.condition), Body: yes, Else: no, Guards: true})
	}
}

// reverseLoop goes back over the turns of all lanes, and each lane joins in at its own last one.
func (d *differentiator) reverseLoop(s *step) {
	f := s.loop
	back, start, end := ir.Get(f.back), integer(0), ir.Get(f.next)
	if f.outer != nil {
		start, end = d.need(f.start), d.need(f.end)
		f.turn = sub(back, start)
	} else {
		f.turn = add(ir.Get(f.from), back)
	}
	body := d.reverse(s.body)
	d.settleFor(body)
	f.undoing = d.gap()
	d.fill(f.undoing, func() {
		mine := d.keep("mine", d.fetch(f.mine))
		d.set(f.back, end)
		d.until(atMost(back, start), func() {
			d.set(f.back, sub(back, integer(1)))
			d.when(less(f.numberOf(back), mine), func() { d.out = append(d.out, body...) })
		})
	})
}

// term is part of the derivative by a variable, or by its element.
type term struct {
	of *ir.Expr
	x  *ir.Expr
}

func (d *differentiator) reverseAssignment(s *ir.Stmt) {
	a := d.adjoint(s.Var)
	if slices.Contains(d.zeros, a) {
		return
	}
	var index, own, result *ir.Expr
	if s.Index != nil {
		index = d.need(d.valueOf[s.Index])
	}
	var terms []term
	if s.Kind == ir.Assign && d.isActive(s.Value) {
		result = d.keep(a.Name, read(a, index))
		terms = d.chain(s.Value, result)
	}
	terms = slices.DeleteFunc(terms, func(t term) bool {
		if t.of.Var != s.Var || s.Index != nil && !d.valueOf[t.of.Args[0]].same(d.valueOf[s.Index]) {
			return false
		}
		if own != nil {
			t.x = add(own, t.x)
		}
		own = t.x
		return true
	})
	switch {
	case own == nil && index == nil:
		d.zeros = append(d.zeros, a)
	case own == nil:
		d.setAt(a, index, ir.RealConst(0))
	case own != result:
		d.setAt(a, index, own)
	}
	for _, t := range terms {
		d.accumulate(t)
	}
}

func (d *differentiator) accumulate(t term) {
	v := t.of.Var
	var index *ir.Expr
	if v.Array {
		index = d.need(d.valueOf[t.of.Args[0]])
	}
	if v.Class == ir.Input && d.places[v] == nil {
		d.Moving, d.places[v] = append(d.Moving, v), d.NewVar("place_of_"+v.Name, ir.Int, ir.Local)
	}
	if v.Class == ir.Input && v.Array {
		d.addToSlopes(v, index, t.x)
	} else if a := d.adjoint(v); d.takeZero(a) {
		d.set(a, t.x)
	} else {
		d.setAt(a, index, add(read(a, index), t.x))
	}
}

func (d *differentiator) addToSlopes(input *ir.Var, index, x *ir.Expr) {
	place := ir.Get(d.places[input])
	d.when(atMost(integer(0), place), func() {
		at := d.keep("at", add(place, index))
		d.setAt(d.slopes, at, add(ir.At(d.slopes, at), x))
	})
}
