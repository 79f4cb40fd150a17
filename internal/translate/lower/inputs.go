package lower

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/pack"
)

// inputs is what the kernel may read from the host.
type inputs struct {
	texts   []string
	roots   []*types.Var // the variables of packages; a pack.Field counts them from 1, after Params
	fields  []Input
	taken   map[string]bool
	sources map[*ir.Var]pack.Field // of the fields, and of the parameters that the host gives
}

// Input is a variable that the host fills as package pack says.
type Input struct {
	Var *ir.Var
	pack.Field
}

func (in *inputs) text(s string) *ir.Expr {
	if !slices.Contains(in.texts, s) {
		in.texts = append(in.texts, s)
	}
	return ir.IntConst(slices.Index(in.texts, s))
}

// uniqueName starts with a capital, which sets it apart from most parameters.
func (in *inputs) uniqueName(wanted string) string {
	wanted = fmt.Sprintf("%.48s", ir.Identifier(wanted))
	if wanted == "" || wire.Field(wanted) != wanted || strings.ToUpper(wanted) == wanted {
		wanted = "the_" + wanted // a name in capitals may be a macro
	}
	wanted = strings.ToUpper(wanted[:1]) + wanted[1:]
	name := wanted
	for n := 2; in.taken[name] || in.taken[name+"_length"]; n++ {
		name = fmt.Sprint(wanted, n)
	}
	in.taken[name], in.taken[name+"_length"] = true, true
	return name
}

// sharedTags sets the tags of shared cells above all others, so that the range of a tag can rule them out.
const sharedTags = 1 << 24

func (l *lowerer) sharedCell(t types.Type) *cell {
	c := l.newCell(t)
	c.id, c.depth, c.shared = c.id+sharedTags, 0, true
	return c
}

func (l *lowerer) fixedCell(x *ir.Expr) *cell {
	c := l.sharedCell(types.Typ[types.Int])
	c.fixed = x
	return c
}

// fixedReference is a shared cell that holds r.
func (l *lowerer) fixedReference(t types.Type, r *reference) *cell {
	c := l.sharedCell(t)
	c.ref = &referenceCell{
		targets: r.targets, tag: l.fixedCell(r.tag), offset: l.fixedCell(r.offset), length: l.fixedCell(r.length), capacity: l.fixedCell(r.capacity),
	}
	return c
}

// owner is what prepared data is part of.
type owner struct {
	law     *law
	library bool // a type of the library, whose code never looks past the length of its slices
}

// input makes the cell of the values that lie at the end of a path.
func (l *lowerer) input(t types.Type, f pack.Field, in owner) *cell {
	c := l.sharedCell(t)
	if in.law == nil && !f.Array && hasGuide(t) {
		table, isSet := f, f
		table.Form, isSet.Form, isSet.Name = pack.Law, pack.IsSet, f.Name+"_is_made"
		in.law = &law{l.inputVar(ir.Real, ir.Full, table), l.inputVar(ir.Bool, ir.Full, isSet)}
		in.law.table.Table = true
	}
	c.law = in.law
	step := func(index int, suffix string) pack.Field {
		next := f
		next.Name, next.Path = f.Name+suffix, append(slices.Clip(f.Path), index)
		return next
	}
	if scalar, ok := scalarType(t); ok {
		switch f.Form = pack.Wide; {
		case scalar == ir.Real:
			f.Form = pack.Real
		case is(t, types.IsString):
			f.Form = pack.Text
		case bounds(t).Within(ir.Int32):
			f.Form = pack.Narrow
		}
		c.leaf = l.inputVar(scalar, bounds(t), f)
		return c
	}
	switch u := t.Underlying().(type) {
	case *types.Struct:
		for i := 0; i < u.NumFields() && !isStream(t); i++ {
			field := u.Field(i)
			c.fields = append(c.fields, l.input(field.Type(), step(i, "_"+field.Name()), owner{in.law, isLibrary(field.Pkg())}))
		}
	case *types.Array:
		next := step(pack.Elements, "")
		next.Array = true
		c.elem = l.input(u.Elem(), next, in)
	case *types.Interface:
		c.ref = l.preparedInterface(u, f, in)
	case *types.Slice, *types.Pointer:
		part := func(scalar ir.Type, form pack.Form, suffix string) *cell {
			field, held := f, l.sharedCell(types.Typ[types.Int])
			field.Name, field.Form = f.Name+suffix, form
			held.leaf = l.inputVar(scalar, ir.Range{High: pack.MaxLength}, field)
			return held
		}
		next := step(pack.Elements, "")
		next.Array = f.Array || isSlice(t)
		c.ref = &referenceCell{tag: part(ir.Bool, pack.IsSet, "_is_set"), offset: l.fixedCell(ir.IntConst(0))}
		c.ref.expand = func() *cell { return l.input(element(t), next, in) }
		if f.Array {
			c.ref.offset = part(ir.Int, pack.Start, "_start")
		}
		if isSlice(t) {
			c.ref.length = part(ir.Int, pack.Length, "_count")
			c.ref.capacity = c.ref.length
			if !in.library {
				c.ref.capacity = part(ir.Int, pack.Capacity, "_capacity")
			}
		}
	}
	return c
}

