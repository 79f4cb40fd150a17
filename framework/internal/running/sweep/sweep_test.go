package sweep

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/internal/protocol/param"
)

var declared = param.List{
	{Name: "a", Default: 1},
	{Name: "n", Type: param.Integer, Default: 2, Range: "[0, 1000]"},
	{Name: "v", Type: param.Vector, Array: param.Array{Numbers: []float64{3, 4}}, Range: "[0, inf)"},
	{Name: "m", Type: param.Matrix, Array: param.Array{Numbers: []float64{5, 6, 7, 8}, Columns: 2}},
	{Name: "law", Type: param.Choice, Choices: []string{"x", "y"}},
}

// settings reads "a=1 n=2,3".
func settings(text string) (all []Setting) {
	for _, setting := range strings.Fields(text) {
		name, values, _ := strings.Cut(setting, "=")
		all = append(all, Setting{Name: name, Values: values})
	}
	return all
}

func sweep(t *testing.T, defaults, given string) Sweep {
	t.Helper()
	s, err := New(declared, settings(defaults), settings(given))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// numbers spells out a configuration: a, n, then those of v and m.
func numbers(s Sweep, index int) []float64 {
	c := s.Config(index)
	v, _ := s.Array(2).With(2, c.Elements)
	m, _ := s.Array(3).With(3, c.Elements)
	return slices.Concat(c.Values[:2], v.Numbers, m.Numbers)
}

func TestConfigurationsAreTheProductWithTheLastFastest(t *testing.T) {
	names := []string{"a", "n", "v[0]", "v[1]", "m[0][0]", "m[0][1]", "m[1][0]", "m[1][1]"}
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		want, given := [][]float64{{1, 2, 3, 4, 5, 6, 7, 8}}, ""
		for _, place := range random.Perm(len(names))[:random.IntN(5)] {
			count := 1 + random.IntN(3)
			given += fmt.Sprintf(" %s=10..%d", names[place], 9+count)
			var longer [][]float64
			for _, config := range want {
				for k := range count {
					longer = append(longer, slices.Concat(config[:place], []float64{float64(10 + k)}, config[place+1:]))
				}
			}
			want = longer
		}
		s := sweep(t, "", given)
		if s.Len != len(want) {
			t.Fatalf("%s: %d configurations", given, s.Len)
		}
		for i := range want {
			found, err := s.Find(strings.TrimPrefix(s.Label(i), " with "))
			if got := numbers(s, i); !slices.Equal(got, want[i]) || found != i {
				t.Errorf("%s: configuration %d is %v and is found at %d (%v), want %v", given, i, got, found, err, want[i])
			}
		}
	}
}

func TestSettingsOverrideDefaults(t *testing.T) {
	for _, c := range [][3]string{
		{"a=7,8 n=9", "a=0", "[0 9 3 4 5 6 7 8]"},
		{"v=[0,1,2]", "v[2]=9", "[1 2 0 1 9 5 6 7 8]"},
		{"v[1]=9", "v=0", "[1 2 0 5 6 7 8]"},
		{"", "n=[[3]]", "[1 3 3 4 5 6 7 8]"},
	} {
		if s := sweep(t, c[0], c[1]); s.Len != 1 || fmt.Sprint(numbers(s, 0)) != c[2] {
			t.Errorf("%s over %s: %v", c[1], c[0], numbers(s, 0))
		}
	}
}

func TestTheDigestFollowsValuesAndOrder(t *testing.T) {
	digest := sweep(t, "", "a=1..3 n=4,5").Digest()
	for given, same := range map[string]bool{"a=1,2,3 law=y n=4..5": true, "n=4,5 a=1..3": false, "a=1..3 n=5,4": false, "v[0]=1..3 n=4,5": false} {
		if (sweep(t, "", given).Digest() == digest) != same {
			t.Errorf("%s: the same digest is %v", given, !same)
		}
	}
}

func TestPointsAreNotMultiplied(t *testing.T) {
	base := sweep(t, "a=5", "n=3,4")
	s, err := base.At(append(base.Elements("v"), base.Elements("a")...), [][]float64{{10, 11, 12}, {20, 21, 22}, {30, 31, 32}})
	if err != nil || s.Len != 6 || base.Len != 2 || numbers(base, 1)[1] != 4 {
		t.Fatal(s.Len, base.Len, err)
	}
	if got := numbers(s, 4)[:4]; !slices.Equal(got, []float64{22, 4, 20, 21}) || s.Label(4) != " with n=4, v[0]=20, v[1]=21, a=22" {
		t.Error(got, s.Label(4))
	}
	for name, want := range map[string]string{"n": "varied twice", "v[1]": "v[1] is -1, but must be in", "v": "no element"} {
		if _, err := base.At([]string{name}, [][]float64{{-1}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestBadSettingsAreExplained(t *testing.T) {
	for given, want := range map[string]string{
		"a=1 a=2":               "set twice",
		"v[1]=1 v[01]=2":        "v[1] is set twice",
		"v=1 v=2":               "set twice",
		"a[0]=1":                "has no elements",
		"a=[1,2]":               "without brackets",
		"a=@data.csv":           "only a vector or a matrix",
		"v[2]=1":                "from v[0] to v[1]",
		"v[-1]=1":               "from v[0] to v[1]",
		"m[0][2]=1":             "from m[0][0] to m[1][1]",
		"v=[] v[0]=1":           "is empty",
		"v=[1,-1]":              "v[1] is -1, but must be in [0, inf)",
		"v=[1,000]":             "a comma within a number",
		"v=[1,2":                "no closing bracket",
		"v=data.csv":            "put @ before",
		"v=[[1],[2]]":           "is a vector",
		"m=[1,2]":               "is a matrix",
		"m=[1,0;0,1]":           "as in [[1, 2], [3, 4]]",
		"v=c(1,2)":              "as in [1, 2, 3]",
		"v={1,2}":               "square brackets",
		"m=[[1,2],[3]]":         "ragged",
		"m=[[1],2]":             "ragged",
		"v=[0..2^20]":           "more than 1048576",
		"a=1..1000 v[0]=1..251": "over the limit",
	} {
		if _, err := New(declared, nil, settings(given)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", given, err, want)
		}
	}
}

func TestAListThatMayBeOneNumberIsNoticed(t *testing.T) {
	for values, noticed := range map[string]bool{"1,500": true, "-12,345,678.5": true, "50,100": false, "100,200,300": false, "1,50": false, "1500": false} {
		if s := sweep(t, "", "a="+values); (len(s.Notices) == 1) != noticed {
			t.Errorf("%s: %q", values, s.Notices)
		}
	}
}

func TestStoredNumbersStandInForAChangedFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "v.csv")
	if err := os.WriteFile(path, []byte("1\n2\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	first := sweep(t, "", "v=@"+path)
	if err := os.WriteFile(path, []byte("1\n3\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := New(declared, nil, first.Settings); err == nil || !strings.Contains(err.Error(), "has changed") {
		t.Error(err)
	}
	first.Settings[0].Stored = new(first.Array(2))
	if s, err := New(declared, nil, first.Settings); err != nil || s.ArrayDigest(2) != first.ArrayDigest(2) || len(s.Notices) != 1 {
		t.Error(s.Notices, err)
	}
}
