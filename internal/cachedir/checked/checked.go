// Package checked keeps the files of a cache behind a digest, so that a damaged one counts as missing.
// It imports little, for the sake of the OpenCL worker's start.
package checked

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
)

// Read returns what Write stored, or nil unless the file is whole.
func Read(path string) []byte {
	data, err := os.ReadFile(path)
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
func Write(path string, data []byte) error {
	_ = os.MkdirAll(filepath.Dir(path), 0o700) // what follows reports a failure
	file, err := os.CreateTemp(filepath.Dir(filepath.Dir(path)), ScratchPrefix)
	if err != nil {
		return err
	}
	digest := sha256.Sum256(data)
	_, err = file.Write(append(digest[:], data...))
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name())
	}
	return err
}

// Sum is a quick checksum of a file that others must read as it is. It is empty if the file cannot be read.
func Sum(path string) string {
	file, err := os.Open(path)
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
