//go:build linux

package faults

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

func TestAStallIsNamedAndHoldsUpNobody(t *testing.T) {
	t.Parallel()
	l := newLab(t, "slow = { command = 'sh', args = ['-c', 'until [ -e go ]; do sleep 0.1; done; exec unruly'], start_timeout = '1h' }")
	// The third experiment starts once the kernel of the first holds the device.
	l.write("study.toml", experiment("unruly", "fault = 'hang'")+experiment("unruly", "fault = 'hang', in = 'prepare'")+
		experiment("slow", "fault = 'print', in = 'reduce'"))
	stderr, err := os.Create(filepath.Join(l.folder, "stderr"))
	l.must(err)
	defer stderr.Close()
	r := l.command("study", "study.toml", "--device", "opencl", "--json")
	r.Stderr = stderr
	l.must(r.Start())
	l.await("the kernel", func() bool { return l.workerMaps("tirage_simulate.so") })
	l.write("go", "")
	for _, text := range []string{"the kernel of model unruly has spent over 10s", "the plugin unruly has spent over 10s", "still here"} {
		l.await(text, func() bool {
			said, _ := os.ReadFile(stderr.Name())
			return strings.Contains(string(said), text)
		})
	}
	time.Sleep(2 * time.Second) // from its Reduce to its result
	l.must(r.Process.Signal(syscall.SIGINT))
	if results := clitest.Results(t, l.wait(r).Stdout).Experiments; results[0].Error == "" || results[1].Error == "" || results[2].N != 200_000 {
		t.Errorf("got %+v", results)
	}
	l.expectNoProcess()
}

func TestACheckpointDoesNotWaitForAFrozenPlugin(t *testing.T) {
	t.Parallel()
	l := newLab(t, "late = { command = 'sh', args = ['-c', 'while [ -e frozen ]; do sleep 0.1; done; exec unruly'], start_timeout = '1h' }")
	l.write("study.toml", experiment("unruly", "fault = 'hang', in = 'prepare'")+experiment("late", "")+experiment("unruly", "length = 2"))
	l.write("frozen", "")
	r := l.start("study", "study.toml", "--device", "host", "--checkpoint", "saved.json", "--json")
	for finished, what := range []string{"the experiment that is not frozen", "the one that thawed"} {
		l.await(what, func() bool {
			saved, _ := os.ReadFile(filepath.Join(l.folder, "saved.json"))
			return len(regexp.MustCompile(`"seconds":(0\.|[1-9])`).FindAll(saved, -1)) > finished
		})
		l.must(os.RemoveAll(filepath.Join(l.folder, "frozen")))
	}
	l.must(r.Process.Signal(syscall.SIGINT))
	l.wait(r)
	l.expectNoProcess()

	l.write("study.toml", experiment("unruly", "")+experiment("late", "")+experiment("unruly", "length = 2"))
	again := l.run("study", "study.toml", "--device", "host", "--checkpoint", "saved.json")
	l.succeeded(again)
	if !strings.Contains(again.Stderr, "with 400000 replications done") {
		t.Error(again.Stderr)
	}
}
