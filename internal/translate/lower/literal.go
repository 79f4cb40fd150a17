package lower

import (
	"go/ast"
	"go/constant"
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// elements lists those of an array's or a slice's literal by index, with nil for any left out.
func (l *lowerer) elements(list *ast.CompositeLit) (all []ast.Expr) {
	index := 0
	for _, e := range list.Elts {
		if pair, ok := e.(*ast.KeyValueExpr); ok {
			key, _ := constant.Int64Val(constant.ToInt(l.info.Types[pair.Key].Value))
			index, e = int(key), pair.Value
		}
		if index >= maxElements {
			l.refuse("it has an array of over %d elements, too large for a device; use a smaller one", maxElements)
		}
		all = append(all, make([]ast.Expr, max(index+1-len(all), 0))...)
		all[index] = e
		index++
	}
	return all
}

// fieldValues lists those of a struct's literal in order, with nil for any left out.
func (l *lowerer) fieldValues(list *ast.CompositeLit, t types.Type) []ast.Expr {
	fields, ok := t.Underlying().(*types.Struct)
	if !ok {
		return nil
	}
	all := make([]ast.Expr, fields.NumFields())
	for i, e := range list.Elts {
		if pair, ok := e.(*ast.KeyValueExpr); ok {
			i = slices.IndexFunc(slices.Collect(fields.Fields()), func(f *types.Var) bool { return f.Name() == pair.Key.(*ast.Ident).Name })
			if i < 0 {
				l.refuseNew("a field of an embedded struct as the key of a literal")
			}
			e = pair.Value
		}
		all[i] = e
	}
	return all
}

func (l *lowerer) literal(list *ast.CompositeLit, t types.Type) value {
	switch u := t.Underlying().(type) {
	case *types.Pointer: // the & of an element is left out
		return value{typ: t, ref: referenceTo(l.build(list, u.Elem()))}
	case *types.Slice:
		return value{typ: t, ref: sliceOf(l.build(list, types.NewArray(u.Elem(), int64(len(l.elements(list))))))}
	case *types.Array:
		if len(list.Elts) > 0 {
			if table := l.constants("table", t, list); table != nil {
				return value{typ: t, at: whole(table)}
			}
		}
	}
	if !isAggregate(t) {
		l.refuseType(t)
	}
	return value{typ: t, at: l.build(list, t), fresh: true}
}

// build makes a new struct or array.
func (l *lowerer) build(list *ast.CompositeLit, t types.Type) place {
	if !isAggregate(t) {
		l.refuseType(t)
	}
	p := l.temporary("new", t)
	if p.options[0].elem == nil {
		for i, e := range l.fieldValues(list, t) {
			if e == nil {
				l.clear(p.field(i))
			} else {
				l.assign(p.field(i), l.eval(e))
			}
		}
		return p
	}
	parts := l.elements(list)
	if int64(len(parts)) < p.length().Int || slices.Contains(parts, nil) {
		l.clear(p)
	}
	for i, e := range parts {
		if e != nil {
			l.assign(p.element(ir.IntConst(i)), l.eval(e))
		}
	}
	return p
}
