package translate

import "github.com/tirage-sim/tirage/internal/translate/load"

// Rewritten is the first file of a package as it is built into a plugin.
func Rewritten(source *load.Program, pkg *load.Package) []byte {
	return (&Model{source: source, pkg: pkg}).rewrite(pkg, 0, OwnRuntime).result("")
}
