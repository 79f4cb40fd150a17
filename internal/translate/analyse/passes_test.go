package analyse_test

import (
	"flag"
	"go/types"
	"os"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/internal/gobuild"
	"github.com/tirage-sim/tirage/internal/system/version"
	"github.com/tirage-sim/tirage/internal/translate/analyse"
	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/lower"
)

var update = flag.Bool("update", false, "write the golden files again")

func TestEachPassDoesWhatItsGoldenFileShows(t *testing.T) {
	source, err := gobuild.LoadOwn(t.Context(), ".", "./testdata/passes")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { analyse.Watch = nil })
	scope := source.Package(version.Module + "/internal/translate/analyse/testdata/passes").Types.Scope()
	for _, name := range scope.Names() {
		program, err := lower.Function(source, scope.Lookup(name).(*types.Func), nil)
		if err != nil {
			t.Fatal(err)
		}
		name, before, got := strings.ToLower(name), program.String(), ""
		analyse.Watch = func(pass string, p *ir.Program) {
			if err := p.Verify(); err != nil {
				t.Errorf("%s, after %s: %v", name, pass, err)
			}
			after := p.String()
			if pass == name && after != before && got == "" {
				got = before + "\n=== " + pass + " ===\n\n" + after
			}
			before = after
		}
		analyse.Clean(program)
		analyse.ForLanes(program)
		golden := "testdata/" + name + ".txt"
		if *update {
			if err := os.WriteFile(golden, []byte(got), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if want, _ := os.ReadFile(golden); got == "" || got != string(want) {
			t.Errorf("%s differs from this; if that is meant, run with -update:\n%s", golden, got)
		}
	}
}
