// Package selfserve lets any program that links the framework be started again
// as the plugin process of a bundled or kernel-only model.
package selfserve

import (
	"maps"
	"os"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/plugins/bundle"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

const (
	bundledArgument  = "tirage-bundled-plugin"
	declaredArgument = "tirage-declared-plugin"
)

func init() {
	if len(os.Args) != 3 {
		return
	}
	switch os.Args[1] {
	case bundledArgument:
		if m, ok := bundle.Models()[os.Args[2]]; ok {
			model.Serve(m)
		}
	case declaredArgument:
		model.Serve(model.Declared(os.Args[2]))
	}
}

// Bundled returns the arguments with which this program serves a bundled model.
func Bundled(name string) ([]string, error) {
	models := bundle.Models()
	if _, ok := models[name]; !ok {
		return nil, suggest.Unknown("bundled plugin", name, slices.Sorted(maps.Keys(models)))
	}
	return []string{bundledArgument, name}, nil
}

// Declared returns the arguments with which this program serves a declaration file.
func Declared(path string) []string { return []string{declaredArgument, path} }
