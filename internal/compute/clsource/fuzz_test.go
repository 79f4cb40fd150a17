package clsource

import (
	"strconv"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/internal/compute/cltext"
)

// The compiler must see each of an author's lines, under the number that it has in the file.
func FuzzPaste(f *testing.F) {
	for _, seed := range []string{
		"#include \"tirage/trig.cl\"\nint a;\n", "#if A\n#include <tirage/none.cl>\n#else /*\n*/\nb\n#endif\nc",
		"#define count \\\n 3\n#undef count\nd", "#endif\n#include \"tirage/../x\"\n{",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		if program := Assemble(Target{Lanes: 1}, File{"m.cl", source}); program.Source == "" {
			t.Fatal("no program")
		}
		want := map[int]string{}
		for l := range cltext.Lines(source + "\n") {
			if directive, _ := l.Directive(); directive == "line" {
				return // the author numbers the lines
			} else if directive == "" && l.Next <= strings.Count(source, "\n")+2 { // unless an open comment runs past the end
				want[l.First] = l.Text
			}
		}
		p := &paster{text: new(strings.Builder), done: map[string]bool{}}
		p.paste(File{"m.cl", source + "\n"}, nil, false)
		number, own := 0, false
		for l := range cltext.Lines(p.text.String()) {
			if directive, argument := l.Directive(); directive == "line" {
				digits, file, _ := strings.Cut(argument, " ")
				number, _ = strconv.Atoi(digits)
				own = file == `"m.cl"`
				continue
			}
			if own && want[number] == l.Text {
				delete(want, number)
			}
			number += l.Next - l.First
		}
		if len(want) > 0 {
			t.Errorf("these lines are lost or moved: %#v", want)
		}
	})
}
