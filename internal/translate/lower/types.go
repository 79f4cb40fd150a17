package lower

import (
	"go/ast"
	"go/types"
	"math"

	"github.com/tirage-sim/tirage/internal/system/version"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// typeOf is the type of an expression in the instance being inlined.
func (l *lowerer) typeOf(e ast.Expr) types.Type { return l.resolve(l.info.TypeOf(e)) }

// resolve puts the type arguments in place of their parameters.
func (l *lowerer) resolve(t types.Type) types.Type {
	if len(l.frame.typeArgs) == 0 {
		return types.Unalias(t)
	}
	l.budget.Spend(stepCost / 8)
	switch t := types.Unalias(t).(type) {
	case *types.TypeParam:
		return l.frame.typeArgs[t]
	case *types.Pointer:
		return types.NewPointer(l.resolve(t.Elem()))
	case *types.Slice:
		return types.NewSlice(l.resolve(t.Elem()))
	case *types.Array:
		return types.NewArray(l.resolve(t.Elem()), t.Len())
	case *types.Struct:
		var fields []*types.Var
		for f := range t.Fields() {
			fields = append(fields, types.NewField(f.Pos(), f.Pkg(), f.Name(), l.resolve(f.Type()), f.Embedded()))
		}
		return types.NewStruct(fields, nil)
	case *types.Named:
		if t.TypeArgs().Len() > 0 {
			instance, _ := types.Instantiate(nil, t.Origin(), l.resolveAll(t.TypeArgs()), false) // it fails only if it validates
			return instance
		}
		return t
	default:
		return t
	}
}

func (l *lowerer) resolveAll(list *types.TypeList) (all []types.Type) {
	for t := range list.Types() {
		all = append(all, l.resolve(t))
	}
	return all
}

func is(t types.Type, property types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&property != 0
}

// scalarType is how a number, a bool or a string is held. A string is its place among the texts.
func scalarType(t types.Type) (_ ir.Type, ok bool) {
	switch {
	case is(t, types.IsBoolean):
		return ir.Bool, true
	case is(t, types.IsInteger|types.IsString):
		return ir.Int, true
	}
	return ir.Real, is(t, types.IsFloat) && t.Underlying() != types.Typ[types.Float32]
}

// bounds has the values of an integer type. An unsigned one of 64 bits is held as its bits.
func bounds(t types.Type) ir.Range {
	switch t.Underlying().(*types.Basic).Kind() {
	case types.Bool:
		return ir.Range{High: 1}
	case types.String:
		return ir.Range{High: math.MaxInt32}
	case types.Int8:
		return ir.Range{Low: math.MinInt8, High: math.MaxInt8}
	case types.Int16:
		return ir.Range{Low: math.MinInt16, High: math.MaxInt16}
	case types.Int32:
		return ir.Int32
	case types.Uint8:
		return ir.Range{High: math.MaxUint8}
	case types.Uint16:
		return ir.Range{High: math.MaxUint16}
	case types.Uint32:
		return ir.Range{High: math.MaxUint32}
	}
	return ir.Full
}

// IsReal reports whether a type is one of floating point.
func IsReal(t types.Type) bool { return is(t, types.IsFloat) }

func isUnsigned64(t types.Type) bool { return is(t, types.IsUnsigned) && bounds(t) == ir.Full }

// wrap makes the result of an operation overflow as its type does.
func wrap(x *ir.Expr, t types.Type) *ir.Expr {
	if x.Type != ir.Int || bounds(t) == ir.Full {
		return x
	}
	return ir.Wrapped(x, bounds(t))
}

func isStream(t types.Type) bool { return nameIn(t, "/rngapi") == "Stream" }

// nameIn is the name of a type that one of Tirage's packages declares, and empty for any other.
func nameIn(t types.Type, folder string) string {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Pkg() == nil || named.Obj().Pkg().Path() != version.Module+folder {
		return ""
	}
	return named.Obj().Name()
}

// IsStreamPointer reports whether a type is *rngapi.Stream.
func IsStreamPointer(t types.Type) bool {
	pointer, ok := types.Unalias(t).(*types.Pointer)
	return ok && isStream(pointer.Elem())
}

func isSlice(t types.Type) bool {
	_, ok := t.Underlying().(*types.Slice)
	return ok
}

func isPointer(t types.Type) bool {
	_, ok := t.Underlying().(*types.Pointer)
	return ok
}

// element is what an array, a slice or a pointer holds.
func element(t types.Type) types.Type { return t.Underlying().(interface{ Elem() types.Type }).Elem() }

// refuseType explains a value that has no place on a device.
func (l *lowerer) refuseType(t types.Type) {
	name := types.TypeString(t, (*types.Package).Name)
	switch t.Underlying().(type) {
	case *types.Map:
		l.refuse("it uses a map; use an array with small integers as keys")
	case *types.Chan:
		l.refuse("it uses a channel; a replication runs from top to bottom, so use a queue of package events")
	case *types.Interface:
		l.refuse("it cannot tell what the interface %s holds; use a concrete type, or an interface with methods that your own types have", name)
	case *types.Signature:
		l.refuse("it calls a function that was stored before the replication; use a switch to choose among functions")
	case *types.Basic:
		if t.Underlying() == types.Typ[types.Invalid] {
			l.refuseNew("a type")
		}
		l.refuse("it uses %s; use float64", name)
	}
	l.refuse("it makes or copies a %s; use the pointers in Streams", name)
}
