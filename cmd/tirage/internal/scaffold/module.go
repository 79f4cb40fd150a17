package scaffold

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/version"
)

const moduleFileLimit = 4 << 20

var (
	moduleLine  = regexp.MustCompile(`(?m)^module ` + regexp.QuoteMeta(version.Module) + `$`)
	goLine      = regexp.MustCompile(`(?m)^go \S+`)
	requirement = regexp.MustCompile(`(?m)^(?:\t|require )(\S+ v\S+)(?: //.*)?$`)
)

// moduleFiles are go.mod and go.sum. They repeat Tirage's requirements, so that
// the module builds with no `go mod tidy`.
func moduleFiles(name, checkout string) ([]File, error) {
	checkout, err := findCheckout(checkout)
	if err != nil {
		return nil, err
	}
	ours, err := textfile.Read(filepath.Join(checkout, "go.mod"), moduleFileLimit)
	if err != nil {
		return nil, err
	}
	sums, err := textfile.Read(filepath.Join(checkout, "go.sum"), moduleFileLimit)
	if err != nil {
		return nil, err
	}
	mod := fmt.Appendf(nil, "module example.com/%s\n\n%s\n\nrequire %s v%s\n\nreplace %[3]s => %[5]q\n\nrequire (\n",
		name, goLine.Find(ours), version.Module, version.Tirage, checkout)
	for _, m := range requirement.FindAllSubmatch(ours, -1) {
		mod = fmt.Appendf(mod, "\t%s // indirect\n", m[1])
	}
	return []File{{"go.mod", append(mod, ")\n"...)}, {"go.sum", sums}}, nil
}

// findCheckout returns the absolute path of the given checkout, or else of the
// one that holds this program's source, its file or the current folder.
func findCheckout(given string) (string, error) {
	if given != "" {
		if !isCheckout(given) {
			return "", fault.Inputf("%s has no go.mod of %s; give --checkout the top folder of Tirage's source", given, version.Module)
		}
		return filepath.Abs(given)
	}
	_, source, _, _ := runtime.Caller(0) // not absolute after go build -trimpath
	program, _ := os.Executable()
	current, _ := os.Getwd()
	for _, path := range []string{source, program, current} {
		for ; filepath.IsAbs(path) && strings.Trim(path, "/") != ""; path = filepath.Dir(path) {
			if isCheckout(path) {
				return path, nil
			}
		}
	}
	return "", fault.Inputf("a Go plugin builds against Tirage's source, which was not found; name it with --checkout FOLDER, or use --kernel-only")
}

func isCheckout(folder string) bool {
	mod, err := textfile.Read(filepath.Join(folder, "go.mod"), moduleFileLimit)
	return err == nil && moduleLine.Match(mod)
}
