package gobuild

import (
	"bytes"
	"errors"
	"go/build"
	"go/parser"
	"go/token"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/system/version"
)

const maxSourceBytes = 64 << 20

// source is where a model's package lies.
type source struct {
	path   string // the file or the folder, in full
	folder string
}

func (s source) isFolder() bool { return s.path == s.folder }

// IsSource reports whether a model's name is meant as a path.
func IsSource(name string) bool {
	info, err := os.Stat(name)
	return strings.EqualFold(filepath.Ext(name), ".go") || err == nil && info.IsDir()
}

func findSource(path string) (source, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return source{}, fault.Inputf("there is no file or folder %s; give the path from the current folder", path)
	case err != nil:
		return source{}, fault.Input(err)
	case !info.IsDir() && info.Mode()&0o111 != 0 && filepath.Ext(path) != ".go":
		return source{}, fault.Inputf("%s is not Go source; to run a plugin program, give it a name in models.toml, with command = %[1]q", path)
	case !info.IsDir() && !isGoName(info.Name()):
		return source{}, fault.Inputf("Go would not compile a file named %s; start its name with a letter, and end it with .go but not _test.go", info.Name())
	}
	full, err := fullPath(path)
	if err != nil {
		return source{}, err
	}
	if !info.IsDir() {
		full = fileInModule(filepath.Join(folderInModule(filepath.Dir(full)), filepath.Base(full)))
		return source{full, filepath.Dir(full)}, nil
	}
	names, err := sourcesIn(full, ".go")
	if err == nil && len(names) == 0 {
		return source{}, fault.Inputf("the folder %s has no Go file; `tirage new NAME` writes a model", path)
	}
	full = folderInModule(full)
	return source{full, full}, fault.Input(err)
}

func isGoName(name string) bool {
	return strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") && !strings.ContainsAny(name[:1], "._-")
}

// fullPath names what the system would open: after a link, ".." is not the folder that has the link.
func fullPath(path string) (string, error) {
	if !slices.Contains(strings.Split(path, "/"), "..") {
		return filepath.Abs(path)
	}
	if !filepath.IsAbs(path) {
		here, err := os.Getwd()
		if err != nil {
			return "", err
		}
		path = here + "/" + path
	}
	folder, name := filepath.Split(path)
	folder, err := filepath.EvalSymlinks(folder)
	return filepath.Join(folder, name), err
}

// folderInModule follows the links in a path, unless that leads from a module into none.
func folderInModule(folder string) string {
	if target, err := filepath.EvalSymlinks(folder); err == nil && (moduleOf(target) != "" || moduleOf(folder) == "") {
		return target
	}
	return folder
}

// fileInModule follows a link into a module. To Go, a link that lies in a module itself is a
// file of that one, so such a link is followed only if the file imports from the other.
func fileInModule(file string) string {
	target, err := filepath.EvalSymlinks(file)
	if err != nil || target == file || !isGoName(filepath.Base(target)) || moduleOf(filepath.Dir(target)) == "" {
		return file
	}
	if moduleOf(filepath.Dir(file)) != "" {
		text, _ := read(target)
		module, err := readModuleFile(filepath.Join(moduleOf(filepath.Dir(target)), "go.mod"))
		if err != nil || !bytes.Contains(text, []byte(`"`+module.word("module"))) {
			return file
		}
	}
	return target
}

// sourcesIn names the files of a folder that have one of some extensions, and that Go might build.
func sourcesIn(folder string, extensions ...string) (names []string, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		name := entry.Name()
		if slices.Contains(extensions, filepath.Ext(name)) && !strings.HasSuffix(name, "_test.go") && !strings.ContainsAny(name[:1], "._") && !entry.IsDir() {
			names = append(names, name)
		}
	}
	return names, err
}

// matches reports whether a file meets its constraints, however it was saved. Of one that cannot be read, Go will say why.
func matches(constraints build.Context, folder, name string) bool {
	constraints.OpenFile = func(path string) (io.ReadCloser, error) {
		text, err := read(path)
		return io.NopCloser(bytes.NewReader(text)), err
	}
	match, err := constraints.MatchFile(folder, name)
	return match || err != nil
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
			inLibrary, _ := sourcesIn(filepath.Join(goRoot, "src", path), ".go")
			importsOthers = importsOthers || inLibrary == nil && path != "C" && !strings.HasPrefix(path, version.Module+"/")
		}
	}
	return name, importsOthers
}

// upwards yields a folder and those above it.
func upwards(folder string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for yield(folder) && folder != filepath.Dir(folder) {
			folder = filepath.Dir(folder)
		}
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// moduleOf returns the top folder of the module that holds a folder, or is empty.
// Like Go, it passes over a go.mod that somebody has left among the temporary files.
func moduleOf(folder string) string {
	for above := range upwards(folder) {
		if exists(filepath.Join(above, "go.mod")) && above != filepath.Clean(os.TempDir()) {
			return above
		}
	}
	return ""
}
