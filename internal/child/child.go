// Package child starts processes that end with their parent.
package child

import (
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

// Command is like exec.Command. The process gets a group of its own, so that
// Ctrl-C reaches only the host, and the system kills it with the host where it can.
func Command(path string, args ...string) *exec.Cmd {
	cmd := exec.Command(path, args...)
	cmd.Env = append(os.Environ(), parentVariable+"="+strconv.Itoa(os.Getpid()))
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	return cmd
}

// Self is a command that starts this program again.
func Self(args ...string) (*exec.Cmd, error) {
	path, err := os.Executable()
	if err != nil {
		return nil, fmt.Errorf("cannot find this program's own file: %w", err)
	}
	return Command(path, args...), nil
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

// Ending says how a process that has been waited for ended.
func Ending(state *os.ProcessState) string {
	if state == nil {
		return "no exit status"
	}
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return unix.SignalName(status.Signal())
	}
	return fmt.Sprint("exit status ", state.ExitCode())
}
