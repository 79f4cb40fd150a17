// Package clitest lets tests run the command line as real processes.
package clitest

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/cli"
	"github.com/tirage-sim/tirage/framework"
)

// Main is the body of a TestMain. It puts tirage on the PATH, with any other
// programs given, all copies of the test binary.
func Main(m *testing.M, programs map[string]func()) {
	all := map[string]func(){"tirage": func() { os.Exit(cli.Main()) }}
	for name, main := range programs {
		all[name] = main
	}
	// Tests that change HOME still share compiled kernels, and none sees the user's registry.
	if cache, err := os.UserCacheDir(); err == nil && os.Getenv("TIRAGE_TEST") == "" {
		os.Setenv("TIRAGE_TEST", "1")
		os.Setenv("POCL_CACHE_DIR", filepath.Join(cache, "tirage", "pocl"))
		os.Setenv("GOENV", goEnvFile())
		os.Setenv("XDG_CONFIG_HOME", filepath.Join(cache, "tirage", "no-configuration"))
	}
	testscript.Main(m, all)
}

// goEnvFile keeps the go command's settings, which it also looks for under XDG_CONFIG_HOME.
func goEnvFile() string {
	if file := os.Getenv("GOENV"); file != "" {
		return file
	}
	folder, _ := os.UserConfigDir()
	return filepath.Join(folder, "go", "env")
}

// Outcome is how a command ended.
type Outcome struct {
	Stdout, Stderr string
	Status         int
}

// Run runs tirage in a folder, or in the current one if that is empty.
func Run(t testing.TB, folder string, args ...string) Outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "tirage", args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = folder, &stdout, &stderr
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatal(err)
	}
	return Outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// OK is Run for a command that must succeed. It returns standard output.
func OK(t testing.TB, folder string, args ...string) string {
	t.Helper()
	outcome := Run(t, folder, args...)
	if outcome.Status != 0 {
		t.Fatalf("tirage %q: exit status %d\n%s", args, outcome.Status, outcome.Stderr)
	}
	return outcome.Stdout
}

// Results reads what --json printed.
func Results(t testing.TB, stdout string) *framework.Results {
	t.Helper()
	results := new(framework.Results)
	if err := json.Unmarshal([]byte(stdout), results); err != nil {
		t.Fatalf("%v in:\n%.500s", err, stdout)
	}
	return results
}

// Bits is all of what --json printed that must not depend on how the work was split.
func Bits(t testing.TB, stdout string) string {
	t.Helper()
	results := Results(t, stdout)
	for i := range results.Experiments {
		r := &results.Experiments[i]
		r.Device, r.Lanes, r.Seconds = "", 0, 0
	}
	text, err := json.Marshal(results)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