func (l *lowerer) inputVar(t ir.Type, values ir.Range, f pack.Field) *ir.Var {
	f.Name = l.uniqueName(f.Name)
	v := l.program.NewVar(f.Name, t, ir.Input)
	v.Array, v.Range = f.Array, v.Range.Meet(values)
	l.fields, l.sources[v] = append(l.fields, Input{v, f}), f
	return v
}

// global returns the cell of a package's variable.
func (l *lowerer) global(v *types.Var) *cell {
	if c := l.globals[v]; c != nil {
		return c
	}
	c := l.table(v)
	if c == nil {
		if v.Pkg().Scope() != v.Parent() {
			l.refuseNew("a way to declare " + v.Name())
		}
		if isLibrary(v.Pkg()) || IsForeign(l.source.Package(v.Pkg().Path())) {
			l.refuse("it reads the variable %s.%s, which is outside the model's module; copy it in Prepare", v.Pkg().Name(), v.Name())
		}
		l.roots = append(l.roots, v)
		c = l.input(v.Type(), pack.Field{Name: v.Name(), Root: len(l.roots)}, owner{})
	}
	l.globals[v] = c
	return c
}

// table returns the cell of a variable that is written out in constants and never changes, or nil.
func (l *lowerer) table(v *types.Var) *cell {
	literal, t := l.initialisers[v], v.Type()
	if literal == nil || l.changed[v] && !isLibrary(v.Pkg()) {
		return nil
	}
	if list, ok := literal.(*ast.CompositeLit); ok && isSlice(t) && isLibrary(v.Pkg()) {
		if array := l.constants(v.Name(), types.NewArray(element(t), int64(len(l.elements(list)))), literal); array != nil {
			return l.fixedReference(t, sliceOf(whole(array)))
		}
		return nil
	}
	return l.constants(v.Name(), t, literal)
}

// maxConstants is what fits the constant memory of every device, with room for others.
const maxConstants = 1024

// constants returns a shared cell that holds a literal, or nil if that is not all constants.
func (l *lowerer) constants(name string, t types.Type, literal ast.Expr) *cell {
	c := l.constantCell(name, t, 1, false)
	if c == nil || !l.fill(c, literal) {
		return nil
	}
	return c
}

func (l *lowerer) constantCell(name string, t types.Type, count int64, inArray bool) *cell {
	c := l.sharedCell(t)
	if scalar, ok := scalarType(t); ok {
		if inArray {
			c.leaf = l.program.NewVar(name, scalar, ir.Constant)
			c.leaf.Array, c.leaf.Length, c.leaf.Range = true, int(count), ir.Empty
		}
		return c
	}
	switch u := t.Underlying().(type) {
	case *types.Struct:
		for field := range u.Fields() {
			c.fields = append(c.fields, l.constantCell(name+"_"+field.Name(), field.Type(), count, inArray))
		}
		if !slices.Contains(c.fields, nil) {
			return c
		}
	case *types.Array:
		if u.Len() > 0 && u.Len() <= maxConstants/count {
			c.elem = l.constantCell(name, u.Elem(), count*u.Len(), true)
			if c.elem != nil {
				return c
			}
		}
	}
	return nil
}

// fill appends a literal to a cell's values. A nil literal is the zero of the type.
func (l *lowerer) fill(c *cell, literal ast.Expr) (ok bool) {
	if scalar, ok := scalarType(c.typ); ok {
		x := ir.Zero(scalar)
		if literal != nil {
			known := l.info.Types[literal].Value
			if known == nil {
				return false
			}
			x = l.constant(known, c.typ)
		}
		if c.leaf == nil {
			c.fixed = x
		} else {
			c.leaf.Values, c.leaf.Range = append(c.leaf.Values, x), c.leaf.Range.Union(x.Range)
		}
		return true
	}
	list, ok := literal.(*ast.CompositeLit)
	if literal == nil {
		list = new(ast.CompositeLit)
	} else if !ok {
		return false
	}
	cells, parts := c.fields, l.fieldValues(list, c.typ)
	if c.elem != nil {
		cells, parts = slices.Repeat([]*cell{c.elem}, int(whole(c).length().Int)), l.elements(list)
		parts = append(parts, make([]ast.Expr, len(cells)-len(parts))...)
	}
	for i, part := range cells {
		if !l.fill(part, parts[i]) {
			return false
		}
	}
	return true
}

func (l *lowerer) constant(c constant.Value, t types.Type) *ir.Expr {
	switch scalar, ok := scalarType(t); {
	case !ok:
		l.refuseType(t)
	case is(t, types.IsString):
		return l.text(constant.StringVal(c))
	case scalar == ir.Bool:
		return ir.BoolConst(constant.BoolVal(c))
	case scalar == ir.Real:
		x, _ := constant.Float64Val(c)
		return ir.RealConst(x + 0) // a constant is never -0
	}
	if x, exact := constant.Int64Val(constant.ToInt(c)); exact {
		return ir.IntConst(x)
	}
	x, _ := constant.Uint64Val(constant.ToInt(c))
	return ir.IntConst(int64(x))
}
