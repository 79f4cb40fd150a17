// Package cluster_test checks `tirage submit` and `--shard auto`. The tests under
// the build tag cluster need the real Slurm and Open MPI of scripts/test-cluster.
package cluster_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

func TestMain(m *testing.M) { clitest.Main(m, nil) }

const (
	shortRun = "run inventory -n 3000 -p days=5 -p order_up_to=200,198 --maximize profit --device host"

	// awkward has what a shell, sbatch's file patterns or its reading of scripts could act on.
	awkward = "a b'c\"d %j %% $(touch x) `touch y`;*\r\n#SBATCH --hold\n#PBS -q none\nEND\né"
)

// args splits a command at its spaces, and adds words that stay whole.
func args(command string, words ...string) []string { return append(strings.Fields(command), words...) }

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o777); err != nil {
		t.Fatal(err)
	}
}

// read gives nothing for a file that is not there.
func read(path ...string) string {
	text, _ := os.ReadFile(filepath.Join(path...))
	return string(text)
}

func contains(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("there is no %q in:\n%s", word, text)
		}
	}
}

// sameBits compares results with those of the whole run, made here.
func sameBits(t *testing.T, results, folder string, run []string) {
	t.Helper()
	if clitest.Bits(t, results) != clitest.Bits(t, clitest.OK(t, folder, append(run, "--json")...)) {
		t.Error("the bits differ from those of the whole run")
	}
}
