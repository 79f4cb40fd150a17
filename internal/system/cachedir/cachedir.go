// Package cachedir finds a place for what Tirage has compiled.
package cachedir

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	"golang.org/x/sys/unix"
)

// Find returns a writable folder of this name: in the user's cache, or else among the temporary files.
func Find(name string) (string, error) {
	if user, err := os.UserCacheDir(); err == nil && Writable(filepath.Join(user, "tirage", name)) {
		return filepath.Join(user, "tirage", name), nil
	}
	for _, temporary := range []string{os.TempDir(), "/tmp"} {
		top, err := filepath.Abs(Among(temporary))
		if err == nil && Writable(top) && Private(top) && Writable(filepath.Join(top, name)) {
			return filepath.Join(top, name), nil
		}
	}
	return "", errors.New("there is no place for compiled models; set XDG_CACHE_HOME to a writable folder")
}

// Among names this user's cache among some temporary files.
func Among(temporary string) string {
	return filepath.Join(temporary, fmt.Sprint("tirage-cache-", os.Getuid()))
}

// Writable makes a folder if it is missing, and reports whether files can be put in it.
func Writable(folder string) bool {
	return os.MkdirAll(folder, 0o700) == nil && unix.Access(folder, unix.W_OK) == nil
}

// CanMake reports whether a missing folder could be made, and does not make it.
func CanMake(folder string) bool {
	for filepath.IsAbs(folder) && errors.Is(unix.Access(folder, unix.F_OK), unix.ENOENT) {
		folder = filepath.Dir(folder)
	}
	info, err := os.Stat(folder)
	return err == nil && info.IsDir() && filepath.IsAbs(folder) && unix.Access(folder, unix.W_OK) == nil
}

// Private reports whether only this user can put code in the folder.
func Private(folder string) bool {
	info, err := os.Lstat(folder)
	if err != nil || !info.IsDir() || info.Mode().Perm()&0o077 != 0 {
		return false
	}
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Getuid()
}
