// Package cltext reads OpenCL C as its preprocessor does. Plugins import it, so it imports little.
package cltext

import (
	"iter"
	"strings"
)

// Line is a line as the preprocessor sees it: it goes on past a backslash, and
// to the end of a comment.
type Line struct {
	Text        string // as written, with a final newline
	code        string // without comments
	bare        string // without literals either
	First, Next int    // its number in the file, and that of the line after it
}

const blanks = " \t\n\f\r"

func inWord(r rune) bool {
	return r == '_' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9'
}

// Lines yields those of a source.
func Lines(source string) iter.Seq[Line] {
	return func(yield func(Line) bool) {
		for rest, number := source, 1; rest != ""; {
			l := scanLine(rest)
			l.First = number
			if len(l.Text) < len(rest) {
				l.Text = rest[:len(l.Text)+1]
			} else {
				l.Text += "\n"
			}
			l.Next = number + strings.Count(l.Text, "\n")
			if !yield(l) {
				return
			}
			rest, number = rest[min(len(l.Text), len(rest)):], l.Next
		}
	}
}

// Directive returns "include" and what follows it, for example. Both are empty on other lines.
func (l Line) Directive() (name, argument string) {
	rest, found := strings.CutPrefix(strings.TrimLeft(l.code, blanks), "#")
	if !found {
		return "", ""
	}
	rest = strings.TrimLeft(rest, blanks)
	argument = strings.TrimLeftFunc(rest, inWord)
	return rest[:len(rest)-len(argument)], strings.TrimLeft(argument, blanks)
}

// Words lists the names and numbers of a line, outside comments and literals.
func (l Line) Words() []string {
	return strings.FieldsFunc(l.bare, func(r rune) bool { return !inWord(r) })
}

// EndsBranch reports whether a directive ends a branch of an #if.
func EndsBranch(directive string) bool {
	return directive == "elif" || directive == "else" || directive == "endif"
}

// UnclosedBrace returns the line of the last { that is never closed, or 0. It
// also returns 0 if that may depend on macros, which only the compiler can settle.
func UnclosedBrace(source string) int {
	var open []int     // lines of braces
	var branches []int // len(open) at each #if
	for l := range Lines(source) {
		switch name, _ := l.Directive(); {
		case name == "":
			for _, c := range l.bare {
				if c == '{' {
					open = append(open, l.First)
				} else if c == '}' && len(open) > 0 {
					open = open[:len(open)-1]
				}
			}
		case strings.HasPrefix(name, "if"):
			branches = append(branches, len(open))
		case EndsBranch(name):
			if len(branches) == 0 || branches[len(branches)-1] != len(open) {
				return 0
			}
			if name == "endif" {
				branches = branches[:len(branches)-1]
			}
		case strings.Count(l.bare, "{") != strings.Count(l.bare, "}"):
			return 0
		}
	}
	if len(open) == 0 || len(branches) > 0 {
		return 0
	}
	return open[len(open)-1]
}
