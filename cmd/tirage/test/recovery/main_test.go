// Package recovery_test checks that interruptions and shards change no bit.
package recovery_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

func TestMain(m *testing.M) { clitest.Main(m, nil) }

const checkpoint = "state.json"

// folder is where a test runs its commands, whose arguments are separated by spaces.
type folder struct {
	*testing.T
	path string
}

func newFolder(t *testing.T) folder { return folder{t, t.TempDir()} }

func (f folder) ok(command string) string {
	f.Helper()
	return clitest.OK(f, f.path, strings.Fields(command)...)
}

func (f folder) bits(command string) string {
	f.Helper()
	return clitest.Bits(f, f.ok(command+" --json"))
}

// refuses checks for bad input whose message has all the given words.
func (f folder) refuses(command string, words ...string) {
	f.Helper()
	got := clitest.Run(f, f.path, strings.Fields(command)...)
	if got.Status != 2 || got.Stdout != "" || slices.ContainsFunc(words, func(w string) bool { return !strings.Contains(got.Stderr, w) }) {
		f.Errorf("%s: want status 2 and %q, got %+v", command, words, got)
	}
}

func (f folder) read(name string) string {
	f.Helper()
	text, err := os.ReadFile(filepath.Join(f.path, name))
	if err != nil {
		f.Fatal(err)
	}
	return string(text)
}

func (f folder) write(name, text string) {
	f.Helper()
	if err := os.WriteFile(filepath.Join(f.path, name), []byte(text), 0o666); err != nil {
		f.Fatal(err)
	}
}

// forged is a checkpoint or shard with a change in its content, and a checksum to match.
func (f folder) forged(name, old, new string) string {
	f.Helper()
	text := f.read(name)
	var file struct {
		SHA256  string
		Content json.RawMessage
	}
	if err := json.Unmarshal([]byte(text), &file); err != nil || !strings.Contains(text, old) {
		f.Fatalf("%s has no %s: %v", name, old, err)
	}
	sum := sha256.Sum256([]byte(strings.Replace(string(file.Content), old, new, 1)))
	return strings.Replace(strings.Replace(text, old, new, 1), file.SHA256, fmt.Sprintf("%x", sum), 1)
}

// saved counts the replications in the checkpoint, which must be whole whenever it exists.
func (f folder) saved() (replications uint64) {
	f.Helper()
	if f.checkpointInfo() == nil {
		return 0
	}
	var file struct {
		Content struct {
			Experiments []struct {
				State struct {
					Groups []struct{ Forest []struct{ N uint64 } }
				}
			}
		}
	}
	if err := json.Unmarshal([]byte(f.read(checkpoint)), &file); err != nil {
		f.Fatalf("the checkpoint is torn: %v", err)
	}
	for _, e := range file.Content.Experiments {
		for _, group := range e.State.Groups {
			for _, node := range group.Forest {
				replications += node.N
			}
		}
	}
	return replications
}

func (f folder) checkpointInfo() os.FileInfo {
	info, _ := os.Stat(filepath.Join(f.path, checkpoint))
	return info
}
