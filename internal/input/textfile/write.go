package textfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"

	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Draft is a file being written. The old file stays until Commit.
type Draft struct {
	*bufio.Writer
	path    string
	pending *pendingFile
	direct  *os.File // for a pipe or device, which cannot be replaced
}

// Create begins a file. A path that cannot be written is bad input.
func Create(path string) (*Draft, error) {
	d := &Draft{path: path}
	var file io.Writer
	var err error
	if special(path) {
		d.direct, err = os.OpenFile(path, os.O_WRONLY, 0)
		file = d.direct
	} else {
		if target, err := filepath.EvalSymlinks(path); err == nil {
			path = target
		}
		d.pending, err = newPendingFile(path, openUnnamed)
		file = d.pending
	}
	if errors.Is(err, syscall.ENOSPC) {
		return nil, d.explain(err)
	} else if err != nil {
		return nil, fault.Input(d.explain(err))
	}
	d.Writer = bufio.NewWriterSize(file, 1<<16)
	return d, nil
}

func special(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}

// Commit puts the file in place and syncs it and its folder.
func (d *Draft) Commit() error {
	defer d.Discard()
	err := d.Flush()
	if err == nil && d.pending != nil {
		err = d.pending.replace()
	}
	return d.explain(err)
}

// Discard drops what was not committed.
func (d *Draft) Discard() {
	if d.pending != nil {
		d.pending.discard()
	} else {
		_ = d.direct.Close()
	}
}

func (d *Draft) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", d.path, withoutPath(err))
}

// Write replaces a file with data, or leaves it as it was.
func Write(path string, data []byte) error {
	d, err := Create(path)
	if err != nil {
		return err
	}
	_, _ = d.Write(data) // Commit reports a failure
	return d.Commit()
}

// CheckWritable finds out, before a long run, whether Write could work. It changes nothing.
func CheckWritable(path string) error {
	if info, err := os.Stat(path); err == nil && special(path) && !info.IsDir() {
		return nil // opening a pipe twice would end its reader
	}
	d, err := Create(path)
	if err != nil {
		return err
	}
	defer d.Discard()
	_, _ = d.Write(make([]byte, 4096))
	return d.explain(d.Flush())
}
