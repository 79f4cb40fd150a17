// Package devicetest opens the OpenCL runtimes that the tests need. A missing
// runtime fails the test; `make test` installs them all.
package devicetest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/internal/compute/device"
)

// Open returns the default device.
func Open(t testing.TB) *device.Device { return open(t, nil) }

// Rusticl returns Mesa's device, which has no double precision.
func Rusticl(t testing.TB) *device.Device { return open(t, RusticlEnv()) }

// Oclgrind returns a simulated device. A race or a bad access fails the test.
func Oclgrind(t testing.TB) *device.Device { return open(t, OclgrindEnv(t)) }

// RusticlEnv makes Mesa's the only device.
func RusticlEnv() []string {
	return []string{"RUSTICL_ENABLE=llvmpipe", "OCL_ICD_VENDORS=rusticl.icd"}
}

// OclgrindEnv makes Oclgrind's the only device, and checks its log when the test ends.
func OclgrindEnv(t testing.TB) []string {
	t.Helper()
	var found []string
	for _, pattern := range []string{"/usr/lib/oclgrind", "/usr/lib/*/oclgrind", "/usr/lib/*", "/usr/local/lib"} {
		matches, _ := filepath.Glob(pattern + "/liboclgrind-rt-icd.so")
		found = append(found, matches...)
	}
	if len(found) == 0 {
		t.Fatal("Oclgrind is not installed; run `make test`")
	}
	log := filepath.Join(t.TempDir(), "oclgrind.log")
	t.Cleanup(func() {
		if text, err := os.ReadFile(log); err != nil || len(text) > 0 {
			t.Errorf("Oclgrind's log (%v):\n%.3000s", err, text)
		}
	})
	return []string{"OCL_ICD_VENDORS=" + found[0], "OCLGRIND_DATA_RACES=1", "OCLGRIND_LOG=" + log}
}

// Setenv sets NAME=value pairs for the rest of a test.
func Setenv(t testing.TB, env []string) {
	for _, pair := range env {
		name, value, _ := strings.Cut(pair, "=")
		t.Setenv(name, value)
	}
}

func open(t testing.TB, env []string) *device.Device {
	t.Helper()
	d, err := device.Open(t.Context(), device.Options{Index: device.Best, Env: env, Printf: os.Stderr})
	if err != nil {
		t.Fatalf("%v; run `make test`", err)
	}
	t.Cleanup(d.Close)
	return d
}
