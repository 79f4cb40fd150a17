// Package scaffold writes the files of a new model, and registers it.
package scaffold

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"text/template"

	"github.com/tirage-sim/tirage/internal/gobuild"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/system/version"
)

//go:embed templates
var templates embed.FS

// Model is a model that has not been written yet.
type Model struct {
	Name  string // also of its folder
	Files []File

	entry        string // the line of the registry that says how to start it
	copiesTirage bool
}

// File is one file of a model's folder.
type File struct {
	Name string
	text []byte
}

var (
	validName = lazy.Regexp(`^[A-Za-z][A-Za-z0-9_-]{0,63}$`)
	// Go takes these for a major version, or for a device of Windows.
	notForGo = lazy.Regexp(`^(v\d+|(?i:con|prn|aux|nul|com\d|lpt\d))$`)
)

func checkName(name string) error {
	if !validName().MatchString(name) {
		return fault.Inputf("the name %.70q must be a letter, then up to 63 letters, digits, - or _", name)
	}
	return nil
}

// KernelOnly is a TOML declaration and a kernel.
func KernelOnly(name string) (Model, error) {
	if err := checkName(name); err != nil {
		return Model{}, err
	}
	m := Model{Name: name, entry: fmt.Sprintf(`declaration = "%s/%[1]s.toml"`, name)}
	err := errors.Join(m.add(name+".toml", "declaration.toml"), m.add(name+".cl", "kernel.cl"))
	return m, err
}

// InGo is a model in Go, in a module of its own. Only editors and tests need that: it leads
// them to a checkout of Tirage if one is given, or else to a copy of the packages that models import.
func InGo(name, checkout string) (Model, error) { return inGo(name, checkout, "model") }

// OfProcesses is [InGo] for a model that uses package events/process.
func OfProcesses(name, checkout string) (Model, error) { return inGo(name, checkout, "processes") }

func inGo(name, checkout, kind string) (Model, error) {
	if err := checkName(name); err != nil {
		return Model{}, err
	}
	if notForGo().MatchString(name) {
		return Model{}, fault.Inputf("Go does not let a module be called %s; choose another name", name)
	}
	module, err := moduleFiles(name, checkout)
	if err != nil {
		return Model{}, err
	}
	m := Model{Name: name, entry: fmt.Sprintf(`source = "%s"`, name), copiesTirage: checkout == ""}
	err = errors.Join(m.add("model.go", kind+".go"), m.add("model_test.go", kind+"_test.go"))
	m.Files = append(m.Files, module...)
	return m, err
}

func (m *Model) add(file, templateName string) error {
	t, err := template.ParseFS(templates, "templates/"+templateName+".tmpl")
	if err != nil {
		return err
	}
	var text bytes.Buffer
	err = t.Execute(&text, struct{ Name, Package, Module string }{m.Name, packageName(m.Name), version.Module})
	m.Files = append(m.Files, File{file, text.Bytes()})
	return err
}

func packageName(name string) string {
	name = strings.ToLower(strings.ReplaceAll(name, "-", ""))
	if token.IsKeyword(name) || name == "main" {
		return name + "model"
	}
	return name
}

// Write makes the model's folder in parent, and adds the model to the registry
// there. If it fails, nothing has changed.
func (m Model) Write(parent string) (err error) {
	defer lock(parent)()
	registryPath, folder := filepath.Join(parent, Registry), filepath.Join(parent, m.Name)
	registry, err := withEntry(registryPath, fmt.Sprintf("[models.%s]\n%s\n", m.Name, m.entry))
	if err != nil {
		return err
	}
	if err := os.Mkdir(folder, 0o777); errors.Is(err, fs.ErrExist) {
		return fault.Inputf("%s exists already; choose another name, or move it away", folder)
	} else if err != nil {
		return fault.Inputf("cannot make the folder %s: %w", folder, errors.Unwrap(err))
	}
	defer func() {
		if err != nil {
			_ = os.RemoveAll(folder)
		}
	}()
	for _, file := range m.Files {
		if err := textfile.Write(filepath.Join(folder, file.Name), file.text); err != nil {
			return err
		}
	}
	if m.copiesTirage {
		if err := gobuild.WriteModule(filepath.Join(folder, copyFolder)); err != nil {
			return err
		}
	}
	return textfile.Write(registryPath, registry)
}
