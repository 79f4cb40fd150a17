package commands_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

func TestPandasReadsAStudy(t *testing.T) {
	const root = "../../../../"
	const script, study = root + "examples/python/read_study.py", root + "examples/policies.toml"
	cmd := exec.CommandContext(t.Context(), "/usr/bin/python3", script, study)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s\nThis needs Debian's python3-pandas.", err, out)
	}
	r := clitest.Results(t, clitest.OK(t, "", "study", study, "--json")).Experiments[0]
	best := fmt.Sprintf("best: s=55, S=159, profit %v\n", r.Configs[r.Selection.Best].Estimates["profit"].Mean)
	if !strings.HasSuffix(string(out), best) || !strings.Contains(string(out), "37.945") {
		t.Errorf("want a grid and %sgot:\n%s", best, out)
	}

	page, err := os.ReadFile(filepath.Join(root, "docs", "python.md"))
	code, _ := os.ReadFile(script)
	if err != nil || !strings.Contains(string(page), string(code)) || !strings.Contains(string(page), best) {
		t.Errorf("docs/python.md shows another script, or other output (%v)", err)
	}
}
