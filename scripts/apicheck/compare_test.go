package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"
)

type only struct{ *types.Package }

func (o only) Import(string) (*types.Package, error) { return o.Package, nil }

func check(t *testing.T, path, source string, imported *types.Package) *types.Package {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, err := (&types.Config{Importer: only{imported}}).Check(module+path, fset, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return pkg
}

func TestTypesMayMoveBehindAliasesButNotChange(t *testing.T) {
	const declarations = "type Kind int; type T struct{ A int; K []Kind }; func (*T) M(Kind) {}"
	const uses = "; const First Kind = 1; func New() *T { return nil }"
	moved := func(declarations string) []*types.Package {
		leaf := check(t, "/internal/leaf", "package leaf;"+declarations, nil)
		return []*types.Package{check(t, "/p", `package p; import "leaf"; type T = leaf.T; type Kind = leaf.Kind`+uses, leaf)}
	}
	for _, c := range []struct{ from, to, want string }{
		{"A int", "A, B int", ""},
		{"A int;", "", "T.A: removed"},
		{"A int", "A uint", "T.A: changed"},
		{"M(Kind)", "N(Kind)", "M: removed"},
		{"M(Kind)", "M(int)", "M: changed"},
		{"Kind int", "Kind float64", "Kind: changed"},
	} {
		for _, released := range [][]*types.Package{{check(t, "/p", "package p;"+declarations+uses, nil)}, moved(declarations)} {
			got := breaks(released, moved(strings.Replace(declarations, c.from, c.to, 1)))
			if !strings.Contains(got, c.want) || c.want == "" && got != "" {
				t.Errorf("%q for %q: got %q, want %q", c.to, c.from, got, c.want)
			}
		}
	}
}

func TestATypeThatCannotBeNamedMayMove(t *testing.T) {
	with := func(path, name string) []*types.Package {
		leaf := check(t, path, "package leaf; type "+name+" int", nil)
		return []*types.Package{check(t, "/p", `package p; import "leaf"; type T struct{ A leaf.`+name+" }", leaf)}
	}
	released := func() []*types.Package { return with("/internal/old", "Kind") }
	if got := breaks(released(), with("/internal/new", "Kind")); got != "" {
		t.Error(got)
	}
	if got := breaks(released(), with("/internal/new", "Sort")); !strings.Contains(got, "T.A: changed") {
		t.Errorf("another type: %q", got)
	}
}
