package adjoint

import (
	"maps"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// value is a number of the forward sweep that the reverse one may need. That
// computes it again from its operands, or else has the forward one keep it.
type value struct {
	name   string
	typ    ir.Type
	values ir.Range

	// How to compute it, if it can be.
	operation *ir.Expr // with operands in place of its own; or a variable's definition, if this is nil and there is one operand
	operands  []*value
	counts    *frame // it is operands[0] plus operands[1] for each earlier turn of this loop
	inverse   *value
	cost      int
	leaves    []*value // the values that it is computed from, and that would have to be kept

	// How to keep it, if it can be.
	frame   *frame // nil outside all loops
	stores  []store
	ofLane  bool // it tells which way a lane has gone, so the others must not write it
	storage *ir.Var
}

// store is a gap in the forward sweep, and what to keep there.
type store struct {
	gap *ir.Stmt
	x   *ir.Expr
}

// mostCost is the work that is quicker to do again than to keep its result, in additions.
const mostCost = 8

// kept makes a value of what x is now.
func (d *differentiator) kept(name string, x *ir.Expr, in *frame) *value {
	v := &value{name: name, typ: x.Type, values: ir.Full, frame: in, cost: mostCost + 1}
	if x.Var != nil {
		v.values = x.Var.Range
	}
	v.leaves = []*value{v}
	d.update(v, x)
	return v
}

// update gives a kept value another number, if the forward sweep comes here.
func (d *differentiator) update(v *value, x *ir.Expr) { v.stores = append(v.stores, store{d.gap(), x}) }

// defined is the value of x, which is what definition computes. It is left to
// be computed again if that is cheap, and takes no more values to be kept than so many.
func (d *differentiator) defined(name string, x *ir.Expr, definition *value, in *frame, mostLeaves int) *value {
	if definition.operation == nil || definition.operands == nil {
		return definition // it is a copy
	}
	v := d.kept(name, x, in)
	v.operands, v.cost = []*value{definition}, definition.cost
	if leaves := definition.leavesIn(in); v.cost <= mostCost && len(leaves) <= mostLeaves {
		v.stores, v.leaves = nil, leaves
	}
	return v
}

// leavesIn leaves out those of outer loops, which are kept less often.
func (v *value) leavesIn(in *frame) []*value {
	return slices.DeleteFunc(slices.Clone(v.leaves), func(leaf *value) bool { return leaf.frame != in })
}

func (v *value) same(other *value) bool {
	if v == other || v.operation == nil || other.operation == nil {
		return v == other
	}
	a, b := *v.operation, *other.operation
	a.Args, b.Args = nil, nil
	return a.Same(&b) && slices.EqualFunc(v.operands, other.operands, (*value).same)
}

// environment has the values that variables are known to have, at some point of the forward sweep.
type environment struct {
	scalars  map[*ir.Var]*value
	elements []element
}

type element struct {
	array        *ir.Var
	index, value *value
}

func newEnvironment() *environment { return &environment{scalars: map[*ir.Var]*value{}} }

func (env *environment) clone() *environment {
	return &environment{maps.Clone(env.scalars), slices.Clone(env.elements)}
}

// forget drops what a statement may change.
func (env *environment) forget(s *ir.Stmt) {
	for inner := range ir.All(s) {
		delete(env.scalars, inner.Var)
		if inner.Var != nil && inner.Var.Array {
			env.elements = slices.DeleteFunc(env.elements, func(e element) bool { return e.array == inner.Var })
		}
	}
}

// evaluate finds the values of an expression and of its parts, before the statement that has it.
func (d *differentiator) evaluate(e *ir.Expr, in *frame, env *environment) (v *value) {
	d.Budget.Spend(500)
	defer func() { d.valueOf[e] = v }()
	v = &value{name: "again", typ: e.Type, values: ir.Full, operation: e}
	for _, arg := range e.Args {
		operand := d.evaluate(arg, in, env)
		v.operands = append(v.operands, operand)
		if operand.stores == nil {
			v.cost += operand.cost
		}
		for _, leaf := range operand.leaves {
			if !slices.Contains(v.leaves, leaf) {
				v.leaves = append(v.leaves, leaf)
			}
		}
	}
	switch {
	case isRule(e):
		return v.operands[0]
	case e.Op == ir.Read && e.Var.Class == ir.Local:
		return d.variableValue(e, v.operands, in, env)
	case isCostly(e), e.Op == ir.Div && len(v.operands[1].leaves) > 0:
		v.cost += mostCost + 1
	case len(e.Args) > 0:
		v.cost++
	}
	return v
}

func (d *differentiator) variableValue(e *ir.Expr, index []*value, in *frame, env *environment) *value {
	if index == nil {
		if env.scalars[e.Var] == nil {
			env.scalars[e.Var] = d.kept(e.Var.Name, e, in)
		}
		return env.scalars[e.Var]
	}
	for _, known := range slices.Backward(env.elements[max(len(env.elements)-32, 0):]) {
		if known.array == e.Var && known.index.same(index[0]) {
			return known.value
		}
	}
	v := d.kept(e.Var.Name, e, in)
	env.elements = append(env.elements, element{e.Var, index[0], v})
	return v
}

// need returns a value at the present point of the reverse sweep.
func (d *differentiator) need(v *value) *ir.Expr {
	if x := d.known[v]; x != nil {
		return x
	}
	var x *ir.Expr
	switch {
	case v.operation != nil && v.operands == nil:
		return v.operation
	case v.operation != nil:
		again := *v.operation
		again.Args = nil
		for _, operand := range v.operands {
			again.Args = append(again.Args, d.need(operand))
		}
		x = &again
	case v.counts != nil:
		x = add(d.need(v.operands[0]), mul(d.need(v.operands[1]), v.counts.turn))
	case v.stores == nil || v.storage == nil && v.isFree():
		x = d.need(v.operands[0])
	default:
		x = d.fetch(v)
	}
	again := d.variable(v.name, x)
	again.Range = again.Range.Meet(v.values)
	d.known[v] = ir.Get(again)
	return d.known[v]
}

// isFree reports whether a value follows cheaply from some that are kept already.
func (v *value) isFree() bool {
	return v.cost <= mostCost && !slices.ContainsFunc(v.operands[0].leaves, func(leaf *value) bool { return leaf.storage == nil })
}

// fetch reads a value from where it is kept, and the first time makes the forward sweep keep it.
func (d *differentiator) fetch(v *value) *ir.Expr {
	var forth, back *ir.Expr
	if v.frame != nil {
		forth, back = ir.Get(v.frame.at), ir.Get(v.frame.back)
	}
	if v.storage == nil {
		v.storage = d.NewVar("kept_"+v.name, v.typ, ir.Local)
		v.storage.Array, v.storage.Unmasked = v.frame != nil, !v.ofLane
		if v.frame != nil {
			v.frame.tapes = append(v.frame.tapes, v.storage)
		}
		for _, s := range v.stores {
			d.fill(s.gap, func() { d.setAt(v.storage, forth, s.x) })
		}
	}
	return read(v.storage, back)
}
