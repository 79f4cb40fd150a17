//go:build linux

package faults

import (
	"fmt"
	"reflect"
	"strings"
	"syscall"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

func experiment(model, params string) string {
	return fmt.Sprintf("[[experiment]]\nmodel = '%s'\nn = 200_000\nparams = { %s }\n", model, params)
}

// All experiments have the same timeout, and most the same plugin and kernel.
func TestOtherExperimentsKeepTheirBits(t *testing.T) {
	healthy := experiment("unruly", "") + experiment("unruly", "length = [2, 3]") + experiment("asianoption", "fixings = 2")
	for device, faults := range map[string][]string{
		"host": {
			"fault = 'throw', in = 'prepare'", "fault = 'kill'", "fault = 'exit', in = 'reduce'", "fault = 'panic'", "fault = 'nan'", "fault = 'hang'",
		},
		"opencl": {
			"fault = 'hang'", "fault = 'divide'", "fault = 'stray'", "fault = 'infinity'", "fault = 'kill', in = 'prepare'",
		},
	} {
		t.Run(device, func(t *testing.T) {
			t.Parallel()
			l := newLab(t, "gone = { command = './gone' }")
			l.write("healthy.toml", healthy)
			want := clitest.Results(t, l.succeeded(l.run("study", "healthy.toml", "--device", device, "--json"))).Experiments

			study := experiment("gone", "")
			for _, params := range faults {
				study += experiment("unruly", params)
			}
			l.write("study.toml", study+healthy)
			outcome := l.run("study", "study.toml", "--device", device, "--json", "--timeout", "10s")
			failures := len(faults) + 1
			if outcome.Status != 1 || strings.Count(outcome.Stderr, "tirage: ") != failures || strings.Count(outcome.Stderr, "timed out") != 1 {
				t.Errorf("exit status %d with:\n%.3000s", outcome.Status, outcome.Stderr)
			}
			for i, got := range clitest.Results(t, outcome.Stdout).Experiments {
				if i < failures && !strings.Contains(got.Error, "model "+got.Model) {
					t.Errorf("experiment %d has the error %q", i, got.Error)
				} else if i >= failures && !reflect.DeepEqual(got.Configs, want[i-failures].Configs) {
					t.Errorf("experiment %d has other results (%s)", i, got.Error)
				}
			}
		})
	}
}

func TestACrashStartsFewProcesses(t *testing.T) {
	l := newLab(t, "")
	l.write("study.toml", strings.Repeat("[[experiment]]\nmodel = 'unruly'\nn = 256\n", 63)+experiment("unruly", "fault = 'kill', in = 'prepare'"))
	outcome := l.run("study", "study.toml", "--device", "host")
	// Two for each halving, and some for experiments that come late.
	if strings.Count(outcome.Stderr, "\n") != 1 || !strings.Contains(outcome.Stderr, "experiment 64 of 64") || l.starts() > 32 {
		t.Errorf("%d starts, and:\n%.3000s", l.starts(), outcome.Stderr)
	}
}

func TestOneProcessPerPluginAndOneWorker(t *testing.T) {
	l := newLab(t, "alias = { command = 'unruly', defaults = { length = 2 } }")
	l.write("study.toml", experiment("unruly", "")+experiment("alias", "")+
		experiment("asianoption", "fixings = 2")+experiment("asianoption", "fixings = 3")+experiment("unruly", "fault = 'print', in = 'reduce'"))
	r := l.start("study", "study.toml", "--device", "opencl")
	seen := map[string]map[int]bool{"tirage-opencl-worker": {}, "tirage-bundled-plugin": {}}
	l.await("the study", func() bool {
		for kind, pids := range seen {
			for _, pid := range l.matching(kind) {
				if group, _ := syscall.Getpgid(pid); group == pid { // not a fork on its way to the linker
					pids[pid] = true
				}
			}
		}
		return r.ended()
	})
	l.succeeded(l.wait(r))
	if len(seen["tirage-opencl-worker"]) != 1 || len(seen["tirage-bundled-plugin"]) != 1 || l.starts() != 1 {
		t.Errorf("%d starts of unruly, and %v", l.starts(), seen)
	}
}
