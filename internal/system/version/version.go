// Package version says which Tirage this is.
package version

import (
	"runtime/debug"
	"strings"
)

// Module is the module's import path.
const Module = "github.com/tirage-sim/tirage"

// untagged starts the version of a build that knows of no tag, and so comes after release 0.1.0.
const untagged = "0.1.0+"

// Tirage is the version that Go recorded in the build, and is in every result:
// the commit's tag, or else one that names the commit or says that it is unknown.
var Tirage = of(debug.ReadBuildInfo())

func of(build *debug.BuildInfo, known bool) string {
	if !known {
		build = new(debug.BuildInfo)
	}
	for _, m := range append([]*debug.Module{&build.Main}, build.Deps...) {
		if m.Path != Module || m.Replace != nil {
			continue
		}
		if commit, found := strings.CutPrefix(m.Version, "v0.0.0-"); found {
			return untagged + strings.ReplaceAll(commit, "+", ".")
		} else if tag, found := strings.CutPrefix(m.Version, "v"); found {
			return tag
		}
	}
	return untagged + "unknown"
}
