package gobuild

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/system/cachedir/checked"
	"github.com/tirage-sim/tirage/internal/system/version"
	"github.com/tirage-sim/tirage/internal/translate"
	"github.com/tirage-sim/tirage/internal/translate/load"
)

// builder compiles a model where it lies, and changes none of its files: Go's -overlay puts others in their place.
type builder struct {
	source
	*toolchain
	cache, tirage string // the folders of all models, and of the carried module
	work          string
	glue          string // the path of the file that is added to the package
	inputs        inputs

	user      settings
	userFlags goFlags
	workspace *workspace
	files     []string
}

func buildPlugin(ctx context.Context, s source, folder, tirage string, adjoint bool) (p *Plugin, err error) {
	b := &builder{source: s, cache: filepath.Dir(folder), tirage: tirage, work: filepath.Join(folder, "work"), glue: filepath.Join(s.folder, "zz_tirage_generated.go")}
	defer os.RemoveAll(b.work)
	defer func() {
		if failure := recover(); failure != nil {
			p, err = nil, fmt.Errorf("it could not be read, which is a fault of Tirage and not of the model: %v", failure)
		}
	}()
	if err := errors.Join(os.RemoveAll(b.work), os.Mkdir(b.work, 0o700)); err != nil {
		return nil, err
	}
	if err := b.setUp(ctx); err != nil {
		return nil, err
	}
	program, err := b.load(ctx)
	if err != nil {
		return nil, err
	}
	model, err := translate.New(ctx, program, program.Packages[len(program.Packages)-1])
	if err == nil && adjoint {
		model, err = model.Adjoint(ctx)
	}
	if err != nil {
		return nil, err
	}
	files, main := model.Program()
	files[b.glue] = append([]byte(glueLanguage), main...)
	if err := b.overlay(files); err != nil {
		return nil, err
	}
	built := filepath.Join(b.work, "plugin")
	if _, err := b.run(ctx, slices.Concat([]string{"build", "-o", built, "-ldflags=-s -w"}, b.flags, b.files, []string{b.glue})...); err != nil {
		return nil, err
	}
	p = &Plugin{Path: filepath.Join(folder, digest(fmt.Append(nil, b.inputs))), Sum: checked.Sum(built), Inputs: b.inputs}
	return p, os.Rename(built, p.Path)
}

// glueLanguage lets the generated file use today's Go beside a model in an older one.
const glueLanguage = "//go:build go1.26\n\n"

// setUp makes the go command build what `go test` would in the model's folder, but for this machine and without cgo.
func (b *builder) setUp(ctx context.Context) (err error) {
	b.inputs.note(input{Kind: goCommand})
	b.inputs.noteFiles(settingsFile(), "")
	b.inputs.noteUpwards(b.source.folder, "go.mod")
	b.inputs.noteUpwards(b.source.folder, "go.work")
	if b.toolchain, err = findToolchain(b.work); err != nil {
		return err
	}
	// Until the workspace is written, a go line or a toolchain line must not send Go to fetch another.
	if b.user, err = b.settings(ctx, b.source.folder, "GOTOOLCHAIN=local"); err != nil {
		return err
	}
	if b.userFlags, err = b.user.flags(); err != nil {
		return err
	}
	if b.workspace, err = newWorkspace(&b.inputs, b.source.folder, b.user.GOWORK, b.tirage); err != nil {
		return err
	}
	if err := b.workspace.write(b.work); err != nil {
		return err
	}
	// GOTMPDIR is here so that a kill leaves nothing elsewhere.
	b.env = slices.Concat(b.env, b.user.ownFolders(b.cache), []string{"GOWORK=" + filepath.Join(b.work, "go.work"), "GOTMPDIR=" + b.work})
	b.flags = []string{"-tags=" + b.userFlags.tags}
	if module := b.workspace.module; module != nil && load.SharesLoopVariables(module.language()) {
		b.flags = append(b.flags, "-gcflags=-lang=go1.21") // files that are named to Go have no module
	}
	used, err := b.settings(ctx, b.work, b.env...) // of the Go that this one hands over to, if GOTOOLCHAIN lets it
	if b.user.tooOld() && ctx.Err() == nil && (err != nil || used.tooOld()) {
		return fault.Inputf("a model in Go needs Go %s or later, and %s is %s; install a newer one from https://go.dev/dl", GoVersion, b.program, cmp.Or(b.user.GOVERSION, "older"))
	}
	b.user.GOROOT = used.GOROOT
	for _, name := range []string{"VERSION", "go.env"} {
		b.inputs.note(input{Kind: goFileText, Path: filepath.Join(used.GOROOT, name)})
	}
	return err
}

