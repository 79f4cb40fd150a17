package worker

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/compute/opencl"
)

// PoCL preprocesses a source, with all its own headers, only to find that it has
// built it before. That is a fifth of a short run, so the worker keeps the binaries.

// keptBinary is the file of one program: a digest, then the binary. The zero value keeps nothing.
type keptBinary struct{ cache, path string }

const binariesFolder = "/tirage-built"

func binaryFile(p Program, d opencl.Device) keptBinary {
	folder := os.Getenv("POCL_CACHE_DIR")
	if folder == "" || p.ReadsFiles || os.Getenv("POCL_KERNEL_CACHE") == "0" {
		return keptBinary{}
	}
	settings := slices.DeleteFunc(os.Environ(), func(s string) bool {
		return !strings.HasPrefix(s, "POCL_") || strings.HasPrefix(s, "POCL_MAX_PTHREAD_COUNT=")
	})
	slices.Sort(settings)
	key := sha256.New()
	fmt.Fprintln(key, d.Name, d.Driver, settings, p.Options, p.Source)
	return keptBinary{folder, fmt.Sprintf("%s%s/%.16x", folder, binariesFolder, key.Sum(nil))}
}

// read returns nil unless the file is whole, since a driver may crash on a damaged binary.
func (k keptBinary) read() []byte {
	if k == (keptBinary{}) {
		return nil
	}
	data, err := os.ReadFile(k.path)
	if err != nil || len(data) <= sha256.Size {
		return nil
	}
	if digest := sha256.Sum256(data[sha256.Size:]); !bytes.Equal(digest[:], data[:sha256.Size]) {
		return nil
	}
	return data[sha256.Size:]
}

// write may fail, which only costs time.
func (k keptBinary) write(binary []byte) {
	_ = os.Mkdir(k.cache+binariesFolder, 0o700)
	file, err := os.CreateTemp(k.cache, "tempfile_") // as PoCL names its own, which the host sweeps up after a kill
	if err != nil {
		return
	}
	digest := sha256.Sum256(binary)
	_, err = file.Write(append(digest[:], binary...))
	if errors.Join(err, file.Close()) != nil || os.Rename(file.Name(), k.path) != nil {
		_ = os.Remove(file.Name())
	}
}
