package ir

import (
	"fmt"
	"strconv"
	"strings"
)

var (
	typeNames  = [...]string{Real: "real", Int: "int", Bool: "bool"}
	classNames = [...]string{Local: "local", Output: "output", Input: "input", Argument: "argument", Constant: "constant", Stream: "stream"}
	wayNames   = [...]string{
		Uniform: "uniform", Integer: "integer", Chance: "chance", Normal: "normal", LogRest: "log_rest", Guided: "guided",
		Word: "word", LongWord: "long_word", Rewind: "rewind", RewindSubstream: "rewind_substream", NextSubstream: "next_substream",
		Mark: "mark", Return: "return",
	}
	opNames = [...]string{
		Const: "const", Read: "read", Neg: "-", Add: "+", Sub: "-", Mul: "*", Div: "/", Rem: "%", UDiv: "udiv", URem: "urem", Min: "min", Max: "max",
		And: "&", Or: "|", Xor: "^", Not: "!", Shl: "<<", Shr: ">>", UShr: "ushr", Wrap: "wrap", Equal: "==", Less: "<", LessEqual: "<=",
		ULess: "uless", Select: "select", ToReal: "real", UToReal: "ureal", ToInt: "int", Bits: "bits", FromBits: "from_bits", Call: "call",
	}
)

func (t Type) String() string  { return typeNames[t] }
func (c Class) String() string { return classNames[c] }
func (w Way) String() string   { return wayNames[w] }
func (op Op) String() string   { return opNames[op] }

// text writes a program for people. Variables and blocks that share a name get numbers.
type text struct {
	strings.Builder
	vars   map[*Var]string
	labels map[*Stmt]string
	taken  map[string]int
}

func newText() *text {
	return &text{vars: map[*Var]string{}, labels: map[*Stmt]string{}, taken: map[string]int{}}
}

// String shows the statements, with what the analyses have found of them.
func (p *Program) String() string {
	t := newText()
	t.labels[p.Root] = t.unique(p.Root.Label)
	t.list(p.Root.Body, "")
	return t.String()
}

func (e *Expr) String() string { return newText().expr(e) }

func (t *text) unique(name string) string {
	t.taken[name]++
	if t.taken[name] > 1 {
		return fmt.Sprint(name, "'", t.taken[name])
	}
	return name
}

func (t *text) name(v *Var) string {
	if t.vars[v] == "" {
		t.vars[v] = t.unique(v.Name)
	}
	return t.vars[v]
}

func (t *text) list(list []*Stmt, indent string) {
	for _, s := range list {
		t.WriteString(indent + t.head(s) + notes(s) + "\n")
		t.list(s.Body, indent+"\t")
		if len(s.Else) > 0 {
			t.WriteString(indent + "else\n")
			t.list(s.Else, indent+"\t")
		}
	}
}

func (t *text) head(s *Stmt) string {
	switch s.Kind {
	case Assign:
		if s.Index != nil {
			return fmt.Sprintf("%s[%s] = %s", t.name(s.Var), t.expr(s.Index), t.expr(s.Value))
		}
		return t.name(s.Var) + " = " + t.expr(s.Value)
	case Forget:
		return fmt.Sprintf("new %s [%d]%v", t.name(s.Var), s.Var.Length, s.Var.Type)
	case Draw:
		draw := fmt.Sprintf("%s.%v(%s)", t.name(s.Stream), s.Way, t.exprs(s.Args))
		if s.Var == nil {
			return draw
		}
		return t.name(s.Var) + " = " + draw
	case If:
		return "if " + t.expr(s.Value)
	case Exit:
		return "exit " + t.labels[s.Target]
	}
	t.labels[s] = t.unique(s.Label)
	if s.Kind == Loop {
		return "repeat " + t.labels[s]
	}
	return "block " + t.labels[s]
}

func notes(s *Stmt) (all string) {
	note := func(holds bool, note string) {
		if holds {
			all += " " + note
		}
	}
	if v := s.Var; v != nil {
		note(v.Type == Int && v.Range != Full, fmt.Sprintf("%d..%d", v.Range.Low, v.Range.High))
		note(v.Varying, "varying")
	}
	note(s.Masked, "masked")
	note(s.Ahead, "ahead")
	if all == "" {
		return ""
	}
	return "  #" + all
}

func (t *text) exprs(list []*Expr) string {
	var all []string
	for _, e := range list {
		all = append(all, t.expr(e))
	}
	return strings.Join(all, ", ")
}

func (e *Expr) isInfix() bool { return len(e.Args) == 2 && len(e.Op.String()) <= 2 }

func (t *text) expr(e *Expr) string {
	operand := func(arg *Expr) string {
		if arg.isInfix() {
			return "(" + t.expr(arg) + ")"
		}
		return t.expr(arg)
	}
	switch {
	case e.Op == Const && e.Type == Real:
		return strconv.FormatFloat(e.Real, 'g', -1, 64)
	case e.Op == Const && e.Type == Bool:
		return fmt.Sprint(e.Int == 1)
	case e.Op == Const:
		return fmt.Sprint(e.Int)
	case e.Op == Read && len(e.Args) == 0:
		return t.name(e.Var)
	case e.Op == Read:
		return t.name(e.Var) + "[" + t.exprs(e.Args) + "]"
	case e.Op == Call:
		return e.Function.Name + "(" + t.exprs(e.Args) + ")"
	case e.Op == Neg || e.Op == Not:
		return e.Op.String() + operand(e.Args[0])
	case e.isInfix():
		return operand(e.Args[0]) + " " + e.Op.String() + " " + operand(e.Args[1])
	}
	return e.Op.String() + "(" + t.exprs(e.Args) + ")"
}
