package lower

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/pack"
)

// An interface that was filled before the replication is packed as one pointer for each type that it may
// hold. Those are taken to be the types of the author's own expressions, and the plugin checks that.

// preparedTypes is what is known of such interfaces.
type preparedTypes struct {
	all     []types.Type // in the order of pack.Layout.Types; nil until they are needed
	names   []string
	holds   map[*cell]*ir.Var // by box: the input that says whether its interface holds it
	checked map[*ir.Var]bool  // those that must be packed even if the kernel never reads them
}

// candidates lists the declared types, and the pointers to them, that the author's code has values of.
func (l *lowerer) candidates() []types.Type {
	p := &l.prepared
	if p.holds != nil {
		return p.all
	}
	p.holds, p.checked = map[*cell]*ir.Var{}, map[*ir.Var]bool{}
	hidden := map[string]bool{} // reflection cannot tell a type from a local one of the same name
	for _, defined := range l.info.Defs {
		if name, ok := defined.(*types.TypeName); ok && isLocal(name) && !isTypeParameter(name) {
			hidden[name.Pkg().Path()+"."+name.Name()] = true
		}
	}
	note := func(t types.Type) {
		star, base := "", types.Unalias(t)
		if pointer, ok := base.(*types.Pointer); ok {
			star, base = "*", types.Unalias(pointer.Elem())
		}
		named, ok := base.(*types.Named)
		if !ok || named.Obj().Pkg() == nil || named.TypeParams().Len() > 0 || types.IsInterface(named) {
			return
		}
		name := named.Obj().Pkg().Path() + "." + named.Obj().Name()
		if !hidden[name] && !slices.Contains(p.names, star+name) {
			p.all, p.names = append(p.all, types.Unalias(t)), append(p.names, star+name)
		}
	}
	for _, pkg := range l.source.Packages {
		for i := 0; i < len(pkg.Files) && !isLibrary(pkg.Types) && !IsForeign(pkg); i++ {
			for node := range ast.Preorder(pkg.Files[i]) {
				e, _ := node.(ast.Expr)
				if results, ok := l.info.Types[e].Type.(*types.Tuple); ok {
					for result := range results.Variables() {
						note(result.Type())
					}
				} else if l.info.Types[e].IsValue() {
					note(l.info.Types[e].Type)
				}
			}
		}
	}
	return p.all
}

func isTypeParameter(name *types.TypeName) bool {
	_, is := name.Type().(*types.TypeParam)
	return is
}

// preparedInterface returns nil for one with no candidates, or with no methods to choose them by.
func (l *lowerer) preparedInterface(t *types.Interface, f pack.Field, in owner) *referenceCell {
	var cases []int
	for i, candidate := range l.candidates() {
		if !t.Empty() && types.Implements(candidate, t) {
			cases = append(cases, i)
		}
	}
	if cases == nil || len(cases) > maxTargets {
		return nil
	}
	var pointers []*cell
	zero := l.fixedCell(ir.IntConst(0))
	return &referenceCell{tag: zero, offset: zero, cases: func() []*cell {
		for _, i := range cases[len(pointers):] {
			next := f
			next.Name, next.Path = f.Name+"_as", append(slices.Clip(f.Path), pack.As(i))
			pointers = append(pointers, l.input(types.NewPointer(l.prepared.all[i]), next, in))
		}
		return pointers
	}}
}

// loadPrepared joins the pointers of an interface, of which at most one is set.
func (l *lowerer) loadPrepared(pointers []*cell, index *ir.Expr) *reference {
	r := null().ref
	l.lenient = true
	for _, pointer := range pointers {
		one, isSet := l.loadReference(pointer, index), pointer.ref.tag.get(index)
		box := one.targets[0]
		r.tag, r.offset = ir.New(ir.Select, isSet, ir.IntConst(box.id), r.tag), ir.New(ir.Select, isSet, one.offset, r.offset)
		r.targets, l.prepared.holds[box] = append(r.targets, box), pointer.ref.tag.leaf
	}
	return r
}

// vouchFor has the plugin check the type in a box's interface, since the program rests on its being a candidate.
func (l *lowerer) vouchFor(box *cell) {
	if v := l.prepared.holds[box]; v != nil {
		l.prepared.checked[v] = true
	}
}
