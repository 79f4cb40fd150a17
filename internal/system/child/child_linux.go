package child

import (
	"os"

	"golang.org/x/sys/unix"
)

// killOnHangup has the kernel send SIGKILL to a process group when the other end
// of a pipe closes, as it does however the host ends. Pdeathsig would reach only
// a wrapper script, and would fire when the thread that started the child ends.
func killOnHangup(pipe *os.File, group int) {
	// Where a sandbox refuses these, orphan.ExitWithHost is left.
	fd := pipe.Fd()
	_, _ = unix.FcntlInt(fd, unix.F_SETOWN, -group)
	_, _ = unix.FcntlInt(fd, unix.F_SETSIG, int(unix.SIGKILL))
	_, _ = unix.FcntlInt(fd, unix.F_SETFL, unix.O_ASYNC)
}
