package cltext

import (
	"regexp"
	"strings"
	"testing"
)

// token is the grammar that scanLine must follow: a comment, a continuation, a literal, or one character.
var token = regexp.MustCompile(`^(?s:/\*.*?(?:\*/|$)|//(?:\\\n|[^\n])*|\\\n|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|.)`)

func codeByGrammar(source string) (code string, length int) {
	for length < len(source) && source[length] != '\n' {
		found := token.FindString(source[length:])
		length += len(found)
		if len(found) > 1 && found[0] == '/' {
			code += " "
		} else if found != "\\\n" {
			code += found
		}
	}
	return code, length
}

func FuzzLines(f *testing.F) {
	for _, seed := range []string{
		"#if A /* {\n */ && \\\n B\n{\n#endif", "f('{', \"\\\"}\"); // \\\n{", `"\"\" '\' /*/`, "#\n#if\n'\\\n'\"\\", "/*", "é\xff{",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		at, number := 0, 1
		for l := range Lines(source) {
			code, length := codeByGrammar(source[at:])
			if l.code != code || l.Text != source[at:at+length]+"\n" || l.First != number {
				t.Fatalf("got %+v, want line %d with the code %q", l, number, code)
			}
			if name, _ := l.Directive(); name != "" && l.Words()[0] != name {
				t.Fatalf("#%s has the words %q", name, l.Words())
			}
			at, number = at+length+1, l.Next
		}
		if line := UnclosedBrace(source); at < len(source) || line >= number || line > 0 && !strings.Contains(source, "{") {
			t.Fatalf("read %d of %d bytes, with a brace open on line %d", at, len(source), line)
		}
	})
}

// Work that grew with the square of the length would not end.
func TestLinesOfMegabytes(t *testing.T) {
	for _, piece := range []string{"1/3, ", "'a',", `\"`, `\"'a'`, "/**/", "\\\n"} {
		source := `{"` + strings.Repeat(piece, 1<<19) + "\nlast"
		var words []string
		for l := range Lines(source) {
			words = l.Words()
		}
		if len(words) != 1 || words[0] != "last" || UnclosedBrace(source) != 1 {
			t.Errorf("%q: the last line has %d words", piece, len(words))
		}
	}
}
