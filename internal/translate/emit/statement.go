package emit

import (
	"fmt"
	"strings"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

func (p *printer) statements(list []*ir.Stmt) {
	for _, s := range list {
		if s.Kind != ir.Block {
			p.quote(s)
		}
		declaring := false
		for _, v := range p.declarations[s] {
			c, length := p.variable(v), max(v.Length, 1)
			if p.lanes && !c.varying {
				length = max(length, picked)
			}
			switch {
			case v.Array && c.kind == truth && !c.varying:
				p.line("int $[$];", c.text, fmt.Sprint(length))
			case v.Array:
				p.line("$ $[$];", c.typeName(), c.text, fmt.Sprint(length))
			case s.Var == v && !(p.lanes && s.Masked && s.Kind == ir.Assign) && (s.Value == nil || !s.Value.Reads(v)):
				declaring = true
			default:
				p.line("$ $ = 0;", c.typeName(), c.text)
			}
		}
		switch s.Kind {
		case ir.Assign:
			p.assign(s, declaring)
		case ir.Draw:
			p.draw(s, declaring)
		case ir.If:
			p.branch(s)
		case ir.Block, ir.Loop:
			p.blockOrLoop(s)
		case ir.Exit:
			p.exit(s)
		}
	}
}

// quote shows the author's line, when the statements move on to another.
func (p *printer) quote(s *ir.Stmt) {
	if p.source == nil || p.source.Place(s.Pos) == p.quoted {
		return
	}
	p.quoted = p.source.Place(s.Pos)
	// A backslash or its trigraph at the end would carry the comment over to the next line.
	p.line("// $", strings.TrimRight(strings.Map(printable, fmt.Sprintf("%s  %.100s", p.quoted, p.source.Line(s.Pos))), `\/? `))
}

func printable(r rune) rune {
	if r < ' ' || r > '~' || r == '`' {
		return ' '
	}
	return r
}

func (p *printer) assign(s *ir.Stmt, declaring bool) {
	if s.Var.Log {
		p.line("GO_LOG($, $, $, $);", p.name(s.Var), p.expr(s.Index).text, p.expr(s.Value).text, p.allOrMask())
		return
	}
	target := p.variable(s.Var)
	value := p.expr(s.Value).to(target.kind)
	if target.kind == truth {
		value = value.like(target) // the others spread by themselves
	}
	if s.Index != nil {
		index := p.expr(s.Index).to(narrow)
		if index.varying {
			kind := strings.Replace(target.typeName(), laneTypes[truth], laneTypes[narrow], 1)
			p.line("go_set_own_$($, $, $, $, $);", kind, target.text, fmt.Sprint(s.Var.Length), index.text, value.text, p.allOrMask())
			return
		}
		target = target.with(tight, "$[$]", target.text, index.text)
	}
	p.set(target, value, p.lanes && s.Masked, declaring)
}

func (p *printer) set(target, value code, masked, declaring bool) {
	switch {
	case declaring:
		p.line("$ $ = $;", target.typeName(), target.text, value.text)
	case masked:
		p.line("$ = $($, $, $);", target.text, choosers[target.kind], p.mask(), value.text, target.text)
	default:
		p.line("$ = $;", target.text, value.text)
	}
}

// shortSpan is GO_SHORT_SPAN of go.cl.
const shortSpan = 1024

func (p *printer) draw(s *ir.Stmt, declaring bool) {
	stream, masked, active := p.name(s.Stream), p.lanes && s.Masked, "ALL_LANES"
	drawn := code{kind: real, varying: p.lanes}
	uniform := drawn.with(tight, "uniform($)", stream)
	if masked {
		active = p.mask()
		uniform = drawn.with(tight, "uniform_if($, $)", stream, active)
	}
	switch s.Way {
	case ir.Uniform:
		drawn = uniform
	case ir.Normal:
		p.includes["normal.cl"] = true
		drawn = p.drawMaybeAhead(s, "draw_standard_normal", "draw_standard_normals")
	case ir.LogRest:
		drawn = p.drawMaybeAhead(s, "go_draw_log_rest", "go_draw_log_rests")
	case ir.Guided:
		p.includes["go_guide.cl"], drawn.kind = true, narrow
		drawn = drawn.with(tight, "go_draw_guided($, $)", stream, p.expr(s.Args[0]).text)
	case ir.Chance:
		drawn.kind = truth
		if p.together {
			drawn.text, drawn.binds = p.newMask("hit", "0"), tight
			p.line("if (TIRAGE_SELDOM(!tirage_recall_trial($, $, $, &$))) $", stream, active, p.expr(s.Args[0]).text, drawn.text, p.jump(p.regions[0]))
			break
		}
		drawn = drawn.with(tight, "chance_if($, $, $)", stream, active, p.expr(s.Args[0]).text)
	case ir.Integer:
		// The two ways differ in single precision, so the choice must not depend on the lanes.
		low, high := s.Args[0], s.Args[1]
		drawn.kind = kindOf(ir.Int, low.Range.Union(high.Range))
		if drawn.kind == narrow && !s.Masked && !low.Varying() && !high.Varying() {
			drawn = drawn.with(tight, "uniform_integer($, $, $)", stream, p.expr(low).to(narrow).text, p.expr(high).to(narrow).text)
		} else if values := low.Range.Union(high.Range); uint64(values.High-values.Low) < shortSpan {
			drawn.kind = wide
			drawn = p.call(drawn, "go_between", uniform, p.expr(low).to(wide), p.expr(high).to(wide))
		} else {
			drawn.kind = wide
			drawn = drawn.with(tight, "go_draw_between($, $, $, $, $)", stream, fmt.Sprint(masked), active, p.expr(low).to(wide).text, p.expr(high).to(wide).text)
		}
	case ir.Word, ir.LongWord:
		drawn.kind = wide
		drawn = drawn.with(tight, "$($, $)", map[ir.Way]string{ir.Word: "go_draw_word", ir.LongWord: "go_draw_long_word"}[s.Way], stream, active)
	case ir.Mark, ir.Return:
		p.line("go_$($, &$[$]);", s.Way.String(), stream, p.marks[s.Stream], p.expr(s.Args[0]).text)
		return
	default:
		move := map[ir.Way]string{ir.Rewind: "rewind_stream", ir.RewindSubstream: "rewind_substream", ir.NextSubstream: "next_substream"}[s.Way]
		p.line("GO_MOVE_IF($, $, $);", move, stream, active)
		return
	}
	target := p.variable(s.Var)
	p.set(target, drawn.like(target), masked, declaring)
}

// ahead is the array that holds a loop's next draws.
type ahead struct {
	array string
	loop  *ir.Stmt
}

// drawMaybeAhead draws one by one in one lane, where the layout may give all roles one stream.
func (p *printer) drawMaybeAhead(s *ir.Stmt, one, many string) code {
	drawn := code{kind: real, varying: p.lanes}
	a, isAhead := p.aheads[s]
	if !isAhead {
		return drawn.with(tight, "$($)", one, p.name(s.Stream))
	}
	counter, limit := a.loop.CountTest()
	return drawn.with(tight, "GO_DRAW_AHEAD($, $, $, $, $, $)", one, many, p.name(s.Stream), a.array, p.expr(counter).text, p.expr(limit).text)
}
