// Package load type-checks a model's package, and those that it imports.
package load

import (
	"errors"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Listed is what `go list -export -deps -json` says of a package.
type Listed struct {
	ImportPath, Dir, Export string
	GoFiles, EmbedFiles     []string
	Imports                 []string
	Standard                bool
	Module                  *struct{ Path, Version, Dir, GoVersion string }
}

// ListedFields is the argument of go list's -json that fills a Listed.
const ListedFields = "ImportPath,Dir,Export,GoFiles,EmbedFiles,Imports,Standard,Module"

// Package is a package that was read from its source.
type Package struct {
	Listed
	Types   *types.Package
	Files   []*ast.File
	Sources [][]byte // of Files
}

// Program is some packages and all that they import.
type Program struct {
	Fset     *token.FileSet
	Info     *types.Info // of all Packages
	Packages []*Package  // each after those that it imports
	Sources  map[string][]byte
}

// Check reads from source the packages that fromSource picks and those that import them, and
// takes the others' types from the compiler. They must be listed after those that they import.
func Check(listed []Listed, fromSource func(Listed) bool, read func(path string) ([]byte, error)) (*Program, error) {
	p := &Program{Fset: token.NewFileSet(), Sources: map[string][]byte{}, Info: &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Selections: map[*ast.SelectorExpr]*types.Selection{}, Instances: map[*ast.Ident]types.Instance{},
	}}
	exports := map[string]string{}
	imports := imports{p, importer.ForCompiler(p.Fset, "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })}
	for _, l := range listed {
		exports[l.ImportPath] = l.Export
		if !fromSource(l) && !slices.ContainsFunc(l.Imports, func(path string) bool { return p.Package(path) != nil }) {
			continue
		}
		pkg := &Package{Listed: l}
		for _, file := range l.GoFiles {
			name := filepath.Join(l.Dir, file)
			text, err := read(name)
			if err != nil {
				return nil, err
			}
			syntax, err := parser.ParseFile(p.Fset, name, text, parser.ParseComments|parser.SkipObjectResolution)
			if err != nil {
				return nil, err
			}
			pkg.Files, pkg.Sources, p.Sources[name] = append(pkg.Files, syntax), append(pkg.Sources, text), text
		}
		var err error
		if pkg.Types, err = (&types.Config{Importer: imports}).Check(l.ImportPath, p.Fset, pkg.Files, p.Info); err != nil {
			return nil, errors.Join(err, errors.New("the Go compiler accepts this, so it may be newer than this Tirage; upgrade Tirage"))
		}
		p.Packages = append(p.Packages, pkg)
	}
	return p, nil
}

type imports struct {
	program  *Program
	compiled types.Importer
}

func (i imports) Import(path string) (*types.Package, error) {
	if pkg := i.program.Package(path); pkg != nil {
		return pkg.Types, nil
	}
	return i.compiled.Import(path)
}

// Package returns one that was read from source, or nil.
func (p *Program) Package(path string) *Package {
	if i := slices.IndexFunc(p.Packages, func(pkg *Package) bool { return pkg.ImportPath == path }); i >= 0 {
		return p.Packages[i]
	}
	return nil
}

// Place writes a position as file.go:12.
func (p *Program) Place(pos token.Pos) string {
	at := p.Fset.Position(pos)
	return fmt.Sprintf("%s:%d", filepath.Base(at.Filename), at.Line)
}

// Line returns the text of the line that has a position, without the white space around it.
func (p *Program) Line(pos token.Pos) string {
	file := p.Fset.File(pos)
	rest := p.Sources[file.Name()][file.Offset(file.LineStart(file.PositionFor(pos, false).Line)):]
	if end := slices.Index(rest, '\n'); end >= 0 {
		rest = rest[:end]
	}
	return strings.TrimSpace(string(rest))
}
