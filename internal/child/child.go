// Package child starts processes that end with their parent.
package child

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const parentVariable = "TIRAGE_HOST_PID"

// Command is like exec.CommandContext. The process gets a group of its own, so that
// Ctrl-C reaches only the host, and the system kills it with the host where it can.
func Command(ctx context.Context, path string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.Cancel = func() error { Kill(cmd); return nil }
	cmd.Env = append(os.Environ(), parentVariable+"="+strconv.Itoa(os.Getpid()))
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	return cmd
}

// Self is the file of this program, for starting it again.
func Self() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", fmt.Errorf("cannot find this program's own file: %w", err)
	}
	return path, nil
}

// Kill ends a started command and whatever it started.
func Kill(cmd *exec.Cmd) {
	if cmd.Process != nil {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // fails only if they are gone
	}
}

// ExitWithHost ends this process when the host is gone. It covers what the
// system does not: a plugin behind a wrapper script, and systems other than Linux.
func ExitWithHost() {
	host, err := strconv.Atoi(os.Getenv(parentVariable))
	if err != nil {
		return
	}
	parent := os.Getppid()
	visible := syscall.Kill(host, 0) == nil // not so in a container
	go func() {
		for range time.Tick(100 * time.Millisecond) {
			if os.Getppid() != parent || visible && errors.Is(syscall.Kill(host, 0), syscall.ESRCH) {
				os.Exit(1)
			}
		}
	}()
}

// Ending says in one line how a process that has been waited for ended.
func Ending(state *os.ProcessState, log *Log) string {
	if cause := log.cause(); cause != "" {
		return exitStatus(state) + ": " + cause
	}
	return exitStatus(state)
}

func exitStatus(state *os.ProcessState) string {
	if state == nil {
		return "no exit status"
	}
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return unix.SignalName(status.Signal())
	}
	return fmt.Sprint("exit status ", state.ExitCode())
}
