package device

import (
	"os"

	"golang.org/x/sys/unix"
)

// sharedBytes is the room for a job's reads in the memory that the host and a worker
// share. Larger reads take the pipe, which costs several times as much for each byte.
const sharedBytes = 16 << 20

// newShared returns the file of such memory, or nil if the system gives none.
func newShared() *os.File {
	fd, err := unix.MemfdCreate("tirage-reads", unix.MFD_CLOEXEC)
	if err != nil {
		return nil
	}
	file := os.NewFile(uintptr(fd), "reads")
	if file.Truncate(sharedBytes) != nil {
		_ = file.Close()
		return nil
	}
	return file
}

func adviseHugePages(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
