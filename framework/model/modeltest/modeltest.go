// Package modeltest verifies a model from a Go test, as `tirage check` does:
//
//	func TestModel(t *testing.T) { modeltest.Check(t, spec) }
package modeltest

import (
	"cmp"
	"flag"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/modelcheck"
	"github.com/tirage-sim/tirage/internal/system/child"
)

// serveArgument follows the flags of a test binary that is to be a plugin.
const serveArgument = "tirage-modeltest-plugin"

// launch starts the plugin where the test started, and moves its standard output
// to descriptor 3, so that what the test prints does not spoil the handshake.
const launch = `cd "$1" && export TMPDIR="$2" && shift 2 && exec "$@" 3>&1 1>&2`

// startFolder is read before a test can change it.
var startFolder, _ = os.Getwd()

// Check fails the test unless the model has a valid declaration, builds under
// every generator, yields finite outputs, keeps its bits however the work is
// split, and agrees with its Go version. A model with a kernel needs an OpenCL
// device. Each of params is NAME=VALUE, as -p takes it; every value of a choice
// that they do not set is checked. With go test -v it logs a line per check.
//
// Check runs as a subtest. The model is served by a real plugin process: the test
// binary, started again to run the calling test as far as this call. So what the
// test does before the call must be safe to repeat, and must make the same model.
func Check(t *testing.T, m model.Model, params ...string) {
	t.Helper()
	name := nameOf(m)
	// The testing package numbers subtests of one name, so each call has its own.
	t.Run(name, func(t *testing.T) {
		t.Helper()
		if flag.Arg(0) == serveArgument {
			os.Stdout = os.NewFile(3, "handshake")
			model.Serve(m)
		}
		options := modelcheck.Options{Model: name}
		for _, text := range params {
			parameter, values, err := parse.Setting(text)
			if err != nil {
				t.Fatal(err)
			}
			options.Params = append(options.Params, framework.Param{Name: parameter, Values: values})
		}
		options.Host.Registry, options.Host.Notices = register(t, name), os.Stderr
		var findings []modelcheck.Finding
		err := modelcheck.Run(t.Context(), options, func(f modelcheck.Finding) { findings = append(findings, f) })
		for _, f := range findings {
			t.Log(f)
			if f.Status == modelcheck.Failed {
				t.Fail()
			}
		}
		if err != nil {
			t.Error(err)
		}
	})
}

var word = regexp.MustCompile(`[A-Za-z0-9][\w.-]*`)

// nameOf is the Name of a model.Spec, or that of a declaration's file, in a form that a registry takes.
func nameOf(m model.Model) string {
	name := ""
	switch v := reflect.Indirect(reflect.ValueOf(m)); {
	case v.Kind() == reflect.String:
		name = strings.TrimSuffix(filepath.Base(v.String()), ".toml")
	case v.Kind() == reflect.Struct && v.FieldByName("Name").IsValid():
		name = v.FieldByName("Name").String()
	}
	return cmp.Or(strings.Join(word.FindAllString(name, -1), "-"), "model")
}

// register writes a registry whose model is this subtest, in another process.
func register(t *testing.T, name string) (path string) {
	t.Helper()
	self, err := child.Self()
	if err != nil {
		t.Fatal(err)
	}
	only := "-test.run=^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	type entry struct {
		Command      string   `toml:"command"`
		Args         []string `toml:"args"`
		StartTimeout string   `toml:"start_timeout"`
	}
	folder := t.TempDir()
	text, err := toml.Marshal(map[string]map[string]entry{"models": {
		name: {"/bin/sh", []string{"-c", launch, "sh", startFolder, folder, self, only, serveArgument}, "5m"},
	}})
	path = filepath.Join(folder, "models.toml")
	if err == nil {
		err = textfile.Write(path, text)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}
