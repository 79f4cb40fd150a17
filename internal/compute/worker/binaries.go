package worker

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/compute/opencl"
	"github.com/tirage-sim/tirage/internal/system/cachedir/checked"
)

// PoCL preprocesses a source, with all its own headers, only to find that it has
// built it before. That is a fifth of a short run, so the worker keeps the binaries.

// keptBinary is the file of one program, or is empty if that is not kept.
type keptBinary string

func binaryFile(p Program, d opencl.Device) keptBinary {
	folder := os.Getenv("POCL_CACHE_DIR")
	if folder == "" || p.ReadsFiles || os.Getenv("POCL_KERNEL_CACHE") == "0" {
		return ""
	}
	settings := slices.DeleteFunc(os.Environ(), func(s string) bool {
		return !strings.HasPrefix(s, "POCL_") || strings.HasPrefix(s, "POCL_MAX_PTHREAD_COUNT=")
	})
	slices.Sort(settings)
	key := sha256.New()
	fmt.Fprintln(key, d.Name, d.Driver, settings, p.Options, p.Source)
	return keptBinary(fmt.Sprintf("%s/tirage-built/%.16x", folder, key.Sum(nil)))
}

// read returns nil unless the file is whole, since a driver may crash on a damaged binary.
func (k keptBinary) read() []byte {
	binary := checked.Read(string(k))
	if folder := unpackedFolder(binary); folder != "" {
		removeDamaged(os.Getenv("POCL_CACHE_DIR")+"/"+folder, binary)
	}
	return binary
}

// write may fail, which only costs time.
func (k keptBinary) write(binary []byte) { _ = checked.Write(string(k), binary) }

// unpackedFolder finds, in the head of a binary, the folder of PoCL's cache that its files go to: AB/CDEF...
func unpackedFolder(binary []byte) string {
	for field := range bytes.SplitSeq(binary[:min(len(binary), 128)], []byte{0}) {
		if len(field) > 32 && field[2] == '/' && len(bytes.Trim(field[3:], "ABCDEFGHIJKLMNOP")) == 0 && field[0] != '.' {
			return string(field)
		}
	}
	return ""
}

// removeDamaged removes the unpacked files that are not as the binary has them, each after its size.
// PoCL unpacks what is missing, and runs what is there unchecked.
func removeDamaged(folder string, binary []byte) {
	remove := func(path string) {
		text, err := os.ReadFile(path)
		size := len(text)
		if err == nil && (size == 0 || !bytes.Contains(binary, append([]byte{byte(size), byte(size >> 8), byte(size >> 16), byte(size >> 24)}, text...))) {
			_ = os.Remove(path)
		}
	}
	remove(folder + "/program.bc")
	kernels, _ := os.ReadDir(folder)
	for _, kernel := range kernels {
		remove(folder + "/" + kernel.Name() + "/0-0-0/" + kernel.Name() + ".so")
	}
}
