package translate

import (
	"go/types"
	"strings"

	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/translate/analyse"
	"github.com/tirage-sim/tirage/internal/translate/emit"
	"github.com/tirage-sim/tirage/internal/translate/intrinsic"
	"github.com/tirage-sim/tirage/internal/translate/load"
	"github.com/tirage-sim/tirage/internal/translate/lower"
)

// Library translates the exported functions of one file into functions of the
// kernel library, each named in snake case. They take float64s and streams.
func Library(source *load.Program, pkg *load.Package, file string) (string, error) {
	unit := emit.NewUnit()
	for _, name := range pkg.Types.Scope().Names() {
		f, ok := pkg.Types.Scope().Lookup(name).(*types.Func)
		if !ok || !f.Exported() || !strings.HasPrefix(source.Place(f.Pos()), file+":") {
			continue
		}
		program, err := lower.Function(source, f, nil)
		if err != nil {
			return "", err
		}
		analyse.Clean(program)
		analyse.ForLanes(program)
		unit.Function(program, param.Snake(name), "The twin of "+pkg.Types.Name()+"."+name+".")
	}
	return unit.String(), nil
}

// Intrinsics is the text of the kernel library's file [intrinsic.Generated].
func Intrinsics(source *load.Program) (string, error) {
	unit := emit.NewUnit()
	for _, in := range intrinsic.In(intrinsic.Generated) {
		program, err := lower.Intrinsic(source, in)
		if err != nil {
			return "", err
		}
		analyse.Clean(program)
		analyse.ForLanes(program)
		unit.Intrinsic(program, in)
	}
	return unit.String(), nil
}
