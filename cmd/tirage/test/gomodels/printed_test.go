package gomodels

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/translate"
)

// printedCopy builds a copy of a model whose Go back end runs the Go that the translator prints.
func printedCopy(t *testing.T, host *framework.Host, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	write(t, folder, "printed.go", string(text))
	path = filepath.Join(folder, "printed.go")
	translate.RunsPrinted = true
	defer func() { translate.RunsPrinted = false }()
	if _, err := host.Describe(t.Context(), path); err != nil {
		t.Fatal(err)
	}
	return path
}

func expectBitsOfPrintedGo(t *testing.T, host *framework.Host, e framework.Experiment, printed string) {
	t.Helper()
	want, wantFailure := outcome(t, host, e)
	e.Model = printed
	got, failure := outcome(t, host, e)
	if (failure == "") != (wantFailure == "") || strings.Contains(failure, "please report") || !slices.Equal(got, want) {
		t.Errorf("%s %v: %.12v %.2000s\nwant %.12v %s", printed, e.Params, got[:min(len(got), 6)], failure, want[:min(len(want), 6)], wantFailure)
	}
}

func TestPrintedGoMeansWhatGoMeans(t *testing.T) {
	host := open(t, "host")
	for _, model := range []string{"testdata/functions.go", "testdata/language.go"} {
		expectBitsOfPrintedGo(t, host, framework.Experiment{Model: model, N: 500}, printedCopy(t, host, model))
	}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		folder, name := t.TempDir(), fmt.Sprint("random", seed, ".go")
		write(t, folder, name, program(seed, *programs, false))
		path := filepath.Join(folder, name)
		printed := printedCopy(t, host, path)
		for which := range *programs {
			expectBitsOfPrintedGo(t, host, framework.Experiment{Model: path, N: 61, Params: []framework.Param{{Name: "which", Values: fmt.Sprint(which)}}}, printed)
		}
	}
}
