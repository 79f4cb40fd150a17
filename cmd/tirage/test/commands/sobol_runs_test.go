package commands_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

func TestSobolPointsShowInEveryFormat(t *testing.T) {
	folder := t.TempDir()
	run := func(more ...string) string {
		return clitest.OK(t, folder, append(strings.Fields("run asianoption --device host --points sobol -n 10000"), more...)...)
	}
	if err := os.WriteFile(filepath.Join(folder, "result.json"), []byte(run("--json")), 0o666); err != nil {
		t.Fatal(err)
	}
	clitest.OK(t, folder, "report", "result.json", "--out", "report.html")
	page, err := os.ReadFile(filepath.Join(folder, "report.html"))
	if err != nil {
		t.Fatal(err)
	}
	for text, wanted := range map[string][]string{
		run():        {"16,384 Sobol' points", "rounded up from 10,000", "QMC factor"},
		run("--csv"): {",qmc_factor,"},
		string(page): {"Error of value against n", "QMC factor"},
	} {
		for _, want := range wanted {
			if !strings.Contains(text, want) {
				t.Errorf("no %q in:\n%.2000s", want, text)
			}
		}
	}
}
