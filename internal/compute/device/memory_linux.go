package device

import (
	"os"

	"golang.org/x/sys/unix"
)

// newShared returns the file of the memory that reads come through, or nil if the system gives none.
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
