package recovery_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"
)

// process is a run with a checkpoint, under way.
type process struct {
	folder
	cmd    *exec.Cmd
	before os.FileInfo // of the checkpoint
	ended  chan struct{}

	mu     sync.Mutex
	stderr strings.Builder
}

func (f folder) start(command string) *process {
	f.Helper()
	p := &process{folder: f, before: f.checkpointInfo(), ended: make(chan struct{})}
	p.cmd = exec.CommandContext(f.Context(), "tirage", append(strings.Fields(command), "--checkpoint", checkpoint)...)
	p.cmd.Dir, p.cmd.Stderr = f.path, p
	if err := p.cmd.Start(); err != nil {
		f.Fatal(err)
	}
	go func() {
		defer close(p.ended)
		_ = p.cmd.Wait() // stop reads the status
	}()
	f.Cleanup(func() { <-p.ended })
	return p
}

func (p *process) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.stderr.Write(text)
}

func (p *process) said() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.stderr.String()
}

// until waits for a condition, which must come true before the process ends.
func (p *process) until(condition func() bool) {
	p.Helper()
	for !condition() {
		select {
		case <-time.After(5 * time.Millisecond):
		case <-p.ended:
			if !condition() {
				p.Fatalf("the run ended too soon: %s\n%s", p.cmd.ProcessState, p.said())
			}
		}
	}
}

// began reports whether the process has made the save that comes before its work.
func (p *process) began() bool {
	now := p.checkpointInfo()
	return now != nil && (p.before == nil || !os.SameFile(now, p.before) || !now.ModTime().Equal(p.before.ModTime()))
}

// stop returns the exit status, which is -1 if the signal killed the process.
func (p *process) stop(signal syscall.Signal) int {
	for range 2 { // as timeout(1) does
		_ = p.cmd.Process.Signal(signal) // the status shows if it had ended
		time.Sleep(time.Millisecond)
	}
	<-p.ended
	return p.cmd.ProcessState.ExitCode()
}

// interrupt leaves a checkpoint that a signal made in mid-run. It feels its way
// to that moment, since machines differ in speed.
func (f folder) interrupt(command string, signal syscall.Signal) {
	f.Helper()
	delay := 100 * time.Millisecond
	for range 20 {
		_ = os.Remove(filepath.Join(f.path, checkpoint))
		p := f.start(command)
		p.until(p.began)
		time.Sleep(delay)
		switch status := p.stop(signal); {
		case status == 0:
			delay /= 3
		case status != 128+int(signal) || !strings.Contains(p.said(), "resumes from "+checkpoint):
			f.Fatalf("status %d after %v:\n%s", status, signal, p.said())
		case f.saved() > 0:
			return
		default: // never so late that a periodic save could stand in for the signal's
			delay = min(2*delay, 1500*time.Millisecond)
		}
	}
	f.Fatalf("%v never saved any progress", signal)
}
