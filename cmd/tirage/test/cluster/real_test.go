//go:build cluster

package cluster_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

// onCluster begins a test that needs the private Slurm, and gives it a folder.
func onCluster(t *testing.T) string {
	t.Helper()
	if os.Getenv("TIRAGE_TEST_SLURM") == "" || os.Getenv("SLURM_CONF") == "" {
		t.Fatal("this test needs a Slurm of its own; run scripts/test-cluster")
	}
	t.Parallel()
	return t.TempDir()
}

// command runs a program that must succeed, and returns its standard output.
func command(t *testing.T, folder string, words ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), words[0], words[1:]...)
	cmd.Dir, cmd.Stderr = folder, &stderr
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("%q: %v\n%s", words, err, &stderr)
	}
	return string(stdout)
}

func eventually(t *testing.T, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !condition(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s; the queue:\n%s", what, command(t, "", "squeue"))
		}
	}
}

// state is that of a job or task in the queue, or empty once it has ended.
func state(t *testing.T, id string) string {
	t.Helper()
	for line := range strings.Lines(command(t, "", "squeue", "--array", "--noheader", "--format=%i %T")) {
		if rest, found := strings.CutPrefix(line, id+" "); found {
			return strings.TrimSpace(rest)
		}
	}
	return ""
}

// submitted is what `tirage submit` said it did.
type submitted struct {
	notices       string
	arrays, merge string // job ids
}

func submit(t *testing.T, folder string, words []string) submitted {
	t.Helper()
	got := clitest.Run(t, folder, append([]string{"submit"}, words...)...)
	match := regexp.MustCompile(`(?:as job (.*)\n)?Job (\d+) will merge`).FindStringSubmatch(got.Stderr)
	if got.Status != 0 || match == nil {
		t.Fatalf("submit %q: %+v", words, got)
	}
	return submitted{got.Stderr, match[1], match[2]}
}

func (s submitted) wait(t *testing.T) {
	t.Helper()
	eventually(t, "the merge job ends", func() bool { return state(t, s.merge) == "" })
}
