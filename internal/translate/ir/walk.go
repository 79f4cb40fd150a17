package ir

import (
	"iter"
	"slices"
)

// All yields the statements of a list and all that they hold, outer ones first.
func All(list ...*Stmt) iter.Seq[*Stmt] {
	return func(yield func(*Stmt) bool) { walk(list, yield) }
}

func walk(list []*Stmt, yield func(*Stmt) bool) bool {
	for _, s := range list {
		if !yield(s) || !walk(s.Body, yield) || !walk(s.Else, yield) {
			return false
		}
	}
	return true
}

// Operands lists the statement's own expressions.
func (s *Stmt) Operands() []*Expr {
	operands := slices.Clip(s.Args)
	for _, e := range []*Expr{s.Index, s.Value} {
		if e != nil {
			operands = append(operands, e)
		}
	}
	return operands
}

// Exprs yields the statement's own expressions and all their parts.
func (s *Stmt) Exprs() iter.Seq[*Expr] {
	return func(yield func(*Expr) bool) {
		for _, e := range s.Operands() {
			if e.Has(func(part *Expr) bool { return !yield(part) }) {
				return
			}
		}
	}
}

// Has reports whether the expression or some part of it passes a test.
func (e *Expr) Has(test func(*Expr) bool) bool {
	return test(e) || slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Has(test) })
}

// Reads reports whether the expression depends on a variable.
func (e *Expr) Reads(v *Var) bool { return e.Has(func(part *Expr) bool { return part.Var == v }) }

// Varying reports whether the expression may differ between lanes.
func (e *Expr) Varying() bool {
	return e.Has(func(part *Expr) bool { return part.Var != nil && part.Var.Varying })
}

// DividesIntegers reports whether the operation itself is one that a divisor of 0 would trap.
func (e *Expr) DividesIntegers() bool { return e.Type == Int && e.Op >= Div && e.Op <= URem }

// Same reports whether two expressions are written alike.
func (e *Expr) Same(other *Expr) bool {
	return e.Op == other.Op && e.Type == other.Type && e.Var == other.Var && e.Int == other.Int && sameBits(e.Real, other.Real) &&
		e.Bounds == other.Bounds && e.Function == other.Function && slices.EqualFunc(e.Args, other.Args, (*Expr).Same)
}

// Rewrite replaces the parts of an expression for which replace returns something.
// What comes back is not looked into again.
func (e *Expr) Rewrite(replace func(*Expr) *Expr) *Expr {
	if other := replace(e); other != nil {
		return other
	}
	args := make([]*Expr, len(e.Args))
	for i, arg := range e.Args {
		args[i] = arg.Rewrite(replace)
	}
	if slices.Equal(args, e.Args) {
		return e
	}
	changed := *e
	changed.Args = args
	return fold(&changed)
}

// Rewrite does [Expr.Rewrite] to the statement's own expressions.
func (s *Stmt) Rewrite(replace func(*Expr) *Expr) {
	for i, arg := range s.Args {
		s.Args[i] = arg.Rewrite(replace)
	}
	if s.Index != nil {
		s.Index = s.Index.Rewrite(replace)
	}
	if s.Value != nil {
		s.Value = s.Value.Rewrite(replace)
	}
}

// Renamed copies a statement but for those that it holds, with other variables. The function is also given nil.
func (s *Stmt) Renamed(rename func(*Var) *Var) *Stmt {
	c := *s
	c.Var, c.Stream, c.Args, c.Body, c.Else = rename(s.Var), rename(s.Stream), slices.Clone(s.Args), nil, nil
	var clone func(*Expr) *Expr
	clone = func(e *Expr) *Expr {
		twin := *e
		twin.Var, twin.Args = rename(e.Var), nil
		for _, arg := range e.Args {
			twin.Args = append(twin.Args, clone(arg))
		}
		return &twin
	}
	c.Rewrite(clone)
	return &c
}

// Writes reports whether any of the statements changes a variable.
func Writes(v *Var, list ...*Stmt) bool {
	return !walk(list, func(s *Stmt) bool { return s.Var != v && s.Stream != v })
}

// Ends reports whether a list plainly never runs to its end.
func Ends(list []*Stmt) bool {
	if len(list) == 0 {
		return false
	}
	last := list[len(list)-1]
	return last.Kind == Exit || last.Kind == If && Ends(last.Body) && Ends(last.Else)
}

// EditLists calls edit on every list of statements within s, inner ones first.
func (s *Stmt) EditLists(edit func([]*Stmt) []*Stmt) {
	for _, inner := range slices.Concat(s.Body, s.Else) {
		inner.EditLists(edit)
	}
	if s.Kind == If || s.Kind == Block || s.Kind == Loop {
		s.Body, s.Else = edit(s.Body), edit(s.Else)
	}
}

// Deepest returns the most deeply nested statement of a list, and how many statements lie around it.
func Deepest(list ...*Stmt) (deepest *Stmt, depth int) {
	for _, s := range list {
		inner, around := Deepest(slices.Concat(s.Body, s.Else)...)
		if inner != nil && around+1 > depth {
			deepest, depth = inner, around+1
		} else if deepest == nil {
			deepest = s
		}
	}
	return deepest, depth
}
