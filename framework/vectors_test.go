package framework_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

// openVectors has the model "vectors", whose outputs show what its kernel is given.
func openVectors(t *testing.T) (*framework.Host, *strings.Builder) {
	notices := new(strings.Builder)
	h := openWith(t, framework.Options{Device: "opencl", Registry: "testdata/vectors/models.toml", Notices: notices})
	return h, notices
}

func saveData(t *testing.T, path, text string) {
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestVectorsAndMatricesReachTheKernel(t *testing.T) {
	h, _ := openVectors(t)
	r, values := samples(t, h, framework.Experiment{
		Model: "vectors", N: 2, Baseline: "weights[3]=20,costs[1][0]=8",
		Params: params("weights[3]=10,20 weights=[1..4] counts=[-7,9] costs=[[1,2,3],[4,5,6]] costs[1][0]=7,8"),
	})
	// The sum and the length of weights, the first count, the last row's first cost, and the rows.
	for config, want := range [][]float64{{16, 4, -7, 7, 2}, {16, 4, -7, 8, 2}, {26, 4, -7, 7, 2}, {26, 4, -7, 8, 2}} {
		if got := values[config][1][1:]; !slices.Equal(got, want) {
			t.Errorf("configuration %d sees %v, want %v", config, got, want)
		}
	}
	const want = `{"costs":[[1,2,3],[8,5,6]],"costs[1][0]":8,"counts":[-7,9],"scale":1,"weights":[1,2,3,20],"weights[3]":20}`
	if got := asJSON(r.Configs[3].Params); got != want || r.BaselineIndex != 3 || !slices.Equal(r.Swept, []string{"weights[3]", "costs[1][0]"}) {
		t.Error(got, r.BaselineIndex, r.Swept)
	}
	if got := r.Configs[2].Estimates["seen[0]"].Mean; got != 26 {
		t.Errorf("seen[0] is %v", got)
	}
	_, err := h.Run(t.Context(), framework.Experiment{Model: "vectors", Params: params("counts=[1]")})
	if !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), "never reads counts_length; give 2") {
		t.Error(err)
	}
}

func TestTheLargestVectorIsHeldOnceInASweep(t *testing.T) {
	const length = 1 << 20
	h, _ := openVectors(t)
	path := filepath.Join(t.TempDir(), "data.csv")
	saveData(t, path, strings.Repeat("1\n2\n", length/2))
	// A copy for each configuration would be over the device's limit of 1 GiB.
	r := run(t, h, framework.Experiment{Model: "vectors", N: 2, Params: []framework.Param{{Name: "weights", Values: "@" + path}, {Name: "scale", Values: "1..130"}}})
	if got := r.Configs[129].Estimates["seen[0]"].Mean; got != 130*1.5*length {
		t.Error(got)
	}
	if err := (&framework.Results{Format: 1, Experiments: []framework.Result{*r}}).WriteFile(path); err != nil {
		t.Fatal(err)
	}
	read, err := framework.ReadResults(path)
	if err != nil {
		t.Fatal(err)
	}
	for config, want := range []int{length, 0} {
		value := read.Experiments[0].Configs[config].Params["weights"]
		if numbers, _ := value.List(); len(numbers) != want || value != r.Configs[config].Params["weights"] {
			t.Errorf("configuration %d lists %d numbers, as %v", config, len(numbers), value)
		}
	}
}

func TestRunsIdentifyTheirDataByContent(t *testing.T) {
	h, notices := openVectors(t)
	folder := t.TempDir()
	from := func(name, text string) framework.Experiment {
		saveData(t, filepath.Join(folder, name), text)
		return framework.Experiment{Model: "vectors", N: 600, Params: []framework.Param{{Name: "weights", Values: fmt.Sprintf("@%s/%s:w", folder, name)}}}
	}
	e := from("a.csv", "w\n1.5\n2\n")
	whole, first := run(t, h, e), writeShard(t, h, e, 0, 2)
	second := writeShard(t, h, from("b.csv", "id;W\r\n1;1,5\r\n2;2\r\n"), 1, 2)
	merged, err := h.Merge(t.Context(), first, second)
	if err != nil || bits(&merged.Experiments[0]) != bits(whole) {
		t.Errorf("the same numbers in another file: %v", err)
	}
	resume := func(e framework.Experiment) error {
		_, err := h.RunStudy(t.Context(), framework.Study{Experiments: []framework.Experiment{e}}, framework.RunOptions{Checkpoint: filepath.Join(folder, "checkpoint")})
		return err
	}
	if err := errors.Join(resume(e), resume(from("moved.csv", "w\n1.5\n2\n"))); err != nil {
		t.Error(err)
	}

	e = from("a.csv", "w\n1.5\n3\n")
	_, mergeErr := h.Merge(t.Context(), first, writeShard(t, h, e, 1, 2))
	_, repeatErr := h.Run(t.Context(), whole.Definition())
	for name, err := range map[string]error{"merge": mergeErr, "resume": resume(e), "repeat": repeatErr} {
		if !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), "weights") {
			t.Errorf("%s with changed data: %v", name, err)
		}
	}
	if outputs, err := h.Replay(t.Context(), whole, 0, 7); err != nil || outputs[1] != 3.5 || !strings.Contains(notices.String(), "has changed or moved") {
		t.Errorf("replay with changed data: %v, %v, %q", outputs, err, notices)
	}
	if err := os.RemoveAll(folder); err != nil {
		t.Fatal(err)
	}
	if merged, err := h.Merge(t.Context(), first, second); err != nil || bits(&merged.Experiments[0]) != bits(whole) {
		t.Errorf("merge without the files: %v", err)
	}
}
