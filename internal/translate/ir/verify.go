package ir

import (
	"errors"
	"fmt"
	"slices"
)

// signatures has the types of each operation's operands and then of its result, as r, i and b.
var signatures = map[Op][]string{
	Neg: {"rr", "ii"}, Add: arithmetic, Sub: arithmetic, Mul: arithmetic, Div: arithmetic, Min: arithmetic, Max: arithmetic,
	Rem: {"iii"}, UDiv: {"iii"}, URem: {"iii"}, Shl: {"iii"}, Shr: {"iii"}, UShr: {"iii"}, Xor: {"iii"}, Wrap: {"ii"},
	And: {"iii", "bbb"}, Or: {"iii", "bbb"}, Not: {"bb"},
	Equal: {"rrb", "iib", "bbb"}, Less: {"rrb", "iib"}, LessEqual: {"rrb", "iib"}, ULess: {"iib"},
	Select: {"brrr", "biii", "bbbb"}, ToReal: {"ir"}, UToReal: {"ir"}, FromBits: {"ir"}, ToInt: {"ri"}, Bits: {"ri"},
}

var arithmetic = []string{"rrr", "iii"}

// Verify returns the first way in which a program breaks the rules of this package.
func (p *Program) Verify() error {
	v := &verifier{Program: p, seen: map[*Stmt]bool{}}
	if p.Root.Kind != Block {
		return errors.New("the root is no block")
	}
	return v.statement(p.Root)
}

type verifier struct {
	*Program
	seen   map[*Stmt]bool
	around []*Stmt
}

func (v *verifier) statement(s *Stmt) error {
	fault := v.faultOf(s)
	for e := range s.Exprs() {
		if fault == "" {
			fault = v.faultIn(e)
		}
	}
	if fault != "" {
		return fmt.Errorf("%s, in: %s", fault, newText().head(s))
	}
	v.seen[s], v.around = true, append(v.around, s)
	for _, inner := range slices.Concat(s.Body, s.Else) {
		if err := v.statement(inner); err != nil {
			return err
		}
	}
	v.around = v.around[:len(v.around)-1]
	return nil
}

func (v *verifier) lacks(x *Var) bool { return x != nil && (x.ID >= len(v.Vars) || v.Vars[x.ID] != x) }

func (v *verifier) faultOf(s *Stmt) string {
	switch {
	case v.seen[s]:
		return "the statement stands in two places"
	case v.lacks(s.Var) || v.lacks(s.Stream):
		return "the variable is not the program's"
	case s.Var != nil && s.Var.Class != Local && s.Var.Class != Output:
		return "the variable cannot be set"
	case len(s.Else) > 0 && s.Kind != If, len(s.Body) > 0 && s.Kind != If && s.Kind != Block && s.Kind != Loop:
		return "the statement cannot hold others"
	case s.Kind == Assign && s.Value.Type != s.Var.Type:
		return "the value has another type than the variable"
	case s.Kind == Assign && s.Var.Array != (s.Index != nil && s.Index.Type == Int), s.Kind == Forget && !s.Var.Array:
		return "an array needs an integer index, and nothing else has one"
	case s.Kind == Draw && (s.Stream.Class != Stream || (s.Var == nil) != (s.Way >= Rewind) || len(s.Args) != drawArgs[s.Way]):
		return "the draw does not fit its way"
	case s.Kind == If && s.Value.Type != Bool:
		return "the condition is no bool"
	case s.Kind == Exit && (!slices.Contains(v.around, s.Target) || s.Target.Kind == If):
		return "the target is no block or loop around it"
	}
	return ""
}

var drawArgs = map[Way]int{Integer: 2, Chance: 1, Guided: 1, Mark: 1, Return: 1}

func (v *verifier) faultIn(e *Expr) string {
	types := ""
	for _, part := range append(slices.Clip(e.Args), e) {
		types += part.Type.String()[:1]
	}
	switch {
	case e.Op == Const:
	case e.Op == Read && v.lacks(e.Var):
		return e.Var.Name + " is not the program's"
	case e.Op == Read && (e.Type != e.Var.Type || e.Var.Array != (len(types) == 2 && types[0] == 'i') || e.Var.Class == Stream):
		return fmt.Sprint(e, " does not fit its variable")
	case e.Op == Call && slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Type != Real }):
		return fmt.Sprint(e, " has an argument that is no real")
	case e.Op != Read && e.Op != Call && !slices.Contains(signatures[e.Op], types):
		return fmt.Sprint(e, " has the types ", types)
	}
	return ""
}
