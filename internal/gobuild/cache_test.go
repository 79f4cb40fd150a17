package gobuild

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func TestTheCarriedModuleIsMended(t *testing.T) {
	cache := t.TempDir()
	module, err := unpack(cache)
	must(t, err)
	state, goMod, stray := filepath.Join(module, "rngapi/state.go"), filepath.Join(module, "go.mod"), filepath.Join(module, "rngapi/state (copy).go")
	want := []string{fileDigest(state), fileDigest(goMod), ""}
	must(t, os.Truncate(state, 100), os.Remove(goMod), os.WriteFile(stray, nil, 0o666))
	_, err = unpack(cache)
	if got := []string{fileDigest(state), fileDigest(goMod), fileDigest(stray)}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestEachProcessorHasItsOwnPlugins(t *testing.T) {
	for name, value := range map[string]string{"GOAMD64": "v4", "GOARM64": "v9.0", "GOEXPERIMENT": "none"} {
		before := targetKey()
		t.Setenv(name, value)
		if targetKey() == before {
			t.Errorf("%s is not in the key", name)
		}
	}
}

func TestAssemblyAndItsHeadersAreInputs(t *testing.T) {
	folder := t.TempDir()
	write := func(name, text string) { must(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666)) }
	write("a.s", `#include "a.h"`)
	write("a.h", `#include "b.h"`)
	for name, matters := range map[string]bool{"b.h": true, "b.s": true, "b.syso": true, "b_test.go": false, "_b.go": false, "results.csv": false} {
		var noted inputs
		noted.noteFolder(folder)
		write(name, "new")
		if noted.unchanged() == matters {
			t.Errorf("after a new %s, unchanged is %v", name, matters)
		}
	}
}

func TestGoGetsFoldersWhereTheHomeHasNone(t *testing.T) {
	home := t.TempDir()
	file := filepath.Join(home, "file") // not even root can make a folder in it
	must(t, os.WriteFile(file, nil, 0o666))
	const own = "GOCACHE=/c/go-build GOPATH=/c/go GOMODCACHE=/c/go/pkg/mod"
	for s, want := range map[settings]string{
		{GOCACHE: home + "/cache", GOMODCACHE: home + "/go/mod"}: "",
		{GOCACHE: file + "/cache", GOMODCACHE: file + "/go/mod"}: own,
		{GOCACHE: "off"}: own,
	} {
		if got := strings.Join(s.ownFolders("/c"), " "); got != want {
			t.Errorf("%+v: got %q", s, got)
		}
	}
}
