package gobuild

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/tirage-sim/tirage/internal/gobuild/carried"
	"github.com/tirage-sim/tirage/internal/system/cachedir"
	"github.com/tirage-sim/tirage/internal/system/version"

	_ "github.com/tirage-sim/tirage" // which fills carried.Source
	"github.com/tirage-sim/tirage/internal/input/lazy"
)

// GoVersion is that of Tirage's own go.mod.
const GoVersion = "1.26.0"

// carriedFiles yields the files of the embedded source that are no tests.
func carriedFiles(visit func(name string, text []byte) error) error {
	return fs.WalkDir(carried.Source, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == "testdata" {
			return fs.SkipDir
		}
		if err != nil || entry.IsDir() || strings.HasSuffix(name, "_test.go") {
			return err
		}
		text, err := fs.ReadFile(carried.Source, name)
		if err != nil {
			return err
		}
		return visit(name, text)
	})
}

// toolDigest stands for all of Tirage that a built plugin depends on.
var toolDigest = sync.OnceValue(func() string {
	hash := sha256.New()
	_ = carriedFiles(func(name string, text []byte) error { // embedded files can always be read
		fmt.Fprintln(hash, name, len(text))
		hash.Write(text)
		return nil
	})
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
})

// WriteModule writes the part of Tirage that models import, as a module that needs no other.
func WriteModule(folder string) error {
	return moduleFiles(func(name string, text []byte) error { return mend(filepath.Join(folder, name), text) })
}

func moduleFiles(write func(name string, text []byte) error) error {
	if err := write("go.mod", fmt.Appendf(nil, "module %s\n\ngo %s\n", version.Module, GoVersion)); err != nil {
		return err
	}
	return carriedFiles(func(name string, text []byte) (err error) {
		switch folder := path.Dir(name); {
		case folder == "internal/translate/pack" || folder == "internal/translate/portable":
			name = strings.Replace(name, "internal/translate", "carried", 1)
		case strings.HasPrefix(name, "internal/translate"), strings.HasPrefix(name, "internal/gobuild"), strings.HasPrefix(name, "plugins/"):
			return nil // they are there for the digest, or for BundledSource
		case strings.HasSuffix(name, "_grpc.pb.go"), bytes.HasPrefix(text, []byte("//go:build !carried\n")):
			return nil
		case strings.HasSuffix(name, ".pb.go"):
			if text, err = withoutProtobuf(text); err != nil {
				return err
			}
		}
		return write(name, bytes.TrimPrefix(text, []byte("//go:build carried\n\n")))
	})
}

// BundledSource writes the Go of a bundled model to the cache, and returns its path. That is empty for a model that has none.
func BundledSource(name string) (string, error) {
	text, err := fs.ReadFile(carried.Source, path.Join("plugins/internal", name, name+".go"))
	if err != nil {
		return "", nil
	}
	cache, err := cachedir.Find("models")
	if err != nil {
		return "", err
	}
	folder := filepath.Join(cache, name+"-"+toolDigest())
	unlock, err := lock(folder)
	if err != nil {
		return "", err
	}
	defer unlock()
	file := filepath.Join(folder, name+".go")
	return file, mend(file, text)
}

// mend leaves a file alone if it is right already, since a build may be reading it.
func mend(file string, text []byte) error {
	if old, err := os.ReadFile(file); err == nil && bytes.Equal(old, text) {
		return nil
	}
	if err := errors.Join(os.RemoveAll(file), os.MkdirAll(filepath.Dir(file), 0o777)); err != nil {
		return err
	}
	return os.WriteFile(file, text, 0o666)
}

var protobufName = lazy.Regexp(`^(proto(impl|reflect)|file_\w+|File_\w+)$`)

// withoutProtobuf leaves of generated messages their plain fields, getters and constants.
func withoutProtobuf(text []byte) ([]byte, error) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "", text, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	needsProtobuf := func(root ast.Node) bool {
		for node := range ast.Preorder(root) {
			if name, ok := node.(*ast.Ident); ok && protobufName().MatchString(name.Name) {
				return true
			}
		}
		return false
	}
	for node := range ast.Preorder(file) {
		if message, ok := node.(*ast.StructType); ok {
			message.Fields.List = slices.DeleteFunc(message.Fields.List, func(f *ast.Field) bool { return needsProtobuf(f) })
		}
	}
	file.Decls = slices.DeleteFunc(file.Decls, func(d ast.Decl) bool { return needsProtobuf(d) })
	var plain bytes.Buffer
	err = format.Node(&plain, fset, file)
	return plain.Bytes(), err
}

// unpack returns the folder of the carried module in a cache, mended if it was damaged.
// Its path stays the same, so Go compiles it only once.
func unpack(cache string) (string, error) {
	folder := filepath.Join(cache, "tirage-"+toolDigest())
	unlock, err := lock(folder)
	if err != nil {
		return "", err
	}
	defer unlock()
	module := filepath.Join(folder, "module")
	removeStrays(module)
	return module, WriteModule(module)
}

// removeStrays removes the files that the carried module does not have, which Go would compile with it.
func removeStrays(module string) {
	wanted := map[string]bool{}
	_ = moduleFiles(func(name string, _ []byte) error { // WriteModule meets any error again
		wanted[filepath.Join(module, name)] = true
		return nil
	})
	_ = filepath.WalkDir(module, func(file string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !wanted[file] {
			_ = os.Remove(file)
		}
		return nil
	})
}
