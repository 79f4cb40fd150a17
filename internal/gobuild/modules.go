package gobuild

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/tirage-sim/tirage/internal/input/fault"
)

// moduleFile is a go.mod or a go.work, of any version of Go.
type moduleFile struct {
	folder string
	text   []byte                // in UTF-8
	lines  map[string][][]string // the words of each directive, by its verb
}

func readModuleFile(path string) (*moduleFile, error) {
	text, err := read(path)
	if err != nil {
		return nil, err
	}
	parsed, err := modfile.ParseLax(path, text, func(_, version string) (string, error) { return version, nil })
	if err != nil {
		return nil, fault.Input(err)
	}
	f := &moduleFile{folder: filepath.Dir(path), text: text, lines: map[string][][]string{}}
	add := func(words ...string) {
		for i, word := range words {
			if plain, err := strconv.Unquote(word); err == nil {
				words[i] = plain
			}
		}
		if len(words) > 1 {
			f.lines[words[0]] = append(f.lines[words[0]], words[1:])
		}
	}
	for _, statement := range parsed.Syntax.Stmt {
		switch s := statement.(type) {
		case *modfile.Line:
			add(s.Token...)
		case *modfile.LineBlock:
			for _, line := range s.Line {
				add(slices.Concat(s.Token, line.Token)...)
			}
		}
	}
	return f, nil
}

// word returns the argument of a directive such as module or go, or is empty.
func (f *moduleFile) word(verb string) string {
	if lines := f.lines[verb]; lines != nil {
		return lines[0][0]
	}
	return ""
}

// language is the version of Go that a module's files are written in.
func (f *moduleFile) language() string { return languageOf(f.word("go")) }

func languageOf(goLine string) string { return "go" + cmp.Or(goLine, "1.16") } // Go's own default

func (f *moduleFile) fullPath(path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(f.folder, path)
}

func (f *moduleFile) replaces(module string) bool {
	return slices.ContainsFunc(f.lines["replace"], func(words []string) bool { return words[0] == module })
}

// vendored is a module in a vendor folder.
type vendored struct{ path, version, goLine string }

// readVendored reads vendor/modules.txt.
func readVendored(path string) (all []vendored, err error) {
	text, err := read(path)
	for line := range strings.Lines(string(text)) {
		words := strings.Fields(line)
		if len(words) >= 3 && words[0] == "#" && words[2] != "=>" {
			all = append(all, vendored{path: words[1], version: words[2]})
		} else if i := slices.Index(words, "go"); all != nil && i > 0 && i+1 < len(words) && words[0] == "##" {
			all[len(all)-1].goLine = strings.TrimSuffix(words[i+1], ";")
		}
	}
	return all, err
}
