package gomodels

import (
	"cmp"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first")
	seeds     = flag.Uint64("seeds", 1, "how many seeds to try")
	programs  = flag.Int("programs", 12, "for each seed")
	oneLane   = flag.Bool("one-lane", false, "leave out the kernels of several lanes, which take most of the time")
	keep      = flag.String("keep", "", "a folder in which to leave the models")
)

// outcome is each replication's outputs, or else the error.
func outcome(t *testing.T, h *framework.Host, e framework.Experiment) (outputs []float64, failure string) {
	_, err := h.RunStudy(t.Context(), framework.Study{Experiments: []framework.Experiment{e}}, framework.RunOptions{
		Samples: func(_, _ int, _ uint64, values []float64) error {
			outputs = append(outputs, values...)
			return nil
		},
	})
	if err != nil {
		return nil, err.Error()
	}
	return outputs, ""
}

// A longer search: go test ./cmd/tirage/test/gomodels -run Random -timeout 0 -seeds 100 -keep /tmp
func TestRandomProgramsMeanWhatGoMeans(t *testing.T) {
	host, device := open(t, "host"), open(t, "opencl")
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		expectProgramsOfGo(t, host, device, seed, *programs-*programs/4, "double")
		expectProgramsOfGo(t, host, device, seed, *programs/4, "single")
	}
}

func expectProgramsOfGo(t *testing.T, host, device *framework.Host, seed uint64, count int, precision string) {
	folder, name := cmp.Or(*keep, t.TempDir()), fmt.Sprint(precision, seed, ".go")
	write(t, folder, name, program(seed, count, precision == "single"))
	path := filepath.Join(folder, name)
	if model, err := host.Describe(t.Context(), path); err != nil {
		t.Errorf("%s: %v", name, err)
		return
	} else if model.Untranslated != "" {
		t.Error(model.Untranslated)
		return
	}
	failures, lanes := 0, []int{1, []int{4, 16, 8, 2, 4}[seed%5]}
	if *oneLane {
		lanes = lanes[:1]
	}
	for which := range count {
		e := framework.Experiment{Model: path, N: 61, Params: []framework.Param{{Name: "which", Values: fmt.Sprint(which)}}}
		if seed%2 == 0 { // a sweep shares its draws, and a short program runs several configurations together
			e.Params = append(e.Params, framework.Param{Name: "big", Values: "-2..2"})
		}
		want, wantFailure := outcome(t, host, e)
		if wantFailure != "" {
			failures++
		}
		e.Precision = precision
		for _, e.Tuning.Lanes = range lanes {
			// Where several configurations fail, the back ends may name different ones. Go must confirm the device's.
			got, failure := outcome(t, device, e)
			bothPanic := len(e.Params) > 1 && wantFailure != "" && strings.Contains(failure, "its Go code panicked")
			if failure != wantFailure && !bothPanic || !slices.Equal(got, want) {
				t.Errorf("%s, program %d, %d lanes: %.12v %.2000s\nwant %.12v %s",
					name, which, e.Tuning.Lanes, got[:min(len(got), 8)], failure, want[:min(len(want), 8)], wantFailure)
			}
		}
	}
	t.Logf("%s: %d of %d programs fail in Go", name, failures, count)
}
