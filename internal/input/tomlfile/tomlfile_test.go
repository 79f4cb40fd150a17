package tomlfile

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"

	"github.com/tirage-sim/tirage/internal/input/fault"
)

// find fails at the value whose key is "here", at any depth.
func find(v Value) error {
	if v.Key == "here" {
		return errors.New("found")
	}
	return v.each(find)
}

var located = []struct {
	name, text string
	line       int
}{
	{"first line", "here = 1", 1},
	{"after comments", "# [a] b = 'c\n\na = 1 # = [\nhere = 1\n", 4},
	{"second of several tables", "[[e]]\na = 1\n[[e]]\na = 2\nhere = 3\n[[e]]\nhere = 4\n", 5},
	{"tables within tables", "[[e]]\n[[e.f]]\na = 1\n[[e]]\n[[e.f]]\n[[e.f]]\nhere = 1\n", 7},
	{"after a list of many lines", "a = [\n[1.5],\n[2], # ]\n]\nhere = 1\n", 5},
	{"after text of many lines", "a = \"\"\"\nhere = 1\\\"\"\"\n[b]\"\"\"\"\nc = '''\n= \\'''\nhere = 1\n", 6},
	{"after marks in quotes", "\"a=\" = 'b=[' \nc = \"\\\"=#\"\nhere = 1\n", 3},
	{"a value of many lines", "a = 1\nhere = [\n1,\n]\n", 2},
	{"inline table", "a = 1\nb = { c = 1, here = 2 }\n", 2},
	{"list of inline tables", "e = [\n{ a = 1 },\n{ a = { b = 2 } },\n{ a = 1, here = 2 },\n]\n", 4},
	{"inline lists in several tables", "[[e]]\nf = [{ a = 1 }]\n[[e]]\nf = [\n{ here = 1 },\n]\n", 5},
	{"dotted key", "a = 1\nb.c = 1\nb.here.d = 2\n", 3},
	{"dotted, then a header", "[[e]]\nhere.a = 1\n[[e]]\n[e.here]\na = 1\n", 2},
	{"header", "[a]\nb = 1\n\n[a.here.c]\n", 4},
	{"header of tables", "a = 1\n[[here]]\n[[here]]\n", 2},
}

func TestErrorsNameTheLine(t *testing.T) {
	for _, c := range located {
		top, err := Parse("f.toml", c.text)
		if err == nil {
			err = find(top)
		}
		if want := fmt.Sprintf("f.toml, line %d: found", c.line); !errors.Is(err, fault.ErrBadInput) || err.Error() != want {
			t.Errorf("%s: got %v, want %s", c.name, err, want)
		}
	}
}

func TestLineAfterALongList(t *testing.T) {
	top, err := Parse("f.toml", "a = [\n"+strings.Repeat("0.5,\n", 50_000)+"]\nhere = 1\n")
	if err == nil {
		err = find(top)
	}
	if fmt.Sprint(err) != "f.toml, line 50003: found" {
		t.Error(err)
	}
}

func TestValuesComeAsTextInTheOrderWritten(t *testing.T) {
	top, err := Parse("f.toml", "z = 1_000\ny = 1e-9\nx = [1, 2.5, '3..4']\nw = true\nv = 1e6\n")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	err = top.Entries(func(v Value) error {
		text, err := v.Text()
		got = append(got, v.Key+"="+text)
		return err
	})
	if want := "z=1000 y=1e-09 x=1,2.5,3..4 w=true v=1000000"; err != nil || strings.Join(got, " ") != want {
		t.Errorf("got %v, %v; want %s", got, err, want)
	}
}

func TestBadFiles(t *testing.T) {
	for text, want := range map[string]string{
		"\nnmae = 'a'":                          `line 2: unknown key "nmae": did you mean "name"?`,
		"name = 'a'\nname = 'b'":                "line 2: ",
		"name = “a”":                            "typographic quotes",
		"name = 2026-01-01":                     "name must be a number",
		"name = ['a']":                          "one value, not a list",
		"list = 'a'":                            "list must be a list",
		"flag = 'true'":                         "true or false, without quotes",
		"[[table]]":                             "table must be a table",
		"list = " + strings.Repeat("[", 4e6):    "line 1: it nests over 32 levels",
		"\n" + strings.Repeat("a.", 1e6) + "=1": "line 2: it nests over 32 levels",
	} {
		top, err := Parse("f.toml", text)
		if err == nil {
			err = top.Read(Fields{
				"name": Single(new(string)), "list": Strings(new([]string)), "flag": Bool(new(bool)),
				"table": func(v Value) error { return v.Read(nil) },
			})
		}
		if !errors.Is(err, fault.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range located {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		top, err := Parse("f.toml", text)
		if err != nil {
			if !errors.Is(err, fault.ErrBadInput) {
				t.Fatal(err)
			}
			return
		}
		if meta, _ := toml.Decode(text, new(struct{})); len(meta.Keys()) != len(top.file.lines) {
			t.Fatalf("lines %v for the keys %v", top.file.lines, meta.Keys())
		}
		var visit func(Value) error
		visit = func(v Value) error {
			_, _ = v.Text()
			if v.Key != "" && !strings.Contains(v.Where(), ", line ") {
				t.Errorf("%q has no line", v.Key)
			}
			return v.each(visit)
		}
		_ = visit(top)
	})
}
