package analyse_test

import (
	"go/types"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/internal/gobuild"
	"github.com/tirage-sim/tirage/internal/system/version"
	"github.com/tirage-sim/tirage/internal/translate/analyse"
	"github.com/tirage-sim/tirage/internal/translate/lower"
)

func TestAnOutputIsExactOnlyIfNoDrawReachesIt(t *testing.T) {
	source, err := gobuild.LoadOwn(t.Context(), ".", "./testdata/exact")
	if err != nil {
		t.Fatal(err)
	}
	scope := source.Package(version.Module + "/internal/translate/analyse/testdata/exact").Types.Scope()
	for _, name := range scope.Names() {
		program, err := lower.Function(source, scope.Lookup(name).(*types.Func), nil)
		if err != nil {
			t.Fatal(err)
		}
		analyse.Clean(program)
		if exact := analyse.ExactOutputs(program); (exact != nil) != strings.HasPrefix(name, "Exact") {
			t.Errorf("%s has the exact outputs %q", name, exact)
		}
	}
}
