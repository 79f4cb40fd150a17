package textfile

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// pendingFile will replace a target. Where the system allows, it has no name
// until then, so a kill leaves nothing. Elsewhere it has a hidden one that
// follows from the target's, so that the next writer finds and removes it.
type pendingFile struct {
	*os.File
	target, name string
}

func newPendingFile(target string, open func(folder string) (*os.File, error)) (p *pendingFile, err error) {
	p = &pendingFile{target: target}
	old, missing := os.Stat(target)
	if errors.Is(missing, syscall.ENAMETOOLONG) { // which would otherwise show only at the end
		return nil, missing
	}
	p.removeAbandoned()
	if p.File, err = open(filepath.Dir(target)); err == nil {
		_ = lock(p.File)
	} else {
		err = p.takeName(func(name string) (err error) {
			if p.File, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err == nil && !p.holds(name) {
				p.Close()
				return fs.ErrExist // another writer took it for abandoned
			}
			return err
		})
	}
	if err == nil && missing == nil {
		_ = p.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	return p, err
}

// lock marks a file as in use until its process ends, on file systems that have locks.
func lock(file *os.File) error { return syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) }

// holds locks the file, and reports whether a name is still its own.
func (p *pendingFile) holds(name string) bool {
	if errors.Is(lock(p.File), syscall.EWOULDBLOCK) {
		return false
	}
	own, _ := p.Stat()
	named, _ := os.Lstat(name)
	return os.SameFile(own, named)
}

func (p *pendingFile) usualName() string {
	return filepath.Join(filepath.Dir(p.target), fmt.Sprintf(".tirage-draft-%.8x", sha256.Sum256([]byte(filepath.Base(p.target)))))
}

func (p *pendingFile) removeAbandoned() {
	// NFS locks only what is open for writing.
	if file, err := os.OpenFile(p.usualName(), os.O_WRONLY|syscall.O_NOFOLLOW|syscall.O_NONBLOCK, 0); err == nil {
		if (&pendingFile{File: file}).holds(file.Name()) {
			_ = os.Remove(file.Name())
		}
		file.Close()
	}
}

// takeName makes the usual name, or a random one if another writer has that.
func (p *pendingFile) takeName(create func(name string) error) error {
	name := p.usualName()
	err := create(name)
	if errors.Is(err, fs.ErrExist) {
		name += "-" + rand.Text()
		err = create(name)
	}
	if err == nil {
		p.name = name
	}
	return err
}

// replace puts the file in its target's place, and syncs it and its folder.
func (p *pendingFile) replace() error {
	if err := p.Sync(); err != nil {
		return err
	}
	if p.name == "" {
		if err := p.takeName(func(name string) error { return link(p.File, name) }); err != nil {
			return err
		}
	} else if !p.named() {
		return errors.New("another process is writing it")
	}
	if err := os.Rename(p.name, p.target); err != nil {
		return err
	}
	p.name = ""
	// Some file systems cannot sync a folder.
	if folder, err := os.Open(filepath.Dir(p.target)); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
	return nil
}

// named is false too if a writer that could not see the lock has taken the name.
func (p *pendingFile) named() bool { return p.name != "" && p.holds(p.name) }

func (p *pendingFile) discard() {
	if p.named() {
		_ = os.Remove(p.name)
	}
	p.name = ""
	p.Close()
}
