package gobuild

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/translate/load"
)

// input is something that a build has looked at, whether it was there or not.
type input struct {
	Kind    inputKind
	Path    string
	Pattern string `json:",omitempty"`
	Digest  string
}

type inputKind int

const (
	fileText    inputKind = iota
	sourceNames           // in a package's folder
	embedNames            // that a pattern of //go:embed matches, from that folder
	goCommand             // the one on the PATH
	goFileText            // of a file that comes with Go
)

func digest(text []byte) string {
	sum := sha256.Sum256(text)
	return fmt.Sprintf("%x", sum[:12])
}

// current is the digest that the input has now.
func (in input) current() string {
	var names []string
	switch in.Kind {
	case fileText, goFileText:
		return fileDigest(in.Path)
	case goCommand:
		return goIdentity()
	case sourceNames:
		names, _ = sourcesIn(in.Path, ".go", ".s", ".syso")
	case embedNames:
		folder := os.DirFS(in.Path)
		matches, _ := fs.Glob(folder, strings.TrimPrefix(in.Pattern, "all:"))
		for _, match := range matches {
			_ = fs.WalkDir(folder, match, func(name string, _ fs.DirEntry, _ error) error {
				names = append(names, name)
				return nil
			})
		}
	}
	return digest([]byte(strings.Join(names, "\x00")))
}

// fileDigest is empty if there is no such file.
func fileDigest(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	sum := sha256.New()
	if _, err := io.Copy(sum, file); err != nil {
		return ""
	}
	return fmt.Sprintf("%.12x", sum.Sum(nil))
}

// goIdentity tells one Go from another without running it. It is empty if there is none.
func goIdentity() string {
	program, _ := filepath.EvalSymlinks(findGo())
	info, err := os.Stat(program)
	if err != nil {
		return ""
	}
	if release := fileDigest(filepath.Join(program, "..", "..", "VERSION")); release != "" {
		return fmt.Sprint(release, info.Size()) // the same on each node of a cluster
	}
	return fmt.Sprint(program, info.Size(), info.ModTime().UnixNano())
}

// inputs are all that a plugin was built from.
type inputs []input

// unchanged lets a machine without Go run what another has built.
func (all inputs) unchanged() bool {
	hasGo := findGo() != ""
	return !slices.ContainsFunc(all, func(in input) bool {
		return (hasGo || in.Kind != goCommand && in.Kind != goFileText) && in.current() != in.Digest
	})
}

// note comes before the input is used, so that an edit during the build is not missed. It reports whether the input is new.
func (all *inputs) note(in input) bool {
	if slices.ContainsFunc(*all, func(old input) bool { return old.Path == in.Path && old.Kind == in.Kind && old.Pattern == in.Pattern }) {
		return false
	}
	in.Digest = in.current()
	*all = append(*all, in)
	return true
}

func (all *inputs) noteFiles(folder string, names ...string) {
	for _, name := range names {
		all.note(input{Kind: fileText, Path: filepath.Join(folder, name)})
	}
}

// noteUpwards notes a name in a folder and in those above it, as far as the first that has it.
func (all *inputs) noteUpwards(folder, name string) {
	for above := range upwards(folder) {
		all.noteFiles(above, name)
		if exists(filepath.Join(above, name)) {
			return
		}
	}
}

// noteFolder takes in the files that are left out too, since an edit to a //go:build line may bring them in.
func (all *inputs) noteFolder(folder string) {
	all.note(input{Kind: sourceNames, Path: folder})
	names, _ := sourcesIn(folder, ".go", ".s", ".syso")
	for _, name := range names {
		if filepath.Ext(name) == ".s" {
			all.noteAssembly(folder, name)
		}
		all.noteFiles(folder, name)
	}
}

var include = lazy.Regexp(`#\s*include\s*"([^"]+)"`)

func (all *inputs) noteAssembly(folder, name string) {
	if !filepath.IsAbs(name) {
		name = filepath.Join(folder, name)
	}
	if all.note(input{Kind: fileText, Path: name}) {
		text, _ := os.ReadFile(name)
		for _, match := range include().FindAllSubmatch(text, -1) {
			all.noteAssembly(folder, string(match[1]))
		}
	}
}

// notePackage passes over Go's library and the modules that Go has fetched, which never change.
func (all *inputs) notePackage(l load.Listed) {
	m := l.Module
	if l.Standard || m != nil && m.Version != "" && (m.Replace == nil || m.Replace.Version != "") {
		return
	}
	if m != nil {
		all.noteFolder(l.Dir)
		all.noteUpwards(l.Dir, "go.mod")
	}
	for _, pattern := range l.EmbedPatterns {
		all.note(input{Kind: embedNames, Path: l.Dir, Pattern: pattern})
	}
	all.noteFiles(l.Dir, l.EmbedFiles...)
}
