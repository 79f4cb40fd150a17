// Package child starts processes that end with their parent.
package child

import (
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/tirage-sim/tirage/internal/system/child/orphan"
)

// Process is a child together with whatever it starts.
type Process struct {
	cmd       *exec.Cmd
	log       log
	done      chan struct{}
	killGroup func()
}

// Start starts a command. Its standard error, if set, gets all but the dump of a crash.
// The process gets a group of its own, so that Ctrl-C reaches only the host. The group
// ends with its first process and, where the system allows, with the host.
func Start(cmd *exec.Cmd) (*Process, error) {
	theirs, lifeline, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer theirs.Close()
	p := &Process{cmd: cmd, done: make(chan struct{})}
	cmd.Env = append(cmd.Environ(), orphan.HostVariable+"="+strconv.Itoa(os.Getpid()))
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.ExtraFiles = append(cmd.ExtraFiles, theirs)
	p.log.forward, cmd.Stderr = cmd.Stderr, &p.log
	cmd.WaitDelay = 500 * time.Millisecond // for output pipes that a grandchild holds
	if err := cmd.Start(); err != nil {
		lifeline.Close()
		return nil, err
	}
	group := cmd.Process.Pid
	killOnHangup(theirs, group)
	// Only once, since the number may later be another process's.
	p.killGroup = sync.OnceFunc(func() { _ = syscall.Kill(-group, syscall.SIGKILL) })
	go func() {
		_ = cmd.Wait() // Ending reads the state
		p.killGroup()
		lifeline.Close()
		close(p.done)
	}()
	return p, nil
}

// Done is closed when the process has ended.
func (p *Process) Done() <-chan struct{} { return p.done }

// Stop kills the process and waits for it. It may be called at any time.
func (p *Process) Stop() {
	p.killGroup()
	<-p.done
}

// Ending stops the process if it has not ended, and says in one line how it did.
func (p *Process) Ending() string {
	p.Stop()
	ending := fmt.Sprint("exit status ", p.cmd.ProcessState.ExitCode())
	if p.cmd.ProcessState != nil {
		if status, ok := p.cmd.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
			ending = unix.SignalName(status.Signal())
		}
	}
	if cause := p.log.cause(); cause != "" {
		return ending + ": " + cause
	}
	return ending
}

// Self is the file of this program, for starting it again.
func Self() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", fmt.Errorf("cannot find this program's own file: %w", err)
	}
	return path, nil
}
