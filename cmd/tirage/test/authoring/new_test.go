package authoring

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

// expectPaid checks the new model against its exact mean, 10 (1 - exp(-2)).
func expectPaid(t *testing.T, folder string, args ...string) float64 {
	t.Helper()
	out := clitest.OK(t, folder, append([]string{"run", "--json"}, args...)...)
	got := clitest.Results(t, out).Experiments[0].Configs[0].Estimates["paid"]
	if want := -10 * math.Expm1(-2); math.Abs(got.Mean-want) > 4*got.StdError || got.StdError > 0.01 {
		t.Errorf("paid is %v ± %v, want %v", got.Mean, got.StdError, want)
	}
	return got.Mean
}

func TestAKernelOnlyModelRunsWithoutGo(t *testing.T) {
	path := ""
	for _, folder := range filepath.SplitList(os.Getenv("PATH")) {
		if _, err := os.Stat(filepath.Join(folder, "go")); err != nil {
			path += folder + ":"
		}
	}
	// PoCL needs the linker, which may share a folder with go.
	linker, err := exec.LookPath("ld")
	tools := t.TempDir()
	if err == nil {
		err = os.Symlink(linker, filepath.Join(tools, "ld"))
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", path+tools)

	folder := t.TempDir()
	expect(t, clitest.Run(t, folder, "new", "my-model", "--kernel-only"), 0, "my-model/my-model.cl", "tirage run my-model")
	expectPaid(t, folder, "my-model")
}

func TestANewModelInGoRunsAndPassesItsTest(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "with space")
	if err := os.Mkdir(folder, 0o777); err != nil {
		t.Fatal(err)
	}
	expect(t, clitest.Run(t, folder, "new", "fmt"), 0, "tirage run fmt")
	if lines := strings.Count(read(t, folder, "fmt", "model.go"), "\n"); lines > 60 {
		t.Errorf("the model has %d lines", lines)
	}
	goCommand := func(args ...string) string {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), "go", append([]string{args[0], "-C", "fmt"}, args[1:]...)...)
		cmd.Dir, cmd.Env = folder, append(os.Environ(), "GOWORK=off", "GOFLAGS=-mod=readonly -buildvcs=false", "GOPROXY=off")
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("go %v: %v\n%s", args, err, out)
		}
		return string(out)
	}
	goCommand("vet")
	if device, host := expectPaid(t, folder, "fmt", "--device", "opencl"), expectPaid(t, folder, "fmt", "--device", "host"); device != host {
		t.Errorf("%v on the device, %v in Go", device, host)
	}
	if out := goCommand("test", "-v"); !strings.Contains(out, "--- PASS") {
		t.Error(out)
	}
}

func TestANewModelOfProcessesRunsAndPassesItsTest(t *testing.T) {
	folder := t.TempDir()
	expect(t, clitest.Run(t, folder, "new", "shop", "--processes"), 0, "tirage run shop")
	// Without patience it is Erlang's loss system, whose formula gives 125/443 for a load of 2.5 on three servers.
	out := clitest.OK(t, folder, "run", "shop", "--json", "-n", "500", "-p", "patience=0")
	if got := clitest.Results(t, out).Experiments[0].Configs[0].Estimates["left"]; math.Abs(got.Mean-125.0/443) > 4*got.StdError || got.StdError > 0.002 {
		t.Errorf("left is %+v, want %v", got, 125.0/443)
	}
	cmd := exec.CommandContext(t.Context(), "go", "test", "-v")
	cmd.Dir, cmd.Env = filepath.Join(folder, "shop"), append(os.Environ(), "GOWORK=off", "GOFLAGS=-mod=readonly -buildvcs=false", "GOPROXY=off")
	if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "--- PASS") {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestNewRefusesAndChangesNothing(t *testing.T) {
	folder := t.TempDir()
	const registry = "[models.taken]\ncommand = 'x'\n"
	write(t, folder, "models.toml", registry)
	write(t, folder, "file", "mine")
	for args, want := range map[string]string{
		"taken --kernel-only":          "there is a model taken already",
		"inventory":                    "(bundled)",
		"file --kernel-only":           "file exists already",
		"../up":                        "must be a letter",
		"9lives --kernel-only":         "must be a letter",
		"v2":                           "choose another name",
		"m --processes --kernel-only":  "drop --processes",
		"m --checkout .":               "has no go.mod",
		"m --checkout . --kernel-only": "drop --checkout",
	} {
		expect(t, clitest.Run(t, folder, append([]string{"new"}, strings.Fields(args)...)...), 2, want)
	}
	if entries, _ := os.ReadDir(folder); len(entries) != 2 || read(t, folder, "models.toml") != registry || read(t, folder, "file") != "mine" {
		t.Errorf("the folder has changed: %v", entries)
	}
	write(t, folder, "models.toml", "[models\n")
	expect(t, clitest.Run(t, folder, "new", "m", "--kernel-only"), 2, "models.toml, line")
}
