//go:build linux

package faults

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

func TestMain(m *testing.M) {
	clitest.Main(m, map[string]func(){"unruly": serveUnruly, "forger": serveForger})
}

// patience is how long a test waits for what should take a moment, on a busy machine.
const patience = time.Minute

// lab is a folder to run tirage in. All processes started there can be told by their TMPDIR.
type lab struct {
	*testing.T
	folder, temporary string
	env               []string
}

// newLab registers the plugins of these tests, and any more entries.
func newLab(t *testing.T, entries string) *lab {
	l := &lab{T: t, folder: t.TempDir(), temporary: shortFolder(t)}
	l.write("models.toml", "[models]\nunruly = { command = 'unruly' }\nforger = { command = 'forger' }\n"+entries)
	t.Cleanup(func() {
		for pid := range l.processes() { // only after a failure
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
	})
	return l
}

// shortFolder has room in its name for a socket.
func shortFolder(t *testing.T) string {
	folder, err := os.MkdirTemp("/tmp", "faults")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(folder) })
	return folder
}

func (l *lab) must(err error) {
	l.Helper()
	if err != nil {
		l.Fatal(err)
	}
}

func (l *lab) write(name, text string) {
	l.must(os.WriteFile(filepath.Join(l.folder, name), []byte(text), 0o755))
}

// running is a command that has been started.
type running struct {
	*exec.Cmd
	stdout, stderr strings.Builder
}

func (l *lab) command(args ...string) *running {
	r := &running{Cmd: exec.CommandContext(l.Context(), "tirage", args...)}
	r.Dir, r.Stdout, r.Stderr = l.folder, &r.stdout, &r.stderr
	r.Env = append(append(r.Environ(), l.env...), "TMPDIR="+l.temporary)
	return r
}

func (l *lab) start(args ...string) *running {
	r := l.command(args...)
	l.must(r.Start())
	return r
}

func (l *lab) wait(r *running) clitest.Outcome {
	l.Helper()
	timer := time.AfterFunc(patience, func() { _ = r.Process.Kill() })
	if err := r.Wait(); !timer.Stop() || err != nil && !errors.As(err, new(*exec.ExitError)) {
		l.Fatalf("%q did not end: %v\n%.2000s", r.Args, err, &r.stderr)
	}
	return clitest.Outcome{Stdout: r.stdout.String(), Stderr: r.stderr.String(), Status: r.ProcessState.ExitCode()}
}

// run also checks that the command leaves nothing behind.
func (l *lab) run(args ...string) clitest.Outcome {
	l.Helper()
	outcome := l.wait(l.start(args...))
	l.expectNoProcess()
	l.expectNoFile()
	return outcome
}

func (l *lab) succeeded(outcome clitest.Outcome) string {
	l.Helper()
	if outcome.Status != 0 {
		l.Fatalf("exit status %d\n%.2000s", outcome.Status, outcome.Stderr)
	}
	return outcome.Stdout
}

// failed expects one short line that names the model and matches a pattern.
func (l *lab) failed(outcome clitest.Outcome, status int, model, pattern string) {
	l.Helper()
	line := regexp.MustCompile(`^tirage: model ` + model + `: .*` + pattern + `.*\n(To compute that replication alone: .*\n)?$`)
	if outcome.Status != status || outcome.Stdout != "" || !line.MatchString(outcome.Stderr) || len(outcome.Stderr) > 500 {
		l.Errorf("want exit status %d and %s\ngot %d and %.2000s%.200s", status, line, outcome.Status, outcome.Stderr, outcome.Stdout)
	}
	l.Log(outcome.Stderr)
}

// without expects lines on standard error that match a pattern, and drops them.
func (l *lab) without(pattern string, outcome clitest.Outcome) clitest.Outcome {
	l.Helper()
	lines := regexp.MustCompile(`(?m)^(` + pattern + `)\n`)
	if !lines.MatchString(outcome.Stderr) {
		l.Errorf("no line matches %s in:\n%.2000s", pattern, outcome.Stderr)
	}
	outcome.Stderr = lines.ReplaceAllString(outcome.Stderr, "")
	return outcome
}

// logged is what unruly writes before it crashes.
const logged = `([\d/]+ [\d:]+ )?(chatter|out of cheese)`

func (l *lab) await(what string, done func() bool) {
	l.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			l.Fatalf("waited in vain for %s; the processes are %v", what, l.processes())
		}
	}
}

// awaitFile waits for a plugin to say that it has got somewhere.
func (l *lab) awaitFile(name string) {
	l.Helper()
	l.await(name, func() bool {
		_, err := os.Stat(filepath.Join(l.folder, name))
		return err == nil
	})
}

// processes has the command line of each living process of the lab.
func (l *lab) processes() map[int]string {
	found := map[int]string{}
	files, _ := filepath.Glob("/proc/[0-9]*/environ")
	for _, file := range files {
		if env, _ := os.ReadFile(file); bytes.Contains(env, []byte("TMPDIR="+l.temporary+"\x00")) {
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(file)))
			line, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
			found[pid] = strings.ReplaceAll(string(line), "\x00", " ")
		}
	}
	return found
}

func (l *lab) matching(text string) (pids []int) {
	for pid, line := range l.processes() {
		if strings.Contains(line, text) {
			pids = append(pids, pid)
		}
	}
	return pids
}

func (l *lab) expectNoProcess() {
	l.Helper()
	l.await("all processes to end", func() bool { return len(l.processes()) == 0 })
}

func (l *lab) expectNoFile() {
	l.Helper()
	if files, _ := os.ReadDir(l.temporary); len(files) > 0 {
		l.Errorf("left in TMPDIR: %v", files)
	}
}

// ended looks without taking the exit status from wait.
func (r *running) ended() bool {
	var info unix.Siginfo
	return unix.Waitid(unix.P_PID, r.Process.Pid, &info, unix.WEXITED|unix.WNOHANG|unix.WNOWAIT, nil) != nil || info.Signo != 0
}
