// Package orphan is the child's side of package child.
package orphan

import (
	"errors"
	"os"
	"strconv"
	"syscall"
	"time"
)

// HostVariable holds the host's process number in a child's environment.
const HostVariable = "TIRAGE_HOST_PID"

// ExitWithHost ends this process when the host is gone. It covers what child.Start
// does not: a process that has left its group, and systems other than Linux.
func ExitWithHost() {
	host, err := strconv.Atoi(os.Getenv(HostVariable))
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
