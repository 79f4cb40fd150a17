package emit

import (
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// region is a Block, a Loop or one side of an If, while it is printed. Code
// never runs with an empty mask, except that of a cheap side of an If. So what
// is uniform has the value that some lane would give it alone.
type region struct {
	*ir.Stmt
	mask  string // of its lanes, if it has its own
	label string // of its end, once something jumps there
}

// mask names the lanes that run now, or is empty if all do.
func (p *printer) mask() string {
	for _, r := range slices.Backward(p.regions) {
		if r.mask != "" {
			return r.mask
		}
	}
	return ""
}

func (p *printer) allOrMask() string {
	if p.mask() == "" {
		return "ALL_LANES"
	}
	return p.mask()
}

// within returns the lanes that run now and meet a condition.
func (p *printer) within(condition code) string {
	if p.mask() == "" {
		return condition.text
	}
	return fill("$ & $", p.mask(), condition.at(sum))
}

func (p *printer) newMask(name, value string) string {
	name = p.unique(name)
	p.line("mask $ = $;", name, value)
	return name
}

// enter prints a list as a region, and returns that.
func (p *printer) enter(s *ir.Stmt, mask string, list []*ir.Stmt) *region {
	r := &region{Stmt: s, mask: mask}
	p.regions, p.depth = append(p.regions, r), p.depth+1
	p.statements(list)
	p.regions, p.depth = p.regions[:len(p.regions)-1], p.depth-1
	return r
}

func (p *printer) end(r *region) {
	if r.label != "" {
		p.line("$:;", r.label)
	}
}

// jump is the statement that goes to the end of a region.
func (p *printer) jump(to *region) string {
	for _, r := range slices.Backward(p.regions) {
		if r.Kind == ir.Loop && r == to {
			return "break;"
		} else if r.Kind == ir.Loop {
			break
		}
	}
	if to.label == "" && to.Kind == ir.If {
		to.label = p.unique("no_lanes")
	} else if to.label == "" && to == p.regions[0] {
		to.label = p.unique(to.Label)
	} else if to.label == "" {
		to.label = p.unique("end_of_" + to.Label)
	}
	return "goto " + to.label + ";"
}

func (p *printer) blockOrLoop(s *ir.Stmt) {
	mask, list, head := "", s.Body, "{"
	if p.lanes && s.Masked {
		mask = p.newMask("in_"+s.Label, p.allOrMask())
	}
	for _, inner := range list {
		if inner.Ahead && p.lanes && !p.together {
			p.aheads[inner] = ahead{p.unique("ahead"), s}
			p.line("real $[GO_AHEAD];", p.aheads[inner].array)
		}
	}
	if s.Kind == ir.Loop {
		head = "for (;;) {"
		if len(list) > 0 && onlyExit(list[0]) == s && !(p.lanes && list[0].Masked) && !p.declaresAt(list[0]) {
			head, list = fill("while ($) {", p.expr(ir.New(ir.Not, list[0].Value)).text), list[1:]
		}
	}
	p.line("$", head)
	r := p.enter(s, mask, list)
	p.line("}")
	p.end(r)
}

// onlyExit returns the target of an If that does nothing but exit.
func onlyExit(s *ir.Stmt) *ir.Stmt {
	if s.Kind == ir.If && len(s.Body) == 1 && len(s.Else) == 0 {
		return s.Body[0].Target
	}
	return nil
}

func (p *printer) branch(s *ir.Stmt) {
	condition := p.expr(s.Value)
	fails := onlyExit(s) == p.program.Root
	switch {
	case condition.varying && onlyExit(s) != nil:
		p.exitIf(s)
	case condition.varying:
		p.maskedBranch(s, condition)
	default:
		if fails {
			condition.text = fill("TIRAGE_SELDOM($)", condition.text)
		}
		if onlyExit(s) != nil && !(p.lanes && s.Body[0].Masked) {
			p.line("if ($) $", condition.text, p.jump(p.regionsFrom(onlyExit(s))[0]))
			return
		}
		p.line("if ($) {", condition.text)
		p.enter(s, "", s.Body)
		if len(s.Else) > 0 {
			p.line("} else {")
			p.enter(s, "", s.Else)
		}
		p.line("}")
	}
}

func (p *printer) maskedBranch(s *ir.Stmt, condition code) {
	// Lanes that have failed, or need nothing of it, are not kept from a branch that can do no harm.
	taken := p.within(condition)
	if (s.Open || p.mask() == p.regions[0].mask) && p.cheap(s, slices.Concat(s.Body, s.Else)) {
		taken = condition.text
	}
	masks := []string{p.newMask("yes", taken)}
	if len(s.Else) > 0 {
		masks = append(masks, p.newMask("no", p.within(code{text: "~" + masks[0], binds: prefixed})))
	}
	for i, mask := range masks {
		list := [][]*ir.Stmt{s.Body, s.Else}[i]
		if p.cheap(s, list) {
			p.line("{")
		} else {
			p.line("if (any_lane($)) {", mask)
		}
		r := p.enter(s, mask, list)
		p.line("}")
		p.end(r)
	}
}

// cheap reports whether a side of an If costs less than asking if any lane wants it, and is safe if none does.
func (p *printer) cheap(branch *ir.Stmt, side []*ir.Stmt) bool {
	// An index was in range before the branch, unless its check was dropped on the strength of a condition.
	vouched := true
	for s := range ir.All(branch) {
		vouched = vouched && !(s.Kind == ir.If && (s.Guards || s.Value.Has(narrowsUniform)))
	}
	unsafe := func(index *ir.Expr) bool { return index != nil && (index.Varying() || !vouched) }
	cost := 0
	for s := range ir.All(side...) {
		recalled := p.together && s.Kind == ir.Draw && s.Way == ir.Chance
		if s.Kind != ir.Assign && s.Kind != ir.If && !recalled || unsafe(s.Index) {
			return false
		}
		for e := range s.Exprs() {
			switch {
			case e.DividesIntegers() && e.Args[1].Op == ir.Const && e.Args[1].Int > 0 && (!e.Varying() || e.Args[1].Int&(e.Args[1].Int-1) == 0):
				cost += 4 // it cannot trap, and takes no division in each lane
			case e.Op == ir.Read && e.Var.Array && unsafe(e.Args[0]), e.Op == ir.Call && e.Function.Costly, e.DividesIntegers():
				return false
			case e.Op == ir.Div:
				cost += 8
			case e.Op != ir.Read && e.Op != ir.Const:
				cost++
			}
		}
		cost++
	}
	return cost <= 24
}

// narrowsUniform reports whether a condition may tell something of an integer that all lanes share.
func narrowsUniform(e *ir.Expr) bool {
	isUniform := func(arg *ir.Expr) bool { return arg.Type != ir.Real && arg.Scalar() != nil && !arg.Var.Varying }
	return e.Type == ir.Bool && slices.ContainsFunc(e.Args, isUniform)
}

func (p *printer) regionsFrom(target *ir.Stmt) []*region {
	return p.regions[slices.IndexFunc(p.regions, func(r *region) bool { return r.Stmt == target }):]
}

func (p *printer) exit(s *ir.Stmt) {
	if p.lanes && s.Masked {
		p.leave(s.Target, p.mask())
	} else {
		p.line("$", p.jump(p.regionsFrom(s.Target)[0]))
	}
}

// exitIf prints an If whose lanes only exit.
func (p *printer) exitIf(s *ir.Stmt) {
	target := onlyExit(s)
	if r := p.regionsFrom(target)[0]; r.mask == p.mask() && target != p.program.Root {
		p.line("$ &= $;", r.mask, p.expr(ir.New(ir.Not, s.Value)).text)
		p.line("if (!any_lane($)) $", r.mask, p.jump(r))
		return
	}
	leaving := p.newMask("leaving", p.within(p.expr(s.Value)))
	if target != p.program.Root {
		p.leave(target, leaving)
		return
	}
	p.line("if (any_lane_rarely($)) {", leaving)
	p.depth++
	p.leave(target, leaving)
	p.depth--
	p.line("}")
}

// leave takes lanes out of each region up to a target, and leaves the outermost that is then empty.
func (p *printer) leave(target *ir.Stmt, lanes string) {
	if p.together && target == p.program.Root {
		p.line("$", p.jump(p.regions[0]))
		return
	}
	for _, r := range p.regionsFrom(target) {
		switch r.mask {
		case "":
		case lanes:
			if r.Kind != ir.If || r != p.regions[len(p.regions)-1] {
				p.line("$", p.jump(r))
			}
		default:
			p.line("$ &= ~$;", r.mask, lanes)
			p.line("if (!any_lane($)) $", r.mask, p.jump(r))
		}
	}
}
