package devicetest

import (
	_ "embed"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

//go:embed testdata/loader.c
var faultyLoader string

// FaultyEnv puts a loader in front of PoCL that misbehaves as testdata/loader.c describes.
func FaultyEnv(t testing.TB) []string {
	t.Helper()
	const name = "libOpenCL.so.1"
	genuine, err := exec.Command("gcc", "-print-file-name="+name).Output()
	if err != nil {
		t.Fatalf("%v; run `make test`", err)
	}
	folder := t.TempDir()
	gcc := exec.Command("gcc", "-shared", "-fPIC", fmt.Sprintf("-DREAL_LOADER=%q", strings.TrimSpace(string(genuine))),
		"-o", filepath.Join(folder, name), "-x", "c", "-")
	gcc.Stdin = strings.NewReader(faultyLoader)
	if log, err := gcc.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, log)
	}
	return []string{"LD_LIBRARY_PATH=" + folder, "OCL_ICD_VENDORS=pocl.icd"}
}
