package lower

import (
	"go/token"
	"go/types"

	"github.com/tirage-sim/tirage/internal/translate/load"
)

// MayFuse reports whether Go may fuse an operation on a type with a later sum, unless
// it is rounded by a conversion. Go makes a product of a division by a power of two.
func MayFuse(op token.Token, t types.Type) bool {
	if t == nil || op != token.MUL && op != token.QUO {
		return false
	}
	_, generic := types.Unalias(t).(*types.TypeParam)
	return generic || is(t, types.IsFloat)
}

// TypeName is the name that a type has at a place in the source. It is empty if the
// type has none there: the name may be hidden, not imported, or in need of type arguments.
func TypeName(source *load.Program, t types.Type, pos token.Pos) string {
	var scope *types.Scope
	for i := len(source.Packages) - 1; i >= 0 && scope == nil; i-- {
		scope = source.Packages[i].Types.Scope().Innermost(pos)
	}
	var declared types.Object
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		declared = types.Universe.Lookup(t.Name())
	case *types.TypeParam:
		declared = t.Obj()
	case *types.Named:
		if t.TypeArgs() == nil {
			declared = t.Obj()
		}
	}
	if scope == nil || declared == nil {
		return ""
	}
	if _, found := scope.LookupParent(declared.Name(), pos); found == declared {
		return declared.Name()
	}
	if pkg := declared.Pkg(); pkg != nil && declared.Exported() && declared.Parent() == pkg.Scope() {
		_, found := scope.LookupParent(pkg.Name(), pos)
		if name, ok := found.(*types.PkgName); ok && name.Imported() == pkg {
			return pkg.Name() + "." + declared.Name()
		}
	}
	return ""
}
