// Package checked keeps the files of a cache behind a digest, so that a damaged one counts as missing.
// It imports little, not even path/filepath, for the sake of the OpenCL worker's start.
package checked

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path"
)

// Read returns what Write stored, or nil unless the file is whole.
func Read(name string) []byte {
	data, err := os.ReadFile(name)
	if err != nil || len(data) <= sha256.Size {
		return nil
	}
	if digest := sha256.Sum256(data[sha256.Size:]); !bytes.Equal(digest[:], data[:sha256.Size]) {
		return nil
	}
	return data[sha256.Size:]
}

// ScratchPrefix starts the name of a file that is being written, as it does for PoCL's own.
const ScratchPrefix = "tempfile_"

// Write replaces a file at once, by way of a scratch file in the folder above its own.
func Write(name string, data []byte) error {
	_ = os.MkdirAll(path.Dir(name), 0o700) // what follows reports a failure
	file, err := os.CreateTemp(path.Dir(path.Dir(name)), ScratchPrefix)
	if err != nil {
		return err
	}
	digest := sha256.Sum256(data)
	_, err = file.Write(append(digest[:], data...))
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(file.Name(), name)
	}
	if err != nil {
		_ = os.Remove(file.Name())
	}
	return err
}

// Sum is a quick checksum of a file that others must read as it is. It is empty if the file cannot be read.
func Sum(name string) string {
	file, err := os.Open(name)
	if err != nil {
		return ""
	}
	defer file.Close()
	sum := crc32.NewIEEE()
	size, err := io.Copy(sum, file)
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%d:%08x", size, sum.Sum32())
}
