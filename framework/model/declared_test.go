package model

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

const (
	kernel      = "void replicate(const Params *p, const Streams *s, Outputs *out) {}\n"
	declaration = `kernel = "m.cl"
doc = "a model"
streams = ["a"]
outputs = ["x", "y"]
[params]
days = { type = "integer", default = 3, range = "[1, 9]" }
rate = { default = 0.5 }
fast = { default = true }
law = { default = "b", choices = ["a", "b"] }
[arrays]
costs = [1, 2.5]
[estimates]
x = {}
share = { output = "x", over = "y" }
`
)

func declare(t *testing.T, text, source string) Model {
	folder := t.TempDir()
	path := filepath.Join(folder, "m.toml")
	if err := errors.Join(os.WriteFile(path, []byte(text), 0o666), os.WriteFile(filepath.Join(folder, "m.cl"), []byte(source), 0o666)); err != nil {
		t.Fatal(err)
	}
	return Declared(path)
}

func TestADeclarationIsRead(t *testing.T) {
	s := serve(t, declare(t, declaration, kernel))
	var got []string
	for _, p := range s.parameters {
		got = append(got, fmt.Sprintf("%s %v %v", p.Name, p.Type, p.Default))
	}
	for _, e := range s.declaration.Estimates {
		got = append(got, fmt.Sprint(e.Name, e.Outputs))
	}
	if want := []string{"days integer 3", "rate real 0.5", "fast bool 1", "law choice 1", "costs vector 0", "x[x]", "share[x y]"}; !slices.Equal(got, want) {
		t.Errorf("%q", got)
	}
	if costs := s.parameters[4].Array.Numbers; !slices.Equal(costs, []float64{1, 2.5}) {
		t.Error(costs)
	}
}

func TestBadDeclarationsAreExplained(t *testing.T) {
	for _, c := range [][3]string{
		{`kernel = "m.cl"`, "", "m.toml: name the OpenCL C file"},
		{`"m.cl"`, `"other.cl"`, "other.cl: no such file"},
		{"streams", "straems", "line 3"},
		{`["a"]`, `"a"`, "line 3: streams must be a list"},
		{`"integer"`, `"int"`, "line 6"},
		{`"[1, 9]"`, `[1, 9]`, "line 6: put the range in quotes"},
		{"default = 3", "default = 3.5", "a whole number"},
		{"default = 0.5", "", "line 7: parameter rate needs one default"},
		{`default = "b"`, `default = "c"`, "line 9"},
		{"[1, 2.5]", "[]", "line 11: the array costs is empty"},
		{"[1, 2.5]", "[1, nan]", "line 11"},
		{"[1, 2.5]", "[[1, 2], [3]]", "line 11: costs: the list is ragged: row 1 has 1 numbers"},
		{"[1, 2.5]", "[[1, 2], 3]", "line 11: costs: the list is ragged"},
		{"[1, 2.5]", "[[[1], [2]], [[3, 4]]]", "row 1 has 1 x 2 numbers, but row 0 has 2 x 1"},
		{"[1, 2.5]", `"@costs.csv"`, "costs.csv: no such file"},
		{"rate", "costs_length", `"costs_length" is used twice`},
		{`over = "y"`, `quantile = 1`, "strictly between 0 and 1"},
		{`over = "y"`, `shortfall = 0`, "strictly between 0 and 1"},
		{`over = "y"`, `over = "y", quantile = 0.5`, "only one of"},
		{"costs", "days", `"days" is used twice`},
		{"costs", "unit-costs", "must be a letter"},
		{"x = {}", "z = {}", `output "z"`},
		{`over = "y"`, `over = "y", control = "y"`, "line 14: estimate share may have over or control"},
	} {
		_, err := declare(t, strings.Replace(declaration, c[0], c[1], 1), kernel).server()
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s as %s: %v, want %q", c[0], c[1], err, c[2])
		}
	}
}

