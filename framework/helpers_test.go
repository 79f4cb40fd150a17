package framework_test

import (
	"context"
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

var devices = []string{"opencl", "host"}

func open(t testing.TB, device string) *framework.Host {
	t.Helper()
	return openWith(t, framework.Options{Device: device, Registry: "testdata/models.toml"})
}

func openWith(t testing.TB, options framework.Options) *framework.Host {
	t.Helper()
	h, err := framework.Open(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(h.Close)
	return h
}

func run(t testing.TB, h *framework.Host, e framework.Experiment) *framework.Result {
	t.Helper()
	r, err := h.Run(t.Context(), e)
	if err != nil {
		t.Fatalf("%+v: %v", e, err)
	}
	return r
}

// params reads settings like "a=1 b=2,3".
func params(text string) (all []framework.Param) {
	for _, setting := range strings.Fields(text) {
		name, values, _ := strings.Cut(setting, "=")
		all = append(all, framework.Param{Name: name, Values: values})
	}
	return all
}

func asJSON(value any) string {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return string(text)
}

// bits is all of a result that must not depend on how the work was split.
func bits(r *framework.Result) string {
	same := *r
	same.Device, same.Lanes, same.Seconds = "", 0, 0
	return asJSON(same)
}

// samples returns a run's outputs by configuration and replication.
func samples(t testing.TB, h *framework.Host, e framework.Experiment) (*framework.Result, map[int][][]float64) {
	t.Helper()
	all := map[int][][]float64{}
	results, err := h.RunStudy(t.Context(), framework.Study{Experiments: []framework.Experiment{e}}, framework.RunOptions{
		Samples: func(_, config int, replication uint64, outputs []float64) error {
			if int(replication) != len(all[config]) {
				t.Errorf("configuration %d: replication %d comes after %d others", config, replication, len(all[config]))
			}
			all[config] = append(all[config], slices.Clone(outputs))
			return nil
		},
	})
	if err != nil {
		t.Fatalf("%+v: %v", e, err)
	}
	return &results.Experiments[0], all
}

// writeShard runs one part of an experiment, and returns its file.
func writeShard(t testing.TB, h *framework.Host, e framework.Experiment, index, count int) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "part.json")
	part, err := h.RunStudy(t.Context(), framework.Study{Experiments: []framework.Experiment{e}},
		framework.RunOptions{Shard: framework.Shard{Index: index, Count: count}})
	if err == nil {
		err = part.WriteFile(path)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// inShards runs an experiment in parts, and merges them.
func inShards(t testing.TB, h *framework.Host, e framework.Experiment, count int) *framework.Result {
	t.Helper()
	var paths []string
	for i := range count {
		paths = append(paths, writeShard(t, h, e, i, count))
	}
	merged, err := h.Merge(t.Context(), paths...)
	if err != nil {
		t.Fatal(err)
	}
	return &merged.Experiments[0]
}

// resumedOn interrupts a run on another host at its first progress, and finishes it from the checkpoint.
func resumedOn(t *testing.T, h, other *framework.Host, e framework.Experiment) *framework.Result {
	t.Helper()
	options := framework.RunOptions{Checkpoint: filepath.Join(t.TempDir(), "checkpoint.json")}
	study := framework.Study{Experiments: []framework.Experiment{e}}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	interrupted := options
	interrupted.Progress = func(done, _ float64) {
		if done > 0 {
			stop()
		}
	}
	_, _ = other.RunStudy(ctx, study, interrupted) // it may also finish first
	resumed, err := h.RunStudy(t.Context(), study, options)
	if err != nil {
		t.Fatal(err)
	}
	return &resumed.Experiments[0]
}

// bundled has every bundled model with each of its kernels.
var bundled = []framework.Experiment{
	{Model: "inventory"},
	{Model: "inventory-poisson"},
	{Model: "inventory-gamma-poisson"},
	{Model: "inventory-gamma-poisson", Params: params("days=9 shape=1e6 rate=0.002 order_up_to=1e9 reorder_point=6e8")},
	{Model: "inventory-truncated-normal", Params: params("mean_demand=20")},
	{Model: "asianoption"},
	{Model: "gammacdf"},
	{Model: "integral", Params: params("method=uniform,hit-miss,geometric,inverse")},
}
