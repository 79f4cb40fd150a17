package lower

import (
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// place is where a value lies: at an index of one of some cells of the same type.
type place struct {
	options []option
	tag     *ir.Expr // chooses the option, if there are several
	index   *ir.Expr
}

type option struct {
	*cell
	tag int
}

// value is a number, a reference, or else a struct or an array where it lies.
type value struct {
	typ   types.Type
	x     *ir.Expr
	ref   *reference
	at    place
	fresh bool   // nothing else refers to its place
	read  *early // if calls were made after its expression was passed
}

func whole(c *cell) place { return place{options: []option{{c, c.id}}, index: ir.IntConst(0)} }

func (p place) typ() types.Type { return p.options[0].typ }

func (p place) shared() bool {
	return !slices.ContainsFunc(p.options, func(o option) bool { return !o.shared })
}

func (p place) part(of func(*cell) *cell) place {
	p.options = slices.Clone(p.options)
	for i, o := range p.options {
		p.options[i].cell = of(o.cell)
	}
	return p
}

func (p place) field(i int) place { return p.part(func(c *cell) *cell { return c.fields[i] }) }

func (p place) length() *ir.Expr { return ir.IntConst(p.typ().Underlying().(*types.Array).Len()) }

// element does not check the index.
func (p place) element(i *ir.Expr) place {
	p.index = ir.New(ir.Add, ir.New(ir.Mul, p.index, p.length()), i)
	return p.part(func(c *cell) *cell { return c.elem })
}

// each emits code for whichever cell a place is in.
func (l *lowerer) each(p place, do func(*cell)) {
	if len(p.options) == 1 {
		do(p.options[0].cell)
		return
	}
	first := p.options[0]
	p.options = p.options[1:]
	l.branch(ir.New(ir.Equal, p.tag, ir.IntConst(first.tag)), func() { do(first.cell) }, func() { l.each(p, do) })
}

// pin makes a place stay where it is when variables change.
func (l *lowerer) pin(p place) place {
	p.index = l.keep("at", p.index)
	if len(p.options) > 1 {
		p.tag = l.keep("target", p.tag)
	}
	return p
}

// load reads a place only when its result is used.
func (l *lowerer) load(p place) value {
	t, first := p.typ(), p.options[0]
	switch _, isNumber := scalarType(t); {
	case isAggregate(t):
		return value{typ: t, at: p}
	case len(p.options) > 1:
		chosen := l.temporary("chosen", t)
		l.each(p, func(c *cell) { l.store(chosen, l.load(place{options: []option{{cell: c}}, index: p.index})) })
		return l.load(chosen)
	case isNumber:
		return value{typ: t, x: first.get(p.index)}
	case first.ref == nil:
		l.refuseType(t)
	}
	return value{typ: t, ref: l.loadReference(first.cell, p.index)}
}

func isAggregate(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Struct, *types.Array:
		return !isStream(t)
	}
	return false
}

func (l *lowerer) store(p place, v value) {
	switch {
	case v.x != nil:
		l.each(l.writable(p), func(c *cell) { l.set(c, p.index, v.x) })
	case v.ref != nil:
		p, r := l.pin(p), l.keepReference(v.ref)
		l.each(l.writable(p), func(c *cell) { l.storeReference(c, p.index, r) })
	default:
		l.copy(l.pin(p), l.pin(v.at))
	}
}

// writable leaves out the shared cells of a place. If it has others, it is for the
// analysis to show that the replication never comes to these: see Lowered.Trespass.
func (l *lowerer) writable(p place) place {
	if p.shared() {
		panic(sharedWrite(l.source.Place(l.pos), l.lenient))
	}
	var own []option
	for _, o := range p.options {
		if !o.shared {
			own = append(own, o)
			continue
		}
		if l.trespass == nil {
			l.trespass = l.program.NewVar("trespass", ir.Bool, ir.Output)
		}
		l.branch(ir.New(ir.Equal, p.tag, ir.IntConst(o.tag)), func() { l.emit(ir.Set(l.trespass, ir.BoolConst(true))) }, nil)
	}
	p.options = own
	return p
}

// assign is store for a value whose type may differ from the place's.
func (l *lowerer) assign(p place, v value) {
	v = l.boxed(v, p.typ())
	if v.ref != nil && p.options[0].ref == nil {
		l.refuseType(p.typ())
	}
	l.store(p, v)
}

// parts calls do for the numbers and references that some places of one type are made of.
func (l *lowerer) parts(do func(...place), places ...place) {
	within := func(part func(place) place) {
		inner := make([]place, len(places))
		for i, p := range places {
			inner[i] = part(p)
		}
		l.parts(do, inner...)
	}
	l.step()
	switch t := places[0].typ(); {
	case !isAggregate(t):
		do(places...)
	case places[0].options[0].elem != nil:
		l.count(places[0].length(), func(i *ir.Expr) { within(func(p place) place { return p.element(i) }) })
	default:
		for i := range places[0].options[0].fields {
			within(func(p place) place { return p.field(i) })
		}
	}
}

func (p place) hasTranslation() bool {
	return !slices.ContainsFunc(p.options, func(o option) bool { return o.leaf == nil && o.fixed == nil && o.ref == nil })
}

// copy passes over what has no translation. The copy then has none either.
func (l *lowerer) copy(to, from place) {
	l.parts(func(p ...place) {
		if p[0].hasTranslation() && p[1].hasTranslation() {
			l.store(p[0], l.load(p[1]))
		} else if p[0].hasTranslation() {
			l.store(p[0], value{typ: p[0].typ(), ref: referenceTo(l.untranslated(p[0].typ()))})
		}
	}, to, from)
}

// untranslated is the target of a function or an interface that was made before the replication.
func (l *lowerer) untranslated(t types.Type) place {
	if l.foreign == nil {
		l.foreign = &cell{typ: t, id: -1, shared: true}
	}
	return whole(l.foreign)
}

func (l *lowerer) clear(p place) {
	l.parts(func(p ...place) {
		if scalar, ok := scalarType(p[0].typ()); ok {
			l.store(p[0], value{x: ir.Zero(scalar)})
		} else if p[0].hasTranslation() {
			l.store(p[0], null())
		}
	}, l.pin(p))
}

// keepValue returns what a value is now.
func (l *lowerer) keepValue(name string, v value) value {
	switch {
	case v.x != nil:
		v.x = l.keep(name, v.x)
	case v.ref != nil:
		v.ref = l.keepReference(v.ref)
	case v.at.shared():
		v.at = l.pin(v.at)
	case !v.fresh:
		kept := l.temporary(name, v.typ)
		l.store(kept, v)
		v.at, v.fresh = kept, true
	}
	return v
}
