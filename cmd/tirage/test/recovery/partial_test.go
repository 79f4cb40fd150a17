package recovery_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tirage-sim/tirage/framework"
)

func TestInterruptedStudyKeepsWhatItFinished(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"study.toml": "[[experiment]]\nmodel = 'asianoption'\nn = 100\n[[experiment]]\nmodel = 'inventory'\nn = 1e15\n",
		"out.json":   "older",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	// Machines differ in how soon the short experiment ends.
	var said strings.Builder
	for delay := 500 * time.Millisecond; delay < 20*time.Second && !strings.Contains(said.String(), "out.partial.json"); delay *= 2 {
		cmd := exec.CommandContext(t.Context(), "tirage", "study", "study.toml", "--device", "host", "--out", "out.json")
		cmd.Dir, cmd.Stderr = dir, &said
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		time.Sleep(delay)
		_, _ = cmd.Process.Signal(os.Interrupt), cmd.Wait()
	}
	results, err := framework.ReadResults(filepath.Join(dir, "out.partial.json"))
	if err != nil {
		t.Fatal(err, &said)
	}
	if done, cut := results.Experiments[0], results.Experiments[1]; done.N != 100 || cut.Error == "" {
		t.Errorf("%+v", results)
	}
	if older, _ := os.ReadFile(filepath.Join(dir, "out.json")); string(older) != "older" {
		t.Errorf("the older file became %q", older)
	}
}
