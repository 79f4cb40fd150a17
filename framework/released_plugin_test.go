package framework_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

// The folder has the source of a released plugin that folds, and files that hold its states.
func TestAReleasedPluginAndItsFilesStillWork(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	in := func(name string) string { return filepath.Join(folder, name) }
	if err := os.CopyFS(folder, os.DirFS("testdata/format1/tailrisk")); err != nil {
		t.Fatal(err)
	}
	if out, err := exec.Command("go", "build", "-o", in("plugin"), "./testdata/format1/tailrisk").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	if err := os.WriteFile(in("models.toml"), fmt.Appendf(nil, "[models.tailrisk]\ncommand = %q\n", in("plugin")), 0o666); err != nil {
		t.Fatal(err)
	}
	released, err := framework.ReadResults(in("result.json"))
	if err != nil {
		t.Fatal(err)
	}
	h := openWith(t, framework.Options{Device: "opencl", Registry: in("models.toml")})
	check := func(r *framework.Results, err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		for name, want := range released.Experiments[0].Configs[0].Estimates {
			if got := r.Experiments[0].Configs[0].Estimates[name]; got.Mean != want.Mean || got.Variance != want.Variance {
				t.Errorf("%s is %+v, want %+v", name, got, want)
			}
		}
	}
	study := framework.Study{Experiments: []framework.Experiment{{Model: "tailrisk", N: 1024, Params: params("claims=0.1 level=0.95")}}}
	check(h.Merge(t.Context(), in("shard-0.json"), in("shard-1.json")))
	check(h.RunStudy(t.Context(), study, framework.RunOptions{Checkpoint: in("checkpoint.json")}))
	check(h.RunStudy(t.Context(), study, framework.RunOptions{}))
}
