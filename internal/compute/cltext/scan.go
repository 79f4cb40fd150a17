package cltext

import "strings"

// scanLine reads the first line, in time proportional to its length. Its Text lacks the newline.
func scanLine(source string) Line {
	// Most lines have nothing to take out but a comment at the end, and need no copy.
	text, _, _ := strings.Cut(source, "\n")
	if plain, _, _ := strings.Cut(text, "//"); !strings.ContainsAny(plain, `"'\`) && !strings.Contains(plain, "/*") && !strings.HasSuffix(text, `\`) {
		return Line{Text: text, code: plain, bare: plain}
	}
	var code, bare strings.Builder
	// A quote that nothing closes is plain text, and so are the escaped ones that follow it.
	var plainUntil [2]int
	at := 0
	for at < len(source) && source[at] != '\n' {
		rest := source[at:]
		switch quote := strings.IndexByte(`"'`, rest[0]); {
		case strings.HasPrefix(rest, "\\\n"):
			at += 2
			continue
		case strings.HasPrefix(rest, "/*"), strings.HasPrefix(rest, "//"):
			at += commentLength(rest)
			code.WriteByte(' ')
			bare.WriteByte(' ')
			continue
		case quote >= 0 && at >= plainUntil[quote]:
			length, closed := literalLength(rest)
			if closed {
				at += length
				code.WriteString(rest[:length])
				bare.WriteByte(' ')
				continue
			}
			plainUntil[quote] = at + length
		}
		at++
		code.WriteByte(rest[0])
		bare.WriteByte(rest[0])
	}
	return Line{Text: source[:at], code: code.String(), bare: bare.String()}
}

// commentLength measures the comment that text starts with. It may lack its end.
func commentLength(text string) int {
	if text[1] == '*' {
		_, after, _ := strings.Cut(text[2:], "*/")
		return len(text) - len(after)
	}
	for i := 2; i < len(text); i++ {
		if text[i] == '\n' && text[i-1] != '\\' {
			return i
		}
	}
	return len(text)
}

// literalLength measures the literal that text starts with, or else the rest of the line.
func literalLength(text string) (length int, closed bool) {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '\n':
			return i, false
		case text[0]:
			return i + 1, true
		}
	}
	return len(text), false
}
