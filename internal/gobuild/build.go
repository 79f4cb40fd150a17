package gobuild

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/translate"
	"github.com/tirage-sim/tirage/internal/translate/load"
	"github.com/tirage-sim/tirage/internal/translate/lower"
	"github.com/tirage-sim/tirage/internal/version"
)

// builder compiles a model where it lies, and changes none of its files: Go's
// -overlay and -modfile put others in their place.
type builder struct {
	source
	*toolchain
	work   string
	glue   string // the path of the file that is added to the package
	inputs map[string]string
}

func buildPlugin(ctx context.Context, s source, folder, tirage string) (*Plugin, error) {
	b := &builder{source: s, work: filepath.Join(folder, "work"), glue: filepath.Join(s.folder, "zz_tirage_generated.go"), inputs: map[string]string{}}
	defer os.RemoveAll(b.work)
	if err := errors.Join(os.RemoveAll(b.work), os.Mkdir(b.work, 0o700)); err != nil {
		return nil, err
	}
	program, err := b.load(ctx, tirage)
	if err != nil {
		return nil, err
	}
	model, err := translate.New(ctx, program, program.Packages[len(program.Packages)-1])
	if err != nil {
		return nil, err
	}
	files, main := model.Program()
	files[b.glue] = main
	if err := b.overlay(files); err != nil {
		return nil, err
	}
	built := filepath.Join(b.work, "plugin")
	if _, err := b.run(ctx, slices.Concat([]string{"build", "-o", built, "-ldflags=-s -w"}, b.flags, b.files, []string{b.glue})...); err != nil {
		return nil, err
	}
	p := &Plugin{Path: filepath.Join(folder, digest(fmt.Append(nil, b.inputs))), Inputs: b.inputs}
	return p, os.Rename(built, p.Path)
}

// load compiles the model as it is, for Go's own errors, and then reads it.
func (b *builder) load(ctx context.Context, tirage string) (program *load.Program, err error) {
	if b.toolchain, err = findToolchain(b.work); err != nil {
		return nil, err
	}
	b.env = []string{"GOTMPDIR=" + b.work} // so that a kill leaves nothing elsewhere
	if _, err := os.UserCacheDir(); err != nil && os.Getenv("GOCACHE") == "" {
		b.env = append(b.env, "GOCACHE="+filepath.Join(filepath.Dir(tirage), "go-build"), "GOPATH="+filepath.Join(filepath.Dir(tirage), "go"))
	}
	goRoot, err := b.run(ctx, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	b.noteInputs(append([]string{b.path}, b.files...)...)
	texts, decoded := map[string][]byte{}, map[string][]byte{}
	for _, file := range b.files {
		if texts[file], err = read(file); err != nil {
			return nil, err
		}
		if raw, _ := os.ReadFile(file); !bytes.Equal(raw, texts[file]) {
			decoded[file] = texts[file]
		}
	}
	name, importsOthers := head(slices.Collect(maps.Values(texts)), strings.TrimSpace(string(goRoot)))
	if err := b.chooseModule(ctx, tirage, importsOthers); err != nil {
		return nil, err
	}
	decoded[b.glue] = fmt.Appendf(nil, "package %s\nimport (_ %q; _ %q)\n", name, version.Module+"/framework/model", translate.CarriedRuntime+"/portable")
	if err := b.overlay(decoded); err != nil {
		return nil, err
	}
	listed, err := b.list(ctx, append(slices.Clone(b.files), b.glue)...)
	if err != nil {
		return nil, err
	}
	model := &listed[len(listed)-1]
	model.GoFiles = slices.DeleteFunc(model.GoFiles, func(file string) bool { return file == filepath.Base(b.glue) })
	model.Module = nil
	for _, l := range listed {
		if pkg := (&load.Package{Listed: l}); !l.Standard && !lower.IsTirage(pkg) && !lower.IsForeign(pkg) {
			for _, file := range slices.Concat(l.GoFiles, l.EmbedFiles) {
				b.noteInputs(filepath.Join(l.Dir, file))
			}
			if l.Module != nil {
				b.noteInputs(l.Dir)
			}
		}
	}
	return load.Check(listed, isModelCode, read)
}

// noteInputs comes before they are read, so that an edit during the build is not missed.
func (b *builder) noteInputs(paths ...string) {
	for _, path := range paths {
		if _, known := b.inputs[path]; !known {
			b.inputs[path] = inputDigest(path)
		}
	}
}

// chooseModule builds in the author's module only if the model needs something of
// it. Either way Tirage is the carried copy, which matches this binary's kernel library.
func (b *builder) chooseModule(ctx context.Context, tirage string, needed bool) error {
	modFile := filepath.Join(b.work, "go.mod")
	b.flags = []string{"-mod=mod", "-overlay=" + filepath.Join(b.work, "overlay.json")}
	if !needed {
		return os.WriteFile(modFile, fmt.Appendf(nil, "module tirage.invalid/model\ngo %s\nrequire %s v0.0.0\nreplace %[2]s => %q\n", GoVersion, version.Module, tirage), 0o666)
	}
	module := moduleOf(b.source.folder)
	if module == "" {
		return fault.Inputf("it imports a package of neither Tirage nor Go's library, but lies in no module; " +
			"mend the import, or run `go mod init NAME` and `go get PACKAGE` in its folder")
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		b.noteInputs(filepath.Join(module, name))
		text, err := read(filepath.Join(module, name))
		if _, missing := os.Stat(filepath.Join(module, name)); errors.Is(missing, fs.ErrNotExist) {
			continue
		} else if err == nil {
			err = os.WriteFile(filepath.Join(b.work, name), text, 0o666)
		}
		if err != nil {
			return err
		}
	}
	b.toolchain.folder, b.flags = module, append(b.flags, "-modfile="+modFile)
	_, err := b.run(ctx, "mod", "edit", "-require="+version.Module+"@v0.0.0", "-replace="+version.Module+"="+tirage, modFile)
	return err
}

func (b *builder) overlay(files map[string][]byte) error {
	replace := map[string]string{}
	for path, text := range files {
		replace[path] = filepath.Join(b.work, "overlay", digest([]byte(path)), filepath.Base(path))
		if err := errors.Join(os.MkdirAll(filepath.Dir(replace[path]), 0o700), os.WriteFile(replace[path], text, 0o666)); err != nil {
			return err
		}
	}
	list, _ := json.Marshal(struct{ Replace map[string]string }{replace}) // strings always can be
	return os.WriteFile(filepath.Join(b.work, "overlay.json"), list, 0o666)
}
