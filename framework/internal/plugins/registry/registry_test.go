package registry

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// home makes an empty current folder, and returns it with the path of the user's registry.
func home(t *testing.T) (folder, users string) {
	folder = t.TempDir()
	t.Chdir(folder)
	t.Setenv("HOME", folder)
	t.Setenv("XDG_CONFIG_HOME", "")
	configuration, err := os.UserConfigDir()
	if err != nil {
		t.Fatal(err)
	}
	return folder, filepath.Join(configuration, "tirage", "models.toml")
}

func write(t *testing.T, path, text string) {
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o755)); err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, given string) Registry {
	t.Helper()
	r, err := Load(given)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestLaterFilesWin(t *testing.T) {
	folder, users := home(t)
	local, other := filepath.Join(folder, "models.toml"), filepath.Join(folder, "other.toml")
	write(t, users, "[models]\nmine.command = 'a'\nboth = { command = 'a', defaults.x = 1 }\nasianoption.command = 'a'")
	write(t, local, "[models]\nboth.command = 'b'\nhere.command = 'b'")
	write(t, other, "[models]\nmine.command = 'c'")
	for given, sources := range map[string]map[string]string{
		"":           {"inventory": "bundled", "asianoption": users, "mine": users, "both": local, "here": local},
		"other.toml": {"inventory": "bundled", "asianoption": users, "mine": other, "both": users, "here": ""},
	} {
		r := load(t, given)
		for name, want := range sources {
			if got := r[name].Source; got != want {
				t.Errorf("with %q, %s is from %q, not %q", given, name, got, want)
			}
		}
	}
	if kept := load(t, "")["both"].Defaults; kept != nil {
		t.Errorf("a replaced entry left the defaults %v", kept)
	}
}

func TestPathsAreRelativeToTheirFile(t *testing.T) {
	folder, _ := home(t)
	sub := filepath.Join(folder, "sub")
	write(t, "sub/beside", "")
	write(t, "python3", "")
	write(t, "sub/r.toml", `[models]
a = { command = "../bin/a", start_timeout = "1m" }
b = { command = "beside" }
c = { command = "python3", args = ["c.py", 2] }
d = { command = "/opt/d" }
e = { declaration = "e.toml" }`)
	r := load(t, "sub/r.toml")
	for name, want := range map[string]plugin.Command{
		"a": {Path: folder + "/bin/a", Folder: sub, StartTimeout: time.Minute},
		"b": {Path: sub + "/beside", Folder: sub},
		"c": {Path: "python3", Args: []string{"c.py", "2"}, Folder: sub},
		"d": {Path: "/opt/d", Folder: sub},
		"e": {Args: []string{"tirage-declared-plugin", sub + "/e.toml"}, StartTimeout: 2 * time.Minute},
	} {
		if got := r[name].Command; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}

func TestDefaultsSurviveWindows(t *testing.T) {
	home(t)
	text := "\uFEFF[models.'café']\r\nbundled = 'inventory'\r\n[models.'café'.defaults]\r\nprice = 2.5\r\ndays = [1, 2]\r\n"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(text)
	for _, saved := range []string{text, wide} {
		write(t, "models.toml", saved)
		var got []string
		for _, d := range load(t, "")["café"].Defaults {
			got = append(got, d.Locate(fmt.Errorf("%s=%s", d.Name, d.Values)).Error())
		}
		if want := "models.toml, line 4: price=2.5; models.toml, line 5: days=1,2"; strings.Join(got, "; ") != want {
			t.Errorf("got %q", got)
		}
	}
}

func TestTheChecksumComesBeforeTheLaunch(t *testing.T) {
	home(t)
	const script = "#!/bin/sh\ntouch started\n"
	write(t, "sub/r.toml", fmt.Sprintf("[models.a]\ncommand = './a'\nsha256 = '%X'", sha256.Sum256([]byte(script))))
	pool := plugin.NewPool(plugin.Options{})
	defer pool.Close()
	for _, text := range []string{script + "# changed\n", script} {
		write(t, "sub/a", text)
		_, err := pool.Open(t.Context(), load(t, "sub/r.toml")["a"].Command)
		if _, missing := os.Stat("sub/started"); (missing == nil) != (text == script) {
			t.Errorf("%q: %v, %v", text, err, missing)
		}
	}
}

func TestBadRegistries(t *testing.T) {
	home(t)
	for text, want := range map[string]string{
		"[model.a]": `line 1: unknown key "model": did you mean "models"?`,
		"[models.a]\ncommand = 'a'\n[models.b]\nargs = [\n'x',\n]\ncomand = 'b'": `line 7: unknown key "comand": did you mean "command"?`,
		"[models]\na = { command = 'a' }\nb = { command = 'b', arg = [] }":       `line 3: unknown key "arg": did you mean "args"?`,
		"models.a.command = 'a'\nmodels.a.default.x = 1":                         `line 2: unknown key "default": did you mean "defaults"?`,
		"[[models]]\nname = 'a'":                            "line 1: models must be a table",
		"\n[models.a]\ndoc = 'a'":                           "line 2: model a needs exactly one of",
		"[models.a]\ncommand = 'a'\nbundled = 'inventory'":  "line 1: model a needs exactly one of",
		"[models.a]\nbundled = 'inventroy'":                 `did you mean "inventory"?`,
		"[models.a]\nbundled = 'inventory'\nargs = ['a']":   "go only with a command",
		"[models.a]\ncommand = ['python3', 'a.py']":         "line 2: command must be one program",
		"[models.a]\ncommand = 'a'\nsha256 = ''":            "line 3: sha256 must be 64",
		"[models.a]\ncommand = 'a'\nstart_timeout = 60":     "line 3: start_timeout must be a duration",
		"[models.a]\ncommand = 'a'\ndefaults = { x = { } }": "line 3: x must be a number",
		"[models.'-a']\ncommand = 'a'":                      "line 1: the model name",
	} {
		write(t, "models.toml", text)
		if _, err := Load(""); !errors.Is(err, fault.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
	if _, err := Load("missing.toml"); !errors.Is(err, fault.ErrBadInput) {
		t.Errorf("a missing file: got %v", err)
	}
}
