package tomlfile

import (
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
)

// maxDepth keeps the TOML library, which recurses and copies each key's path, within bounds.
const maxDepth = 32

// token matches strings and comments, so as to skip them, and the marks of structure.
var token = lazy.Regexp(`(?s)"""(?:\\.|[^\\])*?"{3,5}|'''.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*|[\[\]{}=,.\n]`)

// keyLines returns the line of every header and every key with a value, in the
// order written: the TOML library lists them so, but keeps no positions.
// tooDeep is the first line that nests past maxDepth, or 0.
func keyLines(text string) (lines []int, tooDeep int) {
	line, depth, dots, inValue := 1, 0, 0, false
	for {
		text = strings.TrimLeft(text, "0123456789+-e ") // a long list is mostly these, and the pattern is slow
		at := []int{0, 1}
		if text == "" || text[0] != ',' && text[0] != '.' {
			at = token().FindStringIndex(text)
		}
		if at == nil {
			return lines, 0
		}
		mark := text[at[0]:at[1]]
		switch mark {
		case "[", "{":
			depth++
			if depth == 1 && !inValue {
				lines = append(lines, line)
			}
		case "]", "}":
			depth--
		case "=":
			lines, inValue = append(lines, line), true
		case ".":
			dots++
		case ",", "\n":
			dots, inValue = 0, depth > 0
		}
		if max(depth, dots) > maxDepth {
			return lines, line
		}
		line, text = line+strings.Count(mark, "\n"), text[at[1]:]
	}
}
