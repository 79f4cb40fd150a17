package model

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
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
