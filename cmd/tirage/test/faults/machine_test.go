//go:build linux

package faults

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

func TestOddTemporaryFolders(t *testing.T) {
	for name, last := range map[string]string{"long": strings.Repeat("long/", 100), "with a bar": "a|b", "missing": "missing"} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t, "")
			l.temporary = filepath.Join(l.temporary, last)
			if name != "missing" {
				l.must(os.MkdirAll(l.temporary, 0o700))
			}
			l.succeeded(l.run("run", "unruly", "--device", "opencl"))
		})
	}
}

func TestWithoutAHomeToWriteIn(t *testing.T) {
	l := newLab(t, "")
	// Root may write anywhere, so it hands over to another user, who needs a copy of the program.
	public := shortFolder(t)
	l.must(os.Chmod(public, 0o755))
	l.must(os.Chmod(l.temporary, 0o777))
	program, err := os.ReadFile("/proc/self/exe")
	l.must(err)
	l.must(os.WriteFile(filepath.Join(public, "tirage"), program, 0o755))
	l.must(os.Mkdir(filepath.Join(public, "read-only"), 0o555))

	for _, home := range []string{filepath.Join(public, "read-only"), filepath.Join(public, "read-only", "missing"), ""} {
		l.env = []string{"HOME=" + home, "POCL_CACHE_DIR=", "XDG_CACHE_HOME=", "XDG_CONFIG_HOME="}
		r := l.command("run", "gammacdf", "--device", "opencl")
		r.Path, r.Dir = filepath.Join(public, "tirage"), public
		if os.Getuid() == 0 {
			r.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
		}
		l.must(r.Start())
		if outcome := l.wait(r); !strings.Contains(l.succeeded(outcome), "opencl:") || outcome.Stderr != "" {
			t.Errorf("HOME=%s: %v", home, outcome)
		}
	}
	if files, _ := os.ReadDir(l.temporary); len(files) != 1 || !strings.HasPrefix(files[0].Name(), "tirage-cache-") {
		t.Errorf("TMPDIR should have one cache, but has %v", files)
	}
}

func TestWithoutOpenCL(t *testing.T) {
	for name, setUp := range map[string]func(*lab) string{
		"no driver": func(l *lab) string { return "OCL_ICD_VENDORS=" + l.TempDir() },
		"no loader": func(l *lab) string { l.write("libOpenCL.so.1", ""); return "LD_LIBRARY_PATH=" + l.folder },
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t, "")
			l.env = []string{setUp(l), "CONDA_PREFIX=", "HOMEBREW_PREFIX=" + l.folder}
			l.write("study.toml", experiment("unruly", "")+experiment("asianoption", "fixings = 2"))
			outcome := l.run("study", "study.toml", "--json")
			if device := clitest.Results(t, l.succeeded(outcome)).Experiments[1].Device; !strings.HasPrefix(device, "host") {
				t.Errorf("it ran on %s", device)
			}
			if strings.Count(outcome.Stderr, "\n") != 1 || !strings.Contains(outcome.Stderr, "pocl-opencl-icd") {
				t.Errorf("want one line of advice, got:\n%s", outcome.Stderr)
			}
			l.failed(l.run("run", "unruly", "--device", "opencl"), 1, "unruly", "no OpenCL device.*pocl-opencl-icd")
		})
	}
}

func TestSeveralHostsOnAColdCache(t *testing.T) {
	l := newLab(t, "")
	l.coldCache()
	var hosts []*running
	for range 4 {
		hosts = append(hosts, l.start("run", "unruly", "--device", "opencl", "--json"))
	}
	want := clitest.Bits(t, l.succeeded(l.wait(l.start("run", "unruly", "--device", "host", "--json"))))
	for _, r := range hosts {
		if got := clitest.Bits(t, l.succeeded(l.wait(r))); got != want {
			t.Errorf("got %.500s\nwant %.500s", got, want)
		}
	}
}

func TestOldScratchFilesLeaveTheCache(t *testing.T) {
	l := newLab(t, "")
	l.coldCache()
	const cache = "cache/tirage/pocl/"
	l.must(os.MkdirAll(filepath.Join(l.folder, cache), 0o700))
	for name, age := range map[string]time.Duration{"tempfile_dead.cl": 2 * time.Hour, "tempfile_live.cl": 0, "other.cl": 2 * time.Hour} {
		l.write(cache+name, "")
		l.must(os.Chtimes(filepath.Join(l.folder, cache, name), time.Time{}, time.Now().Add(-age)))
	}
	l.succeeded(l.run("devices"))
	if !slices.Equal(l.cached(".cl"), []string{"other.cl", "tempfile_live.cl"}) {
		t.Errorf("the cache has %v", l.cached(".cl"))
	}
}
