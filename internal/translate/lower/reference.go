package lower

import (
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// maxTargets stops the walk along a linked list, whose every step is a new target.
const maxTargets = 32

// reference is the value of a pointer, a slice, a function or an interface.
type reference struct {
	targets                       []*cell  // of a slice: those of its elements
	tag, offset, length, capacity *ir.Expr // the tag is a target's id, or 0 for nil
}

func null() value {
	zero := ir.IntConst(0)
	return value{typ: types.Typ[types.UntypedNil], ref: &reference{nil, zero, zero, zero, zero}}
}

func referenceTo(p place) *reference {
	r := null().ref
	for i, o := range p.options {
		if id := ir.IntConst(o.id); i == 0 {
			r.tag = id
		} else {
			r.tag = ir.New(ir.Select, ir.New(ir.Equal, p.tag, ir.IntConst(o.tag)), id, r.tag)
		}
		r.targets = append(r.targets, o.cell)
	}
	r.offset = p.index
	return r
}

// sliceOf is all of an array.
func sliceOf(array place) *reference {
	r := referenceTo(array.element(ir.IntConst(0)))
	r.length, r.capacity = array.length(), array.length()
	return r
}

// target is the place that a reference leads to, or that so many elements after it. It checks nothing.
func (l *lowerer) target(r *reference, t types.Type, elements *ir.Expr) place {
	if len(r.targets) == 0 { // it is nil, or its loop will be lowered again
		return l.zeroed("nothing", t)
	}
	p := place{tag: r.tag, index: ir.New(ir.Add, r.offset, elements)}
	for _, c := range r.targets {
		if c == l.foreign {
			l.refuseType(c.typ)
		}
		p.options = append(p.options, option{c, c.id})
	}
	return p
}

func isNil(r *reference) *ir.Expr { return ir.New(ir.Equal, r.tag, ir.IntConst(0)) }

// follow returns the target of a reference, which has the type t.
func (l *lowerer) follow(r *reference, t types.Type) place {
	l.require(ir.New(ir.Not, isNil(r)))
	return l.target(r, t, ir.IntConst(0))
}

func (l *lowerer) keepReference(r *reference) *reference {
	return &reference{r.targets, l.keep("target", r.tag), l.keep("start", r.offset), l.keep("length", r.length), l.keep("capacity", r.capacity)}
}

func (l *lowerer) loadReference(c *cell, index *ir.Expr) *reference {
	held, r := c.ref, null().ref
	if held.cases != nil {
		return l.loadPrepared(held.cases(), index)
	}
	l.clock++
	held.lastRead = l.clock
	r.tag, r.offset = held.tag.get(index), held.offset.get(index)
	if held.length != nil {
		r.length, r.capacity = held.length.get(index), held.capacity.get(index)
	}
	if held.expand != nil {
		if held.targets == nil {
			held.targets = []*cell{held.expand()}
		}
		r.tag = ir.New(ir.Select, r.tag, ir.IntConst(held.targets[0].id), ir.IntConst(0))
	}
	r.targets = slices.Clip(held.targets)
	return r
}

func (l *lowerer) storeReference(c *cell, index *ir.Expr, r *reference) {
	held := c.ref
	l.set(held.tag, index, r.tag)
	l.set(held.offset, index, r.offset)
	if held.length != nil {
		l.set(held.length, index, r.length)
		l.set(held.capacity, index, r.capacity)
	}
	for _, target := range r.targets {
		if slices.Contains(held.targets, target) {
			continue
		}
		if target.depth > held.depth {
			l.refuse("it keeps a reference to something that is made anew in each turn of a loop; " +
				"keep the values in an array that is declared before the loop")
		}
		held.targets = append(held.targets, target)
		if len(held.targets) > maxTargets {
			l.refuse("a pointer here may lead to over %d variables, as in a linked list; use an array and indexes", maxTargets)
		}
		for _, around := range l.loops[min(held.depth, len(l.loops)):] {
			around.stale = around.stale || held.lastRead > around.began
		}
	}
}

// loop is one whose body is being lowered.
type loop struct {
	began int // by the lowerer's clock
	// stale means that the body has used a reference, and then given it a target that it may have in the next turn.
	stale bool
}

// repeated lowers the body of a loop, as often as it takes to learn its references' targets.
func (l *lowerer) repeated(body func()) (lowered []*ir.Stmt) {
	defer func(was bool) { l.inForInit = was }(l.inForInit)
	l.inForInit = false
	written := l.written
	for around := (&loop{stale: true}); around.stale; {
		around.began, around.stale, l.written = l.clock, false, written
		l.loops = append(l.loops, around)
		lowered = l.block(body)
		l.loops = l.loops[:len(l.loops)-1]
	}
	return lowered
}
