package gobuild

import (
	"errors"
	"fmt"
	goversion "go/version"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/system/version"
)

// workspace is the go.work in which a model is built. It has the modules that `go test` would have, each with its own
// version of the language, except that Tirage is the carried copy, which matches this binary's kernel library.
type workspace struct {
	inputs *inputs
	module *moduleFile // the model's; nil if it lies in none
	top    *moduleFile // the user's go.work, or else the module

	language   string
	directives []string
	requires   []string
	used       []*moduleFile
	overlay    map[string][]byte
}

// newWorkspace has only Tirage in it, so that a model which imports nothing else needs none of its module's requirements.
func newWorkspace(noted *inputs, folder, goWork, tirage string) (w *workspace, err error) {
	w = &workspace{inputs: noted, language: "go" + GoVersion, overlay: map[string][]byte{}}
	w.replace(version.Module, "v0.0.0", tirage)
	if top := moduleOf(folder); top != "" {
		if w.module, err = w.read(filepath.Join(top, "go.mod")); err != nil {
			return nil, err
		}
		w.top = w.module
	}
	if w.module != nil && goWork != "" && goWork != "off" {
		if w.top, err = w.read(goWork); err != nil {
			return nil, err
		}
	}
	if w.top == nil {
		return w, nil
	}
	if toolchain := w.top.word("toolchain"); toolchain != "" {
		w.add("toolchain", toolchain)
	}
	// The go line also chooses among the old and new ways of Go's library. Ours may be later than the user's.
	ways := goversion.Lang(later(w.top.language(), "go1.21"))
	w.add("godebug", "default="+ways)
	for _, words := range w.top.lines["godebug"] {
		w.add("godebug", words...)
	}
	return w, nil
}

func later(a, b string) string {
	if goversion.Compare(a, b) < 0 {
		return b
	}
	return a
}

func (w *workspace) read(path string) (*moduleFile, error) {
	w.inputs.noteFiles(path, "")
	f, err := readModuleFile(path)
	if err == nil {
		w.language = later(w.language, f.language())
	}
	return f, err
}

func (w *workspace) add(verb string, words ...string) {
	for _, word := range words {
		verb += " " + modfile.AutoQuote(word)
	}
	w.directives = append(w.directives, verb)
}

func (w *workspace) replace(module, version, folder string) {
	w.requires = append(w.requires, module+" "+version)
	w.add("replace", module, "=>", folder)
}

// addModules brings in the model's module, and those beside it in the user's go.work. mod is the flag -mod.
func (w *workspace) addModules(mod string) error {
	if w.module == nil {
		return fault.Inputf("it imports a package of neither Tirage nor Go's library, but lies in no module; " +
			"mend the import, or run `go mod init NAME` and `go get PACKAGE` in its folder")
	}
	if w.top == w.module {
		w.use(w.module)
	} else if err := w.useAll(); err != nil {
		return err
	}
	list := filepath.Join(w.top.folder, "vendor", "modules.txt")
	w.inputs.noteFiles(list, "")
	text, err := os.ReadFile(list)
	forWorkspace := strings.HasPrefix(string(text), "## workspace")
	if mod == "vendor" || mod == "" && err == nil && forWorkspace == (w.top != w.module) && goversion.Compare("go"+w.top.word("go"), "go1.14") >= 0 {
		return w.addVendored(list)
	}
	for i := 0; w.top != w.module && i < len(w.top.lines["replace"]); i++ {
		words := w.top.lines["replace"][i]
		if last := &words[len(words)-1]; modfile.IsDirectoryPath(*last) {
			*last = w.top.fullPath(*last)
		}
		if words[0] != version.Module {
			w.add("replace", words...)
		}
	}
	w.noteReplacements()
	return nil
}

// noteReplacements covers the go.mod of each folder that stands for a module: its requirements count even if none of its packages do.
func (w *workspace) noteReplacements() {
	for _, f := range append([]*moduleFile{w.top}, w.used...) {
		for _, words := range f.lines["replace"] {
			if last := words[len(words)-1]; modfile.IsDirectoryPath(last) {
				w.inputs.noteFiles(f.fullPath(last), "go.mod")
			}
		}
	}
}

func (w *workspace) use(module *moduleFile) {
	if module.word("module") == version.Module {
		return
	}
	w.used = append(w.used, module)
	w.add("use", module.folder)
	w.inputs.noteFiles(module.folder, "go.sum")
	w.overlay[filepath.Join(module.folder, "go.mod")] = module.text
	if sums, err := read(filepath.Join(module.folder, "go.sum")); err == nil {
		w.overlay[filepath.Join(module.folder, "go.sum")] = sums
	}
}

func (w *workspace) useAll() error {
	own, _ := os.Stat(w.module.folder)
	listed := false
	for _, words := range w.top.lines["use"] {
		folder := w.top.fullPath(words[0])
		if info, err := os.Stat(folder); err == nil && os.SameFile(info, own) {
			folder, listed = w.module.folder, true
		}
		module, err := w.read(filepath.Join(folder, "go.mod"))
		if err != nil {
			return err
		}
		w.use(module)
	}
	if !listed {
		return fault.Inputf("its module is not in the go.work of %s; run `go work use %s`, or set GOWORK=off", w.top.folder, w.module.folder)
	}
	return nil
}

// addVendored makes a module of each vendored folder, since Go would allow no other Tirage beside a vendor folder.
func (w *workspace) addVendored(list string) error {
	all, err := readVendored(list)
	if err != nil {
		return err
	}
	for _, module := range w.used {
		for _, words := range module.lines["require"] {
			inUse := slices.ContainsFunc(w.used, func(f *moduleFile) bool { return f.word("module") == words[0] })
			has := func(v vendored) bool { return v.path == words[0] && v.version == words[len(words)-1] }
			if words[0] != version.Module && !inUse && !slices.ContainsFunc(all, has) {
				return fault.Inputf("its go.mod requires %s, which %s lacks; run `go mod vendor`, or `go work vendor`", strings.Join(words, " "), list)
			}
		}
	}
	for i, v := range all {
		if v.path == version.Module || slices.ContainsFunc(all[i+1:], func(next vendored) bool { return next.path == v.path }) {
			continue // of several versions, the last has the packages
		}
		folder := filepath.Join(filepath.Dir(list), v.path)
		w.replace(v.path, v.version, folder)
		w.overlay[filepath.Join(folder, "go.mod")] = fmt.Appendf(nil, "module %s\ngo %s\n", v.path, languageOf(v.goLine)[2:])
	}
	return nil
}

// write puts the workspace in a folder, with a module of its own that requires what the user's may not.
func (w *workspace) write(folder string) error {
	var sums []byte
	if w.top != w.module {
		sums, _ = os.ReadFile(filepath.Join(w.top.folder, "go.work.sum"))
	}
	goLine := "go " + w.language[2:] + "\n"
	return errors.Join(
		os.WriteFile(filepath.Join(folder, "go.work"), []byte(goLine+"use .\n"+strings.Join(w.directives, "\n")+"\n"), 0o666),
		os.WriteFile(filepath.Join(folder, "go.work.sum"), sums, 0o666),
		os.WriteFile(filepath.Join(folder, "go.mod"), []byte("module tirage.invalid/model\n"+goLine+"require (\n"+strings.Join(w.requires, "\n")+"\n)\n"), 0o666),
	)
}
