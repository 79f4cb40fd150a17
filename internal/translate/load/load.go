// Package load type-checks a model's package, and those that it imports.
package load

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// Listed is what `go list -export -deps -json` says of a package.
type Listed struct {
	ImportPath, Dir, BuildID  string
	GoFiles, IgnoredGoFiles   []string
	EmbedPatterns, EmbedFiles []string
	Imports                   []string
	ImportMap                 map[string]string
	Standard                  bool
	Module                    *Module

	// Language is the version of Go that it is written in, such as go1.21, or empty for the latest. Go does not list it.
	Language string
}

// Module is that of a package.
type Module struct {
	Path, Version, Dir, GoVersion string
	Replace                       *Module
}

// ListedFields is the argument of go list's -json that fills a Listed.
const ListedFields = "ImportPath,Dir,BuildID,GoFiles,IgnoredGoFiles,EmbedPatterns,EmbedFiles,Imports,ImportMap,Standard,Module"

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
	Info     *types.Info // of all Packages, with the version of the language of each file
	Packages []*Package  // each after those that it imports
	Sources  map[string][]byte

	// Unknown is nil unless the program uses a newer Go than this one. Then its syntax and its Info have gaps.
	Unknown *Unknown
}

// Options says how to read packages.
type Options struct {
	Whole func(Listed) bool // picks those whose functions are wanted; so are the functions of those that import them
	Read  func(path string) ([]byte, error)
	Cache string // a folder for the declarations of the others; may be empty
}

// Check reads packages that the compiler has accepted. They must be listed after those that they import.
func Check(listed []Listed, options Options) (*Program, error) {
	p := &Program{Fset: token.NewFileSet(), Sources: map[string][]byte{}, Info: &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Selections: map[*ast.SelectorExpr]*types.Selection{}, Instances: map[*ast.Ident]types.Instance{},
		Implicits: map[ast.Node]types.Object{}, FileVersions: map[*ast.File]string{},
	}}
	lib := &library{fset: p.Fset, folder: options.Cache, listed: map[string]Listed{}, packages: map[string]*types.Package{}}
	for _, l := range listed {
		lib.listed[l.ImportPath] = l
		if !options.Whole(l) && !slices.ContainsFunc(l.Imports, func(path string) bool { return p.Package(path) != nil }) {
			continue
		}
		pkg := &Package{Listed: l, Types: types.NewPackage(l.ImportPath, "")}
		for _, file := range l.GoFiles {
			name := filepath.Join(l.Dir, file)
			text, err := options.Read(name)
			if err != nil {
				return nil, err
			}
			syntax, err := parser.ParseFile(p.Fset, name, text, parser.ParseComments|parser.AllErrors|parser.SkipObjectResolution)
			p.noteUnknown(err)
			pkg.Files, pkg.Sources, p.Sources[name] = append(pkg.Files, syntax), append(pkg.Sources, text), text
		}
		p.check(pkg, lib)
		p.Packages = append(p.Packages, pkg)
	}
	return p, nil
}

// check goes on past what it does not understand.
func (p *Program) check(pkg *Package, lib *library) {
	languages := map[*ast.File]string{}
	for _, file := range pkg.Files {
		languages[file] = languageOf(pkg.Listed, file)
		file.GoVersion = "" // a newer one would be refused, whether or not the file needs it
	}
	defer func() {
		maps.Copy(p.Info.FileVersions, languages)
		if failure := recover(); failure != nil {
			p.noteUnknown(fmt.Errorf("%v", failure))
		}
	}()
	config := &types.Config{Error: p.noteUnknown, Importer: importer{pkg.Listed, func(path string) (*types.Package, error) {
		if whole := p.Package(path); whole != nil {
			return whole.Types, nil
		}
		return lib.Import(path)
	}}}
	p.noteUnknown(types.NewChecker(config, p.Fset, pkg.Types, p.Info).Files(pkg.Files))
	p.noteInvalidUses(pkg)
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
