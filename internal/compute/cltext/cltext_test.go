package cltext

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestUnclosedBrace(t *testing.T) {
	for source, want := range map[string]int{
		"f() {\n}\ng() {\n if (a) {\n}\n":              3,
		"/* \n */ f() {\n// }\n\"}\" '}'\n":            1,
		"f() {\n#if A\n{ }\n#else\n{ }\n#endif\n":      1,
		"f() { '{'; \"\\\"{\"; /* { */ } // {":         0,
		"// \\\n{\n":                                   0,
		"#if A\nf(a) {\n#else\nf(b) {\n#endif\n}\n":    0,
		"#if 0\n{\n#endif\n":                           0,
		"#define END }\nf() {\nEND\n":                  0,
		"#define BLOCK do { \\\n } while (0)\nf() {\n": 3,
		"}\n": 0,
	} {
		if got := UnclosedBrace(source); got != want {
			t.Errorf("%q: line %d, want %d", source, got, want)
		}
	}
}

func TestLinesKeepAllTextAndCountIt(t *testing.T) {
	pieces := []string{"\n", "\\", "/", "*", "/*", "*/", `"`, "'", "#if", "a", " ", "é", "\xff"}
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		source, joined := "", ""
		for range random.IntN(16) {
			source += pieces[random.IntN(len(pieces))]
		}
		for l := range Lines(source) {
			if want := strings.Count(joined, "\n") + 1; l.First != want {
				t.Fatalf("%q: line %d is numbered %d", source, want, l.First)
			}
			joined += l.Text
		}
		if joined != source && joined != source+"\n" {
			t.Fatalf("%q became %q", source, joined)
		}
	}
}
