package translate

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"testing"
)

func TestLoopVariablesThatMayOutliveTheirRound(t *testing.T) {
	const head = `package p
type T struct{ a [2]int; s []int; p *T }
func (*T) Set() {}
func (T) Get() {}
func f(all []T) { for i, v := range all { _, _ = i, v; `
	for body, kept := range map[string]bool{
		"_ = &i": true, "_ = &(v.a)[0]": true, "_ = v.a[:]": true, "v.Set()": true, "_ = func() int { return i }": true,
		"for k := 0; k < 2; k++ { _ = &k }": true,
		"_ = &all[i]":                       false, "_ = &v.s[0]": false, "_ = v.s[i:]": false, "v.Get()": false, "v.p.Set()": false, "_ = -i": false,
		"i := i; _ = &i": false, "_ = func() { for k := range 2 { _ = k } }": false,
	} {
		fset, info := token.NewFileSet(), &types.Info{
			Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		}
		file, err := parser.ParseFile(fset, "", head+body+"}}", 0)
		if err == nil {
			_, err = new(types.Config).Check("p", fset, []*ast.File{file}, info)
		}
		if err != nil || (keptLoopVariable(info, file) != nil) != kept {
			t.Errorf("%s: want %v (%v)", body, kept, err)
		}
	}
}
