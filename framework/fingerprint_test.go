package framework_test

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

// The test binary also serves a model that its arguments change, as an edit or a new data file would.
func init() {
	if len(os.Args) != 3 || os.Args[1] != "serve-changing" {
		return
	}
	change := os.Args[2]
	type params struct {
		Unused float64 `default:"0"`
	}
	model.Serve(model.Spec[params]{
		Name: "changing", Version: "1", Streams: []string{"s"}, Outputs: []string{"x"},
		Prepare: func(p params, _ *rngapi.Stream) (model.Plan, error) {
			factor, data := 2.0, map[string]float64{"rarely_read": 0.1}
			doubledFrom, _ := strconv.ParseFloat(cmp.Or(os.Getenv("CHANGING_FROM"), "1"), 64)
			switch {
			case change == "rare branch":
				doubledFrom = 0.99995
			case change == "code", change == "code of the last" && p.Unused == 39:
				factor = 2.000001
			case change == "data":
				data["rarely_read"] = 0.1001
			case change == "last digits":
				factor, data["rarely_read"] = 2.0000000000000004, 0.10000000000000002
			case change == "other fields":
				data = map[string]float64{"inverse": 10}
			}
			return model.Plan{Reals: data, Replicate: func(s []*rngapi.Stream, out []float64) {
				u := s[0].Uniform()
				if out[0] = factor * u; u > doubledFrom {
					out[0] *= 2
				}
			}}, nil
		},
	})
	os.Exit(0)
}

func changing(t *testing.T, change string) *framework.Host {
	registry := write(t, fmt.Appendf(nil, "[models.changing]\ncommand = %q\nargs = ['serve-changing', %q]\n", os.Args[0], change))
	return openWith(t, framework.Options{Device: "host", Registry: registry})
}

func TestStoredWorkKnowsItsModel(t *testing.T) {
	e := framework.Experiment{Model: "changing", Params: params("unused=0..39"), N: 1000}
	study, before := framework.Study{Experiments: []framework.Experiment{e}}, changing(t, "none")
	checkpoint, resultFile := filepath.Join(t.TempDir(), "checkpoint.json"), filepath.Join(t.TempDir(), "result.json")
	results, err := before.RunStudy(t.Context(), study, framework.RunOptions{Checkpoint: checkpoint})
	if err != nil || results.WriteFile(resultFile) != nil {
		t.Fatal(err)
	}
	if results, err = framework.ReadResults(resultFile); err != nil || results.Experiments[0].Registry == "" {
		t.Fatalf("%v, %+v", err, results)
	}
	saved, _ := os.ReadFile(checkpoint)
	first := writeShard(t, before, e, 0, 2)
	for change, want := range map[string]string{
		"none": "", "last digits": "", "other fields": "", "code": "other values", "code of the last": "unused=39", "data": "other data",
	} {
		after := changing(t, change)
		_, merged := after.Merge(t.Context(), first, writeShard(t, after, e, 1, 2))
		_, resumed := after.RunStudy(t.Context(), study, framework.RunOptions{Checkpoint: write(t, saved)})
		_, replayed := after.Replay(t.Context(), &results.Experiments[0], 39, 700)
		for use, err := range map[string]error{"merge": merged, "resume": resumed, "replay": replayed} {
			if want == "" && err != nil || want != "" && !(errors.Is(err, framework.ErrBadInput) && strings.Contains(err.Error(), want)) {
				t.Errorf("%s after a change of %s: %v, want %q", use, change, err, want)
			}
		}
	}
}

func TestShardsOfBothBackEndsJoin(t *testing.T) {
	device, host := open(t, "opencl"), open(t, "host")
	e := framework.Experiment{Model: "asianoption", Params: params("strike=90,100"), N: 2000}
	merged, err := host.Merge(t.Context(), writeShard(t, host, e, 0, 2), writeShard(t, device, e, 1, 2))
	if err != nil || bits(&merged.Experiments[0]) != bits(run(t, host, e)) {
		t.Errorf("%v: %s", err, asJSON(merged))
	}
}

func TestShardsSavedAgainWithSortedKeysMerge(t *testing.T) {
	sorted := func(data []byte) string {
		var content map[string]any
		if err := json.Unmarshal(data, &content); err != nil {
			t.Fatal(err)
		}
		return asJSON(content)
	}
	h := open(t, "host")
	e := framework.Experiment{Model: "asianoption", Params: params("strike=100,250"), N: 1280, Estimate: "value_cv"}
	newer, _ := os.ReadFile(writeShard(t, h, e, 1, 2))
	older := write(t, []byte(sorted(read(t, "rare-0.json"))))
	if _, err := h.Merge(t.Context(), older, write(t, []byte(sorted(newer)))); err != nil {
		t.Error(err)
	}
	edited := strings.Replace(sorted(newer), `"n":256`, `"n":255`, 1)
	if _, err := h.Merge(t.Context(), older, write(t, []byte(edited))); err == nil || !strings.Contains(err.Error(), "checksum") {
		t.Errorf("an edited shard: %v", err)
	}
}

// The branch is taken once in 20,000 replications, and not in the 256 of the probe.
func TestAChangeInARareBranchIsFoundByRepeatingTheWork(t *testing.T) {
	for _, e := range []framework.Experiment{
		{Model: "changing", Params: params("unused=0,1"), N: 300_000},
		{Model: "changing", N: 1 << 18, Points: "sobol"},
	} {
		study, before := framework.Study{Experiments: []framework.Experiment{e}}, changing(t, "none")
		checkpoint := filepath.Join(t.TempDir(), "checkpoint.json")
		if _, err := before.RunStudy(t.Context(), study, framework.RunOptions{Checkpoint: checkpoint}); err != nil {
			t.Fatal(err)
		}
		saved, _ := os.ReadFile(checkpoint)
		second := writeShard(t, before, e, 1, 2)
		for change, refused := range map[string]bool{"last digits": false, "rare branch": true} {
			after := changing(t, change)
			first := writeShard(t, after, e, 0, 2)
			_, merged := after.Merge(t.Context(), first, second)
			_, mergedByTheOld := before.Merge(t.Context(), first, second)
			_, resumed := after.RunStudy(t.Context(), study, framework.RunOptions{Checkpoint: write(t, saved)})
			for _, err := range []error{merged, mergedByTheOld, resumed} {
				if (err != nil) != refused || refused && !(errors.Is(err, framework.ErrBadInput) && strings.Contains(err.Error(), "now gives other values")) {
					t.Errorf("after a change of %s: %v", change, err)
				}
			}
		}
	}
}

// Here the program stays the same, and what it reads shows in no digest.
func TestDataThatOnlyGoSeesIsFoundToHaveChanged(t *testing.T) {
	e := framework.Experiment{Model: "changing", N: 8192}
	shard := func(index int, from string) string {
		t.Setenv("CHANGING_FROM", from)
		return writeShard(t, changing(t, "none"), e, index, 2)
	}
	first, old, changed := shard(0, ""), shard(1, ""), shard(1, "0.999")
	h := changing(t, "none")
	if _, err := h.Merge(t.Context(), first, changed); !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), "now gives other values") {
		t.Errorf("a change between the shards: %v", err)
	}
	if _, err := h.Merge(t.Context(), first, old); err != nil {
		t.Errorf("a change after both: %v", err)
	}
}
