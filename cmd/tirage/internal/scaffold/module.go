package scaffold

import (
	"fmt"
	"path/filepath"
	"regexp"

	"github.com/tirage-sim/tirage/internal/gobuild"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/system/version"
)

const (
	moduleFileLimit = 4 << 20
	copyFolder      = ".tirage"
)

var (
	moduleLine  = lazy.Regexp(`(?m)^module ` + regexp.QuoteMeta(version.Module) + `$`)
	goLine      = lazy.Regexp(`(?m)^go \S+`)
	requirement = lazy.Regexp(`(?m)^(?:\t|require )(\S+ v\S+)(?: //.*)?$`)
)

// moduleFiles are go.mod and, for a checkout, go.sum. They repeat its
// requirements, so that the module builds with no `go mod tidy`.
func moduleFiles(name, checkout string) ([]File, error) {
	head := fmt.Sprintf("module example.com/%s\n\ngo %s\n\nrequire %s v0.0.0\n\n", name, gobuild.GoVersion, version.Module)
	if checkout == "" {
		return []File{{"go.mod", fmt.Appendf(nil, "%s// For editors and go test. Tirage builds the model with the copy that it carries.\nreplace %s => ./%s\n",
			head, version.Module, copyFolder)}}, nil
	}
	if !isCheckout(checkout) {
		return nil, fault.Inputf("%s has no go.mod of %s; give --checkout the top folder of Tirage's source", checkout, version.Module)
	}
	checkout, err := filepath.Abs(checkout)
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
	mod := fmt.Appendf(goLine().ReplaceAll([]byte(head), goLine().Find(ours)), "replace %s => %q\n\nrequire (\n", version.Module, checkout)
	for _, m := range requirement().FindAllSubmatch(ours, -1) {
		mod = fmt.Appendf(mod, "\t%s // indirect\n", m[1])
	}
	return []File{{"go.mod", append(mod, ")\n"...)}, {"go.sum", sums}}, nil
}

func isCheckout(folder string) bool {
	mod, err := textfile.Read(filepath.Join(folder, "go.mod"), moduleFileLimit)
	return err == nil && moduleLine().Match(mod)
}