func TestTheVersionFollowsWhatDecidesResults(t *testing.T) {
	version := func(text, source string) string { return serve(t, declare(t, text, source)).declaration.Version }
	const first = "5f7f3f88fbf3" // checkpoints hold it, so it must not change
	for _, c := range [][2]string{{"", ""}, {"a model", "the model"}, {"doc", "lane_safe = true\ndoc"}, {"\n", "\r\n"}} {
		if got := version(strings.ReplaceAll(declaration, c[0], c[1]), strings.ReplaceAll(kernel, c[0], c[1])); got != first {
			t.Errorf("%q as %q: version %s", c[0], c[1], got)
		}
	}
	for _, c := range [][2]string{{"integer", "real"}, {"0.5", "0.6"}, {"2.5", "2.25"}, {"over", "control"}, {"out) {}", "out) {;}"}} {
		if version(strings.Replace(declaration, c[0], c[1], 1), strings.Replace(kernel, c[0], c[1], 1)) == first {
			t.Errorf("%q as %q keeps the version", c[0], c[1])
		}
	}
	if got := version("version = '7'\n"+declaration, kernel); got != "7" {
		t.Error(got)
	}
}

const withTables = `kernel = "m.cl"
streams = ["a"]
outputs = ["x"]
[tables]
kinds = { law = "choice", weights = "counts" }
sizes = { law = "empirical", values = "means" }
pair = { law = "multivariate-normal", means = "means", covariance = "spread" }
[params]
counts = { type = "integer vector", default = [1, 0, 3] }
[arrays]
means = [1, 2.5]
spread = [[4, 2], [2, 1]]
`

func TestTablesAreMadeFromEachConfigurationsParameters(t *testing.T) {
	s := serve(t, declare(t, withTables, kernel))
	given := s.defaults.with([]*wire.Element{{Parameter: 1, Index: 0, Value: 7}})
	given[0].ints = []int{2, 5} // shorter than the default
	plan, err := s.prepare(nil, given, nil)
	kinds, _ := distapi.NewChoice([]float64{2, 5})
	sizes, _ := distapi.NewEmpirical([]float64{7, 2.5})
	pair, _ := distapi.NewMultivariateNormal([]float64{7, 2.5}, [][]float64{{4, 2}, {2, 1}})
	if err != nil || !reflect.DeepEqual(plan.Tables, map[string]distapi.Prepared{"kinds": kinds, "sizes": sizes, "pair": pair}) {
		t.Errorf("%+v, %v", plan.Tables, err)
	}
	_, err = s.prepare(nil, s.defaults.with([]*wire.Element{{Parameter: 2, Index: 0, Value: 3}}), nil)
	if want := "the table pair, of means and spread: multivariate normal: the covariance is not positive semi-definite"; !strings.Contains(fmt.Sprint(err), want) {
		t.Error(err)
	}
	if _, err := serve(t, declare(t, withTables, kernel+"int f(const Params *p) { return p->counts[2]; }")).prepare(nil, given, nil); err == nil {
		t.Error("a kernel may read past the end of a table's vector")
	}
	other := serve(t, declare(t, strings.Replace(withTables, `"counts" }`, `"means" }`, 1), kernel))
	if other.declaration.Version == s.declaration.Version {
		t.Error("another table keeps the version")
	}
}

func TestBadTablesAreExplained(t *testing.T) {
	for _, c := range [][3]string{
		{"kinds =", "counts =", `line 5: the parameter, data or flag name "counts" is used twice`},
		{"kinds =", "my-kinds =", "must be a letter"},
		{`"choice"`, `"choise"`, `line 5: unknown law "choise"`},
		{`law = "choice", `, "", "line 5: the table kinds needs a law"},
		{`, weights = "counts"`, "", `line 5: the table kinds needs a vector's name, as in weights = "NAME"`},
		{`weights = "counts"`, `weights = [1, 2]`, "line 5: weights takes the name of a vector"},
		{`values =`, `weights =`, "line 6"},
		{`values = "means"`, `values = "spread"`, `line 6: unknown vector "spread"`},
		{`, covariance = "spread"`, "", "line 7: the table pair needs a matrix's name"},
	} {
		_, err := declare(t, strings.Replace(withTables, c[0], c[1], 1), kernel).server()
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s as %s: %v, want %q", c[0], c[1], err, c[2])
		}
	}
}
