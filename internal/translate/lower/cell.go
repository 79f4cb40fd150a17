package lower

import (
	"go/types"
	"math"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// maxElements limits a local array. The limit on a replication's memory is lower.
const maxElements = 1 << 24

// cell is the storage of a variable, or of one part of all the elements of an
// array. At most one of its groups of fields is set: with none, its type has no
// translation, which matters only once it is used.
type cell struct {
	typ    types.Type
	id     int  // the tag of a reference to it
	depth  int  // the loops around its declaration, each of whose turns makes it anew
	shared bool // by all replications, so that none may change it

	open  bool // it has the elements of a slice from append or slices.Clone, whose capacity Go leaves open
	spare bool // it has those of a slice that may be shorter than its known capacity

	law *law // that it is part of

	leaf  *ir.Var  // a number
	fixed *ir.Expr // a number that has no storage

	fields []*cell // a struct
	elem   *cell   // an array

	ref      *referenceCell // a pointer, a slice, a function or an interface
	stream   *ir.Var
	function *function
}

// referenceCell holds a reference.
type referenceCell struct {
	tag, offset, length, capacity *cell // the last two only for a slice
	targets                       []*cell
	depth                         int // as a cell's, but a loop's own variables last through all its turns
	lastRead                      int // by the lowerer's clock

	// expand makes the one target of a shared reference. It waits until it is needed, since types may be recursive.
	expand func() *cell
	// cases makes the pointers of a shared interface, which stand in for all the above.
	cases func() []*cell
}

func (l *lowerer) newCell(t types.Type) *cell {
	l.step()
	l.cells++
	c := &cell{typ: t, id: l.cells, depth: len(l.loops)}
	if l.inForInit {
		c.depth++
	}
	return c
}

// notArray is the length of storage that lies in no array.
const notArray = -1

// local makes storage whose contents are not yet set.
func (l *lowerer) local(name string, t types.Type, length int) *cell {
	c := l.newCell(t)
	if scalar, ok := scalarType(t); ok {
		c.leaf = l.program.NewVar(name, scalar, ir.Local)
		if length != notArray {
			c.leaf.Array, c.leaf.Length = true, length
			l.emit(&ir.Stmt{Kind: ir.Forget, Var: c.leaf})
		}
		return c
	}
	switch u := t.Underlying().(type) {
	case *types.Struct:
		for i := 0; i < u.NumFields() && !isStream(t); i++ {
			c.fields = append(c.fields, l.local(name+"_"+u.Field(i).Name(), u.Field(i).Type(), length))
		}
	case *types.Array:
		total := math.Abs(float64(length)) * float64(u.Len())
		if total > maxElements {
			l.refuse("it has an array of %.0f elements, too large for a device; use a smaller one", total)
		}
		c.elem = l.local(name, u.Elem(), int(total))
	case *types.Pointer, *types.Slice, *types.Signature, *types.Interface:
		part := func(suffix string) *cell { return l.local(name+suffix, types.Typ[types.Int], length) }
		c.ref = &referenceCell{tag: part("_target"), offset: part("_start"), depth: len(l.loops)}
		if isSlice(t) {
			c.ref.length, c.ref.capacity = part("_length"), part("_capacity")
		}
	}
	return c
}

// temporary makes a variable whose contents are not yet set.
func (l *lowerer) temporary(name string, t types.Type) place {
	return whole(l.local(name, t, notArray))
}

// zeroed makes a variable that holds the zero of its type.
func (l *lowerer) zeroed(name string, t types.Type) place {
	p := l.temporary(name, t)
	l.clear(p)
	return p
}

// leaves visits the variables that hold a cell, with what their names add to the cell's.
func (c *cell) leaves(suffix string, visit func(v *ir.Var, suffix string)) {
	for i, field := range c.fields {
		field.leaves(suffix+"_"+c.typ.Underlying().(*types.Struct).Field(i).Name(), visit)
	}
	switch {
	case c.leaf != nil:
		visit(c.leaf, suffix)
	case c.elem != nil:
		c.elem.leaves(suffix, visit)
	case c.ref != nil:
		c.ref.tag.leaves(suffix+"_target", visit)
		c.ref.offset.leaves(suffix+"_start", visit)
		if c.ref.length != nil {
			c.ref.length.leaves(suffix+"_length", visit)
			c.ref.capacity.leaves(suffix+"_capacity", visit)
		}
	}
}

func (c *cell) get(index *ir.Expr) *ir.Expr {
	switch {
	case c.fixed != nil:
		return c.fixed
	case c.leaf.Array:
		return ir.At(c.leaf, index)
	}
	return ir.Get(c.leaf)
}

func (l *lowerer) set(c *cell, index, x *ir.Expr) {
	s := ir.Set(c.leaf, x)
	if c.leaf.Array {
		s.Index = index
	}
	l.emit(s)
}
