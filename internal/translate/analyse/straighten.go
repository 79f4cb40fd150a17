package analyse

import (
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// straighten removes the branches that are decided, and the exits that an else can replace.
func straighten(p *ir.Program) {
	p.Root.EditLists(func(list []*ir.Stmt) (kept []*ir.Stmt) {
		for _, s := range list {
			if !ir.Ends(kept) && (len(kept) == 0 || !joinsCondition(kept[len(kept)-1], s)) {
				kept = append(kept, straightened(s)...)
			}
		}
		return kept
	})
}

func straightened(s *ir.Stmt) []*ir.Stmt {
	switch s.Kind {
	case ir.Block:
		s.Body = withoutLastExit(s.Body, s)
		if !exits(s, s.Body...) {
			return s.Body
		}
	case ir.If:
		switch {
		case s.Value.Is(1):
			return s.Body
		case s.Value.Is(0), len(s.Body)+len(s.Else) == 0:
			return s.Else
		case len(s.Body) == 0:
			s.Value, s.Body, s.Else = ir.New(ir.Not, s.Value), s.Else, nil
		}
		if rest := s.Else; ir.Ends(s.Body) {
			s.Else = nil
			return append([]*ir.Stmt{s}, rest...)
		}
	}
	return []*ir.Stmt{s}
}

// joinsCondition makes `v = a && b` of `v = a; if a { v = b }` if b is harmless, and likewise for ||.
func joinsCondition(first, s *ir.Stmt) bool {
	isCondition := func(s *ir.Stmt) bool { return s.Kind == ir.Assign && s.Var.Type == ir.Bool && s.Index == nil }
	if !isCondition(first) || s.Kind != ir.If || len(s.Body) != 1 || len(s.Else) > 0 || !isCondition(s.Body[0]) || s.Body[0].Var != first.Var {
		return false
	}
	a, b := first.Value, s.Body[0].Value
	if a.Reads(first.Var) || b.Reads(first.Var) || b.Has(needsGuard) {
		return false
	}
	for _, holds := range []*ir.Expr{a, ir.Get(first.Var)} {
		if s.Value.Same(holds) {
			first.Value = ir.New(ir.And, a, b)
			return true
		} else if s.Value.Same(ir.New(ir.Not, holds)) {
			first.Value = ir.New(ir.Or, a, b)
			return true
		}
	}
	return false
}

// needsGuard reports whether an operation may be unsafe or costly where the program would not have come to it.
func needsGuard(e *ir.Expr) bool {
	return e.Op == ir.Read && e.Var.Array || e.Op == ir.Call && e.Function.Costly || e.DividesIntegers()
}

func exits(target *ir.Stmt, list ...*ir.Stmt) bool {
	for s := range ir.All(list...) {
		if s.Kind == ir.Exit && s.Target == target {
			return true
		}
	}
	return false
}

// withoutLastExit edits a list after which a block ends.
func withoutLastExit(list []*ir.Stmt, block *ir.Stmt) []*ir.Stmt {
	for i, s := range list {
		switch rest := list[i+1:]; {
		case s.Kind == ir.Exit && s.Target == block:
			return list[:i]
		case s.Kind != ir.If || !exits(block, s):
			continue
		case ir.Ends(s.Body):
			s.Else = slices.Concat(s.Else, rest)
		case ir.Ends(s.Else):
			s.Body = slices.Concat(s.Body, rest)
		case len(rest) > 0:
			continue
		}
		s.Body, s.Else = withoutLastExit(s.Body, block), withoutLastExit(s.Else, block)
		return list[:i+1]
	}
	return list
}
