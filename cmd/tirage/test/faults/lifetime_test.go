//go:build linux

package faults

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tirage-sim/tirage/framework"
)

// The scripts stay alive beside their children, as they would not with exec.
const wrappers = `
wrapped = { command = 'sh', args = ['-c', 'unruly; true'] }
regrouped = { command = 'sh', args = ['-c', 'timeout 1000 unruly; true'] }
foreign = { command = 'sh', args = ['-c', 'FORGE=mute forger </dev/null; true'], start_timeout = '1h' }
`

// moment is a state of a run, and how to know that it has come.
type moment struct {
	args  []string
	await func(*lab)
}

func moments() map[string]moment {
	hanging := func(l *lab) { l.awaitFile("hanging") }
	return map[string]moment{
		"plugin starts": {[]string{"foreign", "--device", "host"}, func(l *lab) {
			l.await("the plugin", func() bool { return len(l.matching("forger")) == 2 })
		}},
		"plugin hangs":              {[]string{"unruly", "--device", "host", "-p", "fault=hang"}, hanging},
		"wrapped plugin hangs":      {[]string{"wrapped", "--device", "host", "-p", "fault=hang"}, hanging},
		"plugin in own group hangs": {[]string{"regrouped", "--device", "host", "-p", "fault=hang"}, hanging},
		"kernel hangs": {[]string{"unruly", "--device", "opencl", "-p", "fault=hang"}, func(l *lab) {
			l.await("the kernel", func() bool { return l.workerMaps("tirage_simulate.so") })
		}},
		"kernel builds": {[]string{"asianoption", "--device", "opencl", "-n", "1e12"}, func(l *lab) {
			l.await("the build", func() bool { return len(l.cached(".")) > 0 })
		}},
	}
}

func (l *lab) workerMaps(library string) bool {
	for _, pid := range l.matching("tirage-opencl-worker") {
		if maps, _ := os.ReadFile(filepath.Join("/proc", strconv.Itoa(pid), "maps")); strings.Contains(string(maps), library) {
			return true
		}
	}
	return false
}

// coldCache gives the lab a home of its own.
func (l *lab) coldCache() {
	l.env = append(l.env, "POCL_CACHE_DIR=", "XDG_CACHE_HOME="+filepath.Join(l.folder, "cache"))
}

// cached lists the files of a cold cache that have text in their names.
func (l *lab) cached(text string) (names []string) {
	_ = filepath.WalkDir(filepath.Join(l.folder, "cache"), func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && strings.Contains(entry.Name(), text) {
			names = append(names, entry.Name())
		}
		return nil
	})
	return names
}

func TestSignalsLeaveNothingBehind(t *testing.T) {
	for name, m := range moments() {
		for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
			t.Run(name+"/"+signal.String(), func(t *testing.T) {
				l := newLab(t, wrappers)
				if name == "kernel builds" {
					l.coldCache()
				}
				r := l.start(append([]string{"run"}, m.args...)...)
				m.await(l)
				sent := time.Now()
				l.must(r.Process.Signal(signal))
				outcome := l.wait(r)
				l.expectNoProcess()
				// The promise is a second. The rest is for a busy machine.
				if took := time.Since(sent); took > 10*time.Second {
					t.Errorf("it took %v", took)
				}
				if signal == syscall.SIGKILL {
					return
				}
				if outcome.Status != 128+int(signal) || outcome.Stderr != "tirage: interrupted\n" {
					t.Errorf("exit status %d with:\n%.2000s", outcome.Status, outcome.Stderr)
				}
				l.expectNoFile()
			})
		}
	}
}

// host opens the lab's registry in this process.
func (l *lab) host(device string) *framework.Host {
	l.Setenv("TMPDIR", l.temporary)
	l.Chdir(l.folder)
	h, err := framework.Open(framework.Options{Device: device})
	l.must(err)
	l.Cleanup(h.Close)
	return h
}

func TestChildrenOutliveTheThreadsThatStartedThem(t *testing.T) {
	l := newLab(t, "")
	h := l.host("opencl")
	run := func() []int {
		_, err := h.Run(t.Context(), framework.Experiment{Model: "unruly", N: 256})
		l.must(err)
		return l.matching("tirage-opencl-worker")
	}
	before := run()
	// A goroutine that ends while locked takes its thread with it.
	for range 200 {
		ended := make(chan struct{})
		go func() {
			runtime.LockOSThread()
			time.Sleep(time.Millisecond)
			close(ended)
		}()
		<-ended
	}
	if after := run(); len(before) != 1 || !slices.Equal(before, after) || l.starts() != 1 {
		t.Errorf("the workers %v became %v, and the plugin had %d starts", before, after, l.starts())
	}
}

func TestAHostThatGoesOnDropsAStuckPlugin(t *testing.T) {
	l := newLab(t, wrappers)
	h := l.host("host")
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() {
		_, err := h.Run(ctx, framework.Experiment{Model: "wrapped", Params: []framework.Param{{Name: "fault", Values: "hang"}}})
		ended <- err
	}()
	l.awaitFile("hanging")
	cancel()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	l.expectNoProcess()
	_, err := h.Run(t.Context(), framework.Experiment{Model: "wrapped"})
	l.must(err)
	h.Close()
	l.expectNoProcess()
}
