// Package registry reads the files that give models their names.
package registry

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tirage-sim/tirage"
	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/plugins/selfserve"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/internal/gobuild"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/input/tomlfile"
)

const fileName = "models.toml"

// Entry is a registered model.
type Entry struct {
	Name, Doc string
	Source    string // the file that lists it, or "bundled"
	Replaces  bool   // a bundled model
	Plugin    string // the name of the bundled one that it runs, if any
	GoSource  string // the path of a model that has to be built; then Command has no Path yet
	Command   plugin.Command
	Defaults  []sweep.Setting
}

// Bundled reports whether the model is one of Tirage's own.
func (e Entry) Bundled() bool { return e.Source == "bundled" }

// runsAs reports whether two entries start this program in the same way, with the same defaults.
func (e Entry) runsAs(other Entry) bool {
	return e.Command.Path == other.Command.Path && slices.Equal(e.Command.Args, other.Command.Args) &&
		slices.EqualFunc(e.Defaults, other.Defaults, func(a, b sweep.Setting) bool { return a.Name == b.Name && a.Values == b.Values })
}

// Registry has the entries by name.
type Registry map[string]Entry

// Load reads the bundled registry, then the user's, then the given file or else
// ./models.toml. A later entry replaces an earlier one of the same name.
func Load(given string) (Registry, error) {
	r := Registry{}
	top, err := tomlfile.Parse("bundled", tirage.BundledRegistry())
	if err == nil {
		err = r.add(top, "bundled", "")
	}
	var paths []string
	if folder, err := os.UserConfigDir(); err == nil {
		paths = append(paths, filepath.Join(folder, "tirage", fileName))
	}
	for _, path := range append(paths, cmp.Or(given, fileName)) {
		// Lstat, so that a link to a file that has gone is reported.
		if _, missing := os.Lstat(path); err == nil && (missing == nil || path == given) {
			err = r.addFile(path)
		}
	}
	return r, err
}

// Find looks a model up. A name that is not registered may be the path of a model in Go.
func (r Registry) Find(name string) (Entry, error) {
	if entry, ok := r[name]; ok {
		return entry, nil
	}
	if gobuild.IsSource(name) || strings.HasPrefix(name, ".") || filepath.IsAbs(name) {
		path, err := filepath.Abs(name)
		return Entry{Name: name, Source: path, GoSource: name, Command: plugin.Command{Source: path}}, err
	}
	if _, err := os.Stat(name + ".go"); err == nil {
		return Entry{}, fault.Inputf("unknown model %.100q: did you mean the file %[1]s.go?", name)
	}
	return Entry{}, fault.Input(suggest.Unknown("model", name, r.Names()))
}

// Names lists the models in alphabetical order.
func (r Registry) Names() []string { return slices.Sorted(maps.Keys(r)) }

func (r Registry) addFile(path string) error {
	top, err := tomlfile.Load(path)
	if err != nil {
		return err
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	return r.add(top, absolute, filepath.Dir(absolute))
}

func (r Registry) add(top tomlfile.Value, source, folder string) error {
	return top.Read(tomlfile.Fields{"models": func(models tomlfile.Value) error {
		return models.Entries(func(v tomlfile.Value) error {
			entry, err := readEntry(v, folder)
			old := r[entry.Name]
			entry.Source, entry.Replaces = source, old.Replaces || old.Bundled() && !entry.runsAs(old)
			r[entry.Name] = entry
			return err
		})
	}})
}

var (
	checksum  = lazy.Regexp(`^[0-9a-fA-F]{64}$`)
	modelName = lazy.Regexp(`^[\pL\pN_][\pL\pM\pN_.+/-]*$`)
)

func readEntry(v tomlfile.Value, folder string) (Entry, error) {
	e := Entry{Name: v.Key}
	c := &e.Command
	var bundled, declaration string
	err := v.Read(tomlfile.Fields{
		"doc": tomlfile.String(&e.Doc),
		"command": func(v tomlfile.Value) error {
			if tomlfile.Single(&c.Path)(v) != nil {
				return errors.New(`command must be one program in quotes; its arguments go in args = [...]`)
			}
			return nil
		},
		"args": tomlfile.Strings(&c.Args),
		"sha256": func(v tomlfile.Value) error {
			c.SHA256, _ = v.Text()
			if !checksum().MatchString(c.SHA256) {
				return errors.New("sha256 must be 64 hexadecimal digits in quotes, as sha256sum prints them")
			}
			return nil
		},
		"bundled":     tomlfile.Single(&bundled),
		"source":      tomlfile.Single(&e.GoSource),
		"declaration": tomlfile.Single(&declaration),
		"start_timeout": func(v tomlfile.Value) error {
			text, _ := v.Text()
			c.StartTimeout, _ = time.ParseDuration(text)
			if c.StartTimeout <= 0 {
				return errors.New(`start_timeout must be a duration such as "60s"`)
			}
			return nil
		},
		"defaults": func(table tomlfile.Value) error {
			return table.Entries(func(v tomlfile.Value) error {
				text, err := v.Setting(folder)
				e.Defaults = append(e.Defaults, sweep.Setting{Name: v.Key, Values: text, Locate: v.Locate})
				return err
			})
		},
	})
	kinds := slices.DeleteFunc([]string{c.Path, bundled, declaration, e.GoSource}, func(s string) bool { return s == "" })
	switch {
	case err != nil:
	case !modelName().MatchString(e.Name):
		err = fmt.Errorf("the model name %.100q must start with a letter or a digit, and have only those and - _ . + /", e.Name)
	case len(kinds) != 1:
		err = fmt.Errorf("model %s needs exactly one of source, command, declaration and bundled", e.Name)
	case c.Path == "" && (c.Args != nil || c.SHA256 != ""):
		err = fmt.Errorf("model %s has args or sha256, which go only with a command", e.Name)
	case bundled != "":
		e.Plugin = bundled
		c.Args, err = selfserve.Bundled(bundled)
	case e.GoSource != "":
		e.GoSource, c.Folder = beside(folder, e.GoSource), folder
		c.Source = e.GoSource
	case declaration != "":
		c.Args = selfserve.Declared(beside(folder, declaration))
		c.StartTimeout = cmp.Or(c.StartTimeout, 2*time.Minute) // it may hold a million numbers
	default:
		c.Folder = folder
		// A bare name is a file beside the registry, or else a program on the PATH.
		if info, err := os.Stat(beside(folder, c.Path)); strings.Contains(c.Path, "/") || err == nil && !info.IsDir() {
			c.Path = beside(folder, c.Path)
		}
	}
	return e, err
}

func beside(folder, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, path)
}
