// Package authoring tests what the author of a model does, on the real command line.
package authoring

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

func TestMain(m *testing.M) { clitest.Main(m, faultyPlugins()) }

const header = "void replicate(const Params *p, const Streams *s, Outputs *out)"

func write(t *testing.T, folder, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// declare makes a folder with the model m, which has the stream a and the output x.
func declare(t *testing.T, more, kernel string) (folder string) {
	t.Helper()
	folder = t.TempDir()
	write(t, folder, "models.toml", "[models.m]\ndeclaration = 'm.toml'\n")
	write(t, folder, "m.toml", "kernel = 'm.cl'\nstreams = ['a']\noutputs = ['x']\n"+more)
	write(t, folder, "m.cl", kernel)
	return folder
}

// expect checks an exit status, and that the output has each of some texts.
func expect(t *testing.T, o clitest.Outcome, status int, texts ...string) {
	t.Helper()
	all := o.Stdout + o.Stderr
	if o.Status != status {
		t.Errorf("exit status %d, want %d:\n%s", o.Status, status, all)
	}
	for _, text := range texts {
		if !strings.Contains(all, text) {
			t.Errorf("no %q in:\n%s", text, all)
		}
	}
}
