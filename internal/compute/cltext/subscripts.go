package cltext

import (
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
)

// Subscript is an expression such as queue.times[i + 1].
type Subscript struct {
	Line    int
	Array   string // what stands before the bracket, on one line
	Address bool   // it follows an &, so it may lie just past the end
}

// WrapSubscripts puts what wrap returns around the index of each subscript in a
// function or a macro, and counts the arrays that the source declares. Comments
// go, but every line keeps its number.
func WrapSubscripts(source string, wrap func(Subscript) (before, after string)) (wrapped string, arrays int) {
	var text strings.Builder
	file := &reader{wrap: wrap, open: []bracket{{}}}
	for l := range Lines(source) {
		code := l.code
		switch directive, rest := l.Directive(); directive {
		case "":
			code = file.read(code, l.First)
		case "define":
			head := len(code) - len(rest) + len(macroHead().FindString(rest))
			macro := &reader{wrap: wrap, open: []bracket{{runs: true}}}
			code = code[:head] + macro.read(code[head:], l.First)
			arrays += macro.arrays
		}
		text.WriteString(code + strings.Repeat("\n", l.Next-l.First-strings.Count(code, "\n")))
	}
	return text.String(), arrays + file.arrays
}

var (
	macroHead = lazy.Regexp(`^\w+(\([^)]*\))?`)
	lexeme    = lazy.Regexp(`(?s)"(\\.|[^"\\])*"|'(\\.|[^'\\])*'|[\w.]*\d[eE][-+]\w+|\w+(\s*##\s*\w+)*|->|&&|\|\||\+\+|--|<<=?|>>=?|[-+*/%&|^<>=!]=|\S`)
	tight     = strings.NewReplacer("( * ", "(*", " . ", ".", " -> ", "->", " [ ", "[", " ]", "]", "( ", "(", " )", ")")

	// notTypes may start a statement and have a name after them.
	notTypes = []string{"return", "else", "do", "case", "goto", "sizeof", "if", "while", "for", "switch"}
	// types are those that are likely in a cast, as in (real[2]){x, y}.
	types = []string{"real", "scalar", "integer", "word", "int", "uint", "double", "float"}
)

// longestArray bounds the tokens that are copied, and so the time on a long chain of subscripts.
const longestArray = 200

// reader tells the brackets of expressions from those of declarations. Macros and typedefs are unknown
// to it: a statement declares if it has two names in a row, or starts with a name and a star.
type reader struct {
	wrap   func(Subscript) (before, after string)
	tokens []string
	open   []bracket // the first stands for the top level
	arrays int
}

// bracket is one that is open, with the state of the statement in it.
type bracket struct {
	after      string // to put before its closing bracket
	runs       bool   // it is within a function
	expression bool   // it holds no statements
	members    bool   // it is the body of a struct

	statement, operand     int // the tokens at which these start
	declares, initialising bool
}

func isName(token string) bool {
	return token != "" && (token[0] == '_' || token[0]|0x20 >= 'a' && token[0]|0x20 <= 'z')
}

// back is the nth token from the end, or empty.
func (r *reader) back(n int) string {
	if n > len(r.tokens) {
		return ""
	}
	return r.tokens[len(r.tokens)-n]
}

func (r *reader) read(code string, line int) string {
	return lexeme().ReplaceAllStringFunc(code, func(t string) string {
		text := r.take(t, line)
		r.tokens = append(r.tokens, t)
		return text
	})
}

// take returns what is to stand for the next token.
func (r *reader) take(t string, line int) string {
	in, at, last := &r.open[len(r.open)-1], len(r.tokens), r.back(1)
	afterName := isName(last) && !slices.Contains(notTypes, last)
	if !in.expression && afterName && (isName(t) && !in.initialising || t == "*" && at == in.statement+1) {
		in.declares = true
	}
	declarator := in.declares && !in.initialising
	inner := bracket{runs: in.runs, expression: true, statement: at + 1, operand: at + 1}
	switch t {
	case "[":
		if declarator || !in.runs {
			r.arrays++
			inner.runs = false // a size must stay a constant
		} else if (afterName && !slices.Contains(types, last) || last == "]" || last == ")") && at-in.operand <= longestArray {
			before, after := r.wrap(r.subscript(in.operand, line))
			t, inner.after = t+before, after
		}
		r.open = append(r.open, inner)
	case "(":
		if !afterName {
			in.operand = at
		}
		if at == in.statement+1 && slices.Contains(types, last) { // a pointer to rows
			in.declares, declarator = true, true
		}
		inner.expression, inner.declares = last != "for", declarator
		r.open = append(r.open, inner)
	case "{":
		inner.members = slices.ContainsFunc([]string{last, r.back(2)}, func(t string) bool { return t == "struct" || t == "union" })
		inner.expression = in.initialising || in.expression && last != "("
		inner.runs = in.runs || !inner.expression && !inner.members
		r.open = append(r.open, inner)
	case "]", ")", "}":
		if len(r.open) == 1 {
			break
		}
		closed := *in
		r.open = r.open[:len(r.open)-1]
		switch outer := &r.open[len(r.open)-1]; {
		case closed.members:
			outer.declares = true
		case t == "}" && !closed.expression:
			outer.endStatement(at)
		}
		return closed.after + t
	case ";":
		in.endStatement(at)
	case "=", "+=", "-=", "*=", "/=":
		in.initialising = true
	case ",":
		in.initialising = false
	default:
		if isName(t) && last != "." && last != "->" {
			in.operand = at
		}
	}
	return t
}

func (b *bracket) endStatement(at int) {
	b.statement, b.declares, b.initialising = at+1, false, false
}

func (r *reader) subscript(operand, line int) Subscript {
	array := tight.Replace(strings.Join(r.tokens[operand:], " "))
	return Subscript{line, array, operand > 0 && r.tokens[operand-1] == "&"}
}
