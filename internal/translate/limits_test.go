package translate_test

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tirage-sim/tirage/internal/gobuild"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/translate"
	"github.com/tirage-sim/tirage/internal/translate/load"
)

var library = sync.OnceValues(func() (*load.Program, error) {
	return gobuild.LoadOwn(context.Background(), ".", "../../rngapi")
})

type importer struct{ *load.Program }

func (i importer) Import(path string) (*types.Package, error) { return i.Package(path).Types, nil }

// modelOf type-checks a model with this body and these declarations, which Go's compiler never sees.
func modelOf(t *testing.T, body, declarations string) (*load.Program, *load.Package) {
	t.Helper()
	loaded, err := library()
	if err != nil {
		t.Fatal(err)
	}
	text := []byte(`package m; import "github.com/tirage-sim/tirage/rngapi"
type Params struct{ xs []float64 }; type Streams struct{ A *rngapi.Stream }; type Outputs struct{ Y float64 }
func Replicate(p *Params, s *Streams, out *Outputs) { u := s.A.Uniform(); out.Y = u; ` + body + "\n}\n" + declarations)
	program := *loaded
	file, err := parser.ParseFile(program.Fset, "m.go", text, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	pkg := &load.Package{Listed: load.Listed{ImportPath: "m", GoFiles: []string{"m.go"}}, Files: []*ast.File{file}, Sources: [][]byte{text}}
	if pkg.Types, err = (&types.Config{Importer: importer{loaded}}).Check("m", program.Fset, pkg.Files, program.Info); err != nil {
		t.Fatal(err)
	}
	program.Sources["m.go"], program.Packages = text, append(slices.Clip(program.Packages), pkg)
	return &program, pkg
}

// repeat joins n copies of a text, in which # is the copy's number and @ the next one's.
func repeat(n int, text string) (all string) {
	for i := range n {
		all += strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(text)
	}
	return all
}

var nestedPointers = repeat(30, "a#, b# := 0.0, u; q# := &a#; for range 1 { out.Y += *q#; q# = &b#\n") + repeat(30, "}")

func TestWhatIsTooLargeOrTooDeepIsLeftToGo(t *testing.T) {
	for name, c := range map[string]struct{ body, declarations, reason string }{
		"pointers in loops": {nestedPointers, "", "too long"},
		"calls":             {"f0()", repeat(40, "func f#() { f@(); f@() }\n") + "func f40() {}", "statements"},
		"types":             {"var x t0; _ = x", repeat(22, "type t# struct{ a, b t@ }\n") + "type t22 struct{}", "too long"},
		"fallthroughs":      {repeat(40, "switch { case u < 0.5: fallthrough; default: ") + repeat(40, "}"), "", "statements"},
		"copied arrays":     {repeat(40, "var a# [2]int; for _, x := range a# { a#[0] = x;") + repeat(40, "}"), "", "statements"},
		"cases":             {"switch int(u * 300) {" + repeat(300, "case #: out.Y = #\n") + "}", "", "nest 30"},
		"returns":           {repeat(300, "if u*300 < # { out.Y = #; return }\n"), "", "nest 30"},
		"branches":          {repeat(300, "out.Y++; if u*300 > # {") + "out.Y++" + repeat(300, "}"), "", "nest 30"},
	} {
		program, pkg := modelOf(t, c.body, c.declarations)
		m, err := translate.New(t.Context(), program, pkg)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if !strings.Contains(m.Untranslated(), c.reason) {
			t.Errorf("%s: %q, want %q", name, m.Untranslated(), c.reason)
		}
	}
}

// endsSoon is a context that ends once it has been asked a few times.
type endsSoon struct {
	context.Context
	asked int
}

func (c *endsSoon) Err() error {
	c.asked++
	if c.asked > 5 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestTranslationStopsWithItsContext(t *testing.T) {
	program, pkg := modelOf(t, nestedPointers, "")
	ctx := &endsSoon{Context: t.Context()}
	if _, err := translate.New(ctx, program, pkg); !errors.Is(err, context.DeadlineExceeded) || errors.Is(err, fault.ErrBadInput) || ctx.asked > 10 {
		t.Errorf("%v, having asked %d times", err, ctx.asked)
	}
}

func TestUnknownSyntaxAndPanicsLeaveTheModelToGo(t *testing.T) {
	for reason, statement := range map[string]ast.Stmt{
		"unknown kind of statement": &ast.BadStmt{},
		"the translator failed":     &ast.DeclStmt{Decl: &ast.BadDecl{}},
	} {
		program, pkg := modelOf(t, "", "")
		body := pkg.Files[0].Decls[len(pkg.Files[0].Decls)-1].(*ast.FuncDecl).Body
		body.List = append(body.List, statement)
		if m, err := translate.New(t.Context(), program, pkg); err != nil || !strings.Contains(m.Untranslated(), reason) {
			t.Errorf("%s: %v", reason, err)
		}
	}
}

func TestAWriteBehindAnAppendIsLeftToTheGoBackEnd(t *testing.T) {
	program, pkg := modelOf(t, "xs := append([]float64{}, u); if xs[0] > 2 { p.xs[0] = u }", "")
	if m, err := translate.New(t.Context(), program, pkg); err != nil || !strings.Contains(m.Untranslated(), "it may change Params") {
		t.Error(err)
	}
}

func TestAWriteThatMayReachParamsIsRefused(t *testing.T) {
	for body, refused := range map[string]bool{
		"xs := p.xs; if u < 0.5 { xs = []float64{1} }; xs[0] = u": true,
		"xs := p.xs; xs = []float64{1}; xs[0] = u":                false,
	} {
		program, pkg := modelOf(t, body, "")
		m, err := translate.New(t.Context(), program, pkg)
		if errors.Is(err, fault.ErrBadInput) != refused || !refused && m.Untranslated() != "" {
			t.Errorf("%s: %v", body, err)
		}
	}
}
