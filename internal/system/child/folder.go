package child

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/tirage-sim/tirage/internal/system/cachedir"
)

const folderPrefix = ".tirage-tmp-"

// TempFolder makes a private folder for a child. It is locked until it is removed,
// so the folders of a host that was killed can be told, and they are removed first.
func TempFolder(parent string) (path string, remove func(), err error) {
	removeAbandoned(parent)
	for range 10 {
		if path, err = os.MkdirTemp(parent, folderPrefix); err != nil {
			return "", nil, err
		}
		// Until it is locked, another host may take it for abandoned.
		if folder, err := os.Open(path); err == nil {
			if !errors.Is(lock(folder), syscall.EWOULDBLOCK) && cachedir.Private(path) {
				return path, func() { _, _ = os.RemoveAll(path), folder.Close() }, nil
			}
			folder.Close()
		}
		_ = os.Remove(path)
	}
	return "", nil, errors.New("cannot keep a private folder in " + parent)
}

func lock(file *os.File) error { return syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) }

func removeAbandoned(parent string) {
	entries, _ := os.ReadDir(parent)
	for _, entry := range entries {
		number, ours := strings.CutPrefix(entry.Name(), folderPrefix)
		if path := filepath.Join(parent, entry.Name()); ours && len(number) > 0 && strings.Trim(number, "0123456789") == "" && cachedir.Private(path) {
			if folder, err := os.Open(path); err == nil {
				if lock(folder) == nil {
					_ = os.RemoveAll(path)
				}
				folder.Close()
			}
		}
	}
}
