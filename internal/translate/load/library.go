package load

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"runtime"

	"golang.org/x/tools/go/gcexportdata"

	"github.com/tirage-sim/tirage/internal/system/cachedir/checked"
)

// library gives the types of the packages whose functions are not looked into, such as Go's own.
//
// They come from the source, since the compiler's format changes with Go's version. That takes
// longer than the rest of a build, so they are kept, in a format that only this program reads and writes.
type library struct {
	fset     *token.FileSet
	folder   string // of what is kept; may be empty
	listed   map[string]Listed
	packages map[string]*types.Package
}

func (lib *library) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if pkg := lib.packages[path]; pkg != nil && pkg.Complete() {
		return pkg, nil
	}
	l, known := lib.listed[path]
	if !known {
		return nil, fmt.Errorf("the go command did not list the package %s", path)
	}
	declarations, err := lib.declarations(l)
	if err != nil {
		return nil, err
	}
	return gcexportdata.Read(bytes.NewReader(declarations), lib.fset, lib.packages, path)
}

func (lib *library) declarations(l Listed) ([]byte, error) {
	if lib.folder == "" || l.BuildID == "" {
		return lib.readSource(l)
	}
	file := filepath.Join(lib.folder, fmt.Sprintf("%.16x", sha256.Sum256(fmt.Appendln(nil, l.ImportPath, l.BuildID, runtime.Version()))))
	if kept := checked.Read(file); kept != nil {
		return kept, nil
	}
	declarations, err := lib.readSource(l)
	if err == nil {
		_ = checked.Write(file, declarations) // which only saves time
	}
	return declarations, err
}

// readSource passes over what it does not understand. That gets an invalid type, which matters only to a model that uses it.
func (lib *library) readSource(l Listed) ([]byte, error) {
	var files []*ast.File
	for _, name := range l.GoFiles {
		file, err := parser.ParseFile(lib.fset, filepath.Join(l.Dir, name), nil, parser.AllErrors|parser.SkipObjectResolution)
		if file == nil {
			return nil, err
		}
		files = append(files, file)
	}
	config := types.Config{Importer: importer{l, lib.Import}, IgnoreFuncBodies: true, Error: func(error) {}}
	pkg, _ := config.Check(l.ImportPath, lib.fset, files, nil)
	var declarations bytes.Buffer
	err := gcexportdata.Write(&declarations, lib.fset, pkg)
	return declarations.Bytes(), err
}

// importer finds the imports of one package, which may have vendored copies of them.
type importer struct {
	of   Listed
	find func(path string) (*types.Package, error)
}

func (i importer) Import(path string) (*types.Package, error) {
	if actual, ok := i.of.ImportMap[path]; ok {
		path = actual
	}
	return i.find(path)
}