// load compiles the model as it is, for Go's own errors, and then reads it.
func (b *builder) load(ctx context.Context) (*load.Program, error) {
	if err := b.chooseFiles(ctx); err != nil {
		return nil, err
	}
	var texts [][]byte
	decoded := map[string][]byte{}
	for _, file := range b.files {
		text, err := read(file)
		if err != nil {
			return nil, err
		}
		if raw, _ := os.ReadFile(file); !bytes.Equal(raw, text) {
			decoded[file] = text
		}
		texts = append(texts, text)
	}
	name, importsOthers := head(texts, b.user.GOROOT)
	if importsOthers {
		if err := errors.Join(b.workspace.addModules(b.userFlags.mod), b.workspace.write(b.work)); err != nil {
			return nil, err
		}
	}
	decoded[b.glue] = fmt.Appendf(nil, "package %s\nimport (_ %q; _ %q)\n", name, version.Module+"/framework/model", translate.CarriedRuntime+"/portable")
	if err := b.overlay(decoded); err != nil {
		return nil, err
	}
	b.flags = append(b.flags, "-overlay="+filepath.Join(b.work, "overlay.json"))
	listed, err := b.list(ctx, append(slices.Clone(b.files), b.glue)...)
	if err != nil {
		return nil, err
	}
	if err := b.adopt(ctx, listed); err != nil {
		return nil, err
	}
	return load.Check(listed, load.Options{Whole: isModelCode, Read: read, Cache: filepath.Join(filepath.Dir(b.tirage), "types")})
}

func (b *builder) chooseFiles(ctx context.Context) error {
	if !b.isFolder() {
		b.files = []string{b.path}
		b.inputs.noteFiles(b.path, "")
		return nil
	}
	b.inputs.noteFolder(b.path)
	names, err := sourcesIn(b.path, ".go")
	if err != nil {
		return err
	}
	constraints, err := b.constraints(ctx)
	if err != nil {
		return err
	}
	var ignored []string
	for _, name := range names {
		if matches(*constraints, b.path, name) {
			b.files = append(b.files, filepath.Join(b.path, name))
		} else {
			ignored = append(ignored, name)
		}
	}
	if b.files == nil {
		return fault.Inputf("the names or //go:build lines of its files leave them all out on this machine; name any tags in GOFLAGS, as -tags=NAME")
	}
	return b.refuseCgo(ctx, b.path, ignored)
}

// adopt notes the inputs of the listed packages, and says of each what Go does not.
func (b *builder) adopt(ctx context.Context, listed []load.Listed) error {
	own := b.workspace.module
	model := &listed[len(listed)-1]
	model.GoFiles = slices.DeleteFunc(model.GoFiles, func(file string) bool { return file == filepath.Base(b.glue) })
	model.Module = nil
	if own != nil {
		model.Language = own.language()
	}
	for i := range listed {
		l := &listed[i]
		if l.Standard || l.Module != nil && l.Module.Path == version.Module {
			continue
		}
		b.inputs.notePackage(*l)
		if l.Module != nil {
			l.Language = languageOf(l.Module.GoVersion)
			if l.Module.Version == "" && l.Module.Path != own.word("module") && own.replaces(l.Module.Path) {
				l.Module.Version = "v0.0.0" // a requirement, with or without a go.work, so that the model has one digest
			}
		}
		if l.Module == nil || l.Module.Version == "" {
			if err := b.refuseCgo(ctx, l.Dir, l.IgnoredGoFiles); err != nil {
				return err
			}
		}
	}
	return nil
}

// refuseCgo looks, among the files that a plugin leaves out, for one that `go test` would build.
func (b *builder) refuseCgo(ctx context.Context, folder string, ignored []string) error {
	if b.user.Cgo != "1" || ignored == nil {
		return nil
	}
	constraints, err := b.constraints(ctx)
	if err != nil {
		return err
	}
	constraints.CgoEnabled = true
	for _, name := range ignored {
		if isGoName(name) && matches(*constraints, folder, name) {
			return fault.Inputf("%s needs cgo, which a model cannot use; write it in Go, or set CGO_ENABLED=0 to leave it out", filepath.Join(folder, name))
		}
	}
	return nil
}

func (b *builder) overlay(files map[string][]byte) error {
	maps.Copy(files, b.workspace.overlay)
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
