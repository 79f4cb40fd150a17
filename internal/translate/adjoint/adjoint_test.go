package adjoint_test

import (
	"go/types"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/internal/gobuild"
	"github.com/tirage-sim/tirage/internal/system/version"
	"github.com/tirage-sim/tirage/internal/translate/adjoint"
	"github.com/tirage-sim/tirage/internal/translate/analyse"
	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/load"
	"github.com/tirage-sim/tirage/internal/translate/lower"
)

// The values of adjoints are tested in cmd/tirage/test/gomodels.

func lowered(t *testing.T) (*load.Program, *load.Package, *lower.Lowered) {
	t.Helper()
	source, err := gobuild.LoadOwn(t.Context(), ".", "./testdata/swaption")
	if err != nil {
		t.Fatal(err)
	}
	pkg := source.Package(version.Module + "/internal/translate/adjoint/testdata/swaption")
	l, err := lower.Replicate(source, lower.Model{
		Replicate: pkg.Types.Scope().Lookup("Replicate").(*types.Func), Differentiable: true,
		Streams: []string{"a", "b", "c"}, Outputs: []string{"value", "digital", "loss"},
	}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return source, pkg, l
}

func names(list []*ir.Var) string {
	var all []string
	for _, v := range list {
		all = append(all, v.Name)
	}
	return strings.Join(slices.Sorted(slices.Values(all)), " ")
}

func TestJumpsAreThoseThatTheCommentsName(t *testing.T) {
	source, pkg, l := lowered(t)
	got, want := map[string]string{}, map[string]string{}
	for _, jump := range adjoint.Jumps(l.Program, l.Continuous) {
		got[source.Place(jump.Pos)] = names(jump.Inputs) + ": " + names(jump.Outputs)
	}
	for _, comment := range pkg.Files[0].Comments[1:] {
		want[source.Place(comment.Pos())] = strings.TrimSpace(comment.Text())
	}
	if !maps.Equal(got, want) {
		t.Errorf("%q, want %q", got, want)
	}
}

// An adjoint written by hand keeps three numbers too.
func TestOnlyWhatIsCostlyToComputeAgainIsKept(t *testing.T) {
	_, _, l := lowered(t)
	analyse.Clean(l.Program)
	adjoint.Differentiate(l.Program)
	if err := l.Verify(); err != nil {
		t.Fatal(err)
	}
	tapes := slices.DeleteFunc(l.Of(ir.Local), func(v *ir.Var) bool { return !v.Unmasked || v.Length < 4*7 })
	if got, want := names(tapes), "kept_Exp kept_drift kept_rates"; got != want {
		t.Errorf("the inner loop keeps %q, want %q", got, want)
	}
}
