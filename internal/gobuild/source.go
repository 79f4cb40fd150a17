package gobuild

import (
	"errors"
	"fmt"
	"go/build"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/version"
)

const maxSourceBytes = 64 << 20

// source is the files of a model's package.
type source struct {
	path   string // the file or the folder, in full
	folder string
	files  []string
}

// IsSource reports whether a model's name is meant as a path.
func IsSource(name string) bool {
	info, err := os.Stat(name)
	return strings.EqualFold(filepath.Ext(name), ".go") || err == nil && info.IsDir()
}

func findSource(path string) (s source, err error) {
	if s.path, err = filepath.Abs(path); err != nil {
		return s, err
	}
	info, err := os.Stat(s.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return s, fault.Inputf("there is no file or folder %s; give the path from the current folder", path)
	case err != nil:
		return s, fault.Input(err)
	case !info.IsDir() && info.Mode()&0o111 != 0 && filepath.Ext(path) != ".go":
		return s, fault.Inputf("%s is not Go source; to run a plugin program, give it a name in models.toml, with command = %[1]q", path)
	case !info.IsDir():
		if name := info.Name(); !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") || strings.ContainsAny(name[:1], "._-") {
			return s, fault.Inputf("Go would not compile a file named %s; start its name with a letter, and end it with .go but not _test.go", name)
		}
		s.folder, s.files = filepath.Dir(s.path), []string{s.path}
		return s, nil
	}
	names, err := goFiles(s.path)
	if err == nil && len(names) == 0 {
		err = fmt.Errorf("the folder %s has no Go file; `tirage new NAME` writes a model", path)
	}
	for _, name := range names {
		s.files = append(s.files, filepath.Join(s.path, name))
	}
	s.folder = s.path
	return s, fault.Input(err)
}

// goFiles names those of a folder's package.
func goFiles(folder string) (names []string, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if name := entry.Name(); strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") && !entry.IsDir() {
			// A file that Go cannot read, such as one in UTF-16, has no constraint.
			if match, err := build.Default.MatchFile(folder, name); match || err != nil {
				names = append(names, name)
			}
		}
	}
	return names, err
}

// read returns a file as UTF-8, however it was saved.
func read(path string) ([]byte, error) { return textfile.Read(path, maxSourceBytes) }

// head returns the name of a package, and whether it imports more than Tirage and the standard library.
func head(texts [][]byte, goRoot string) (name string, importsOthers bool) {
	name = "model" // if it has none, Go will say so
	for _, text := range texts {
		file, err := parser.ParseFile(token.NewFileSet(), "", text, parser.ImportsOnly)
		if err != nil {
			continue
		}
		name = file.Name.Name
		for _, spec := range file.Imports {
			path, _ := strconv.Unquote(spec.Path.Value)
			_, err := os.Stat(filepath.Join(goRoot, "src", path))
			importsOthers = importsOthers || err != nil && !strings.HasPrefix(path, version.Module+"/")
		}
	}
	return name, importsOthers
}

// moduleOf returns the top folder of the module that holds a folder, or is empty.
func moduleOf(folder string) string {
	for ; folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			return folder
		}
	}
	return ""
}
