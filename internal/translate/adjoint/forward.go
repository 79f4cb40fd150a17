package adjoint

import (
	"math"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// step is something that the forward sweep does, and the reverse one must undo.
type step struct {
	*ir.Stmt
	condition  *value // of a branch
	loop       *frame
	body, rest []*step // those that are done if the condition holds or in each turn, and if it does not hold
}

// record emits some statements with gaps for the values that may have to be kept, and returns their steps.
func (d *differentiator) record(list []*ir.Stmt, in *frame, env *environment) (steps []*step) {
	for i, s := range list {
		d.pos = s.Pos
		if i == len(list)-1 || !d.escapes(s) {
			steps = append(steps, d.recordOne(s, in, env)...)
			continue
		}
		// What follows is done only by the lanes that get past the statement.
		after := &step{Stmt: s}
		if s.Kind == ir.If && ir.Ends(s.Body) && len(s.Else) == 0 {
			after.condition = d.condition(s, in, env)
			steps = append(steps, d.recordBranch(s, after.condition, in, env)...)
			after.rest = d.record(list[i+1:], in, env)
		} else {
			after.condition = d.kept("passed", ir.BoolConst(false), in)
			after.condition.ofLane = true
			steps = append(steps, d.recordOne(s, in, env)...)
			d.update(after.condition, ir.BoolConst(true))
			after.body = d.record(list[i+1:], in, env)
		}
		return append(steps, after)
	}
	return steps
}

// escapes reports whether a statement may go on elsewhere than after itself. A replication that fails is never reversed.
func (d *differentiator) escapes(s *ir.Stmt) bool {
	inside := map[*ir.Stmt]bool{d.Root: true}
	for inner := range ir.All(s) {
		d.Budget.Spend(50)
		inside[inner] = true
		if inner.Kind == ir.Exit && !inside[inner.Target] {
			return true
		}
	}
	return false
}

func (d *differentiator) recordOne(s *ir.Stmt, in *frame, env *environment) (steps []*step) {
	switch {
	case s.Kind == ir.Assign:
		return d.recordAssignment(s, in, env)
	case s.Kind == ir.Draw && d.active[s.Var]:
		steps = []*step{{Stmt: s}}
	case !d.needsReversing(s):
	case s.Kind == ir.If:
		return d.recordBranch(s, d.condition(s, in, env), in, env)
	case s.Kind == ir.Loop:
		return d.recordLoop(s, in, env)
	case s.Kind == ir.Block:
		list := s.Body
		s.Body = d.block(func() { steps = d.record(list, in, env.clone()) })
	}
	d.out = append(d.out, s)
	env.forget(s)
	return steps
}

func (d *differentiator) recordAssignment(s *ir.Stmt, in *frame, env *environment) []*step {
	if s.Index != nil {
		d.evaluate(s.Index, in, env)
	}
	definition := d.evaluate(s.Value, in, env)
	d.out = append(d.out, s)
	env.forget(s)
	if s.Index == nil {
		env.scalars[s.Var] = d.defined(s.Var.Name, ir.Get(s.Var), definition, in, 1)
	}
	if !d.active[s.Var] {
		return nil
	}
	return []*step{{Stmt: s}}
}

// condition is kept as a bool, sooner than what it compares.
func (d *differentiator) condition(s *ir.Stmt, in *frame, env *environment) *value {
	return d.defined("taken", s.Value, d.evaluate(s.Value, in, env), in, 0)
}

func (d *differentiator) recordBranch(s *ir.Stmt, condition *value, in *frame, env *environment) []*step {
	branch, yes, no := &step{Stmt: s, condition: condition}, s.Body, s.Else
	s.Body = d.block(func() { branch.body = d.record(yes, in, env.clone()) })
	s.Else = d.block(func() { branch.rest = d.record(no, in, env.clone()) })
	d.out = append(d.out, s)
	env.forget(s)
	return []*step{branch}
}

func (d *differentiator) recordLoop(s *ir.Stmt, outer *frame, env *environment) []*step {
	f := d.newFrame(s, outer)
	inside, list := d.enterLoop(f, env), s.Body
	f.entry = d.gap()
	f.mine = d.kept("mine", f.begun(), outer)
	f.mine.ofLane = true
	if outer != nil {
		f.start, f.end = d.kept("start", ir.Get(f.next), outer), d.kept("end", ir.Get(f.next), outer)
	}
	loop := &step{Stmt: s, loop: f}
	s.Body = d.block(func() {
		if test := list[0]; test.Kind == ir.If && len(test.Body) == 1 && len(test.Else) == 0 && test.Body[0].Target == s {
			d.out, list = append(d.out, test), list[1:] // a turn that ends here needs no place on the tapes
		}
		f.head = d.gap()
		d.set(f.at, ir.Get(f.next))
		d.set(f.next, add(ir.Get(f.at), integer(1)))
		d.update(f.mine, f.begun())
		if outer != nil {
			d.update(f.end, ir.Get(f.next))
		}
		loop.body = d.record(list, f, inside)
	})
	d.out = append(d.out, s)
	env.forget(s)
	return []*step{loop}
}

// enterLoop returns what is known in each turn: the variables that the loop leaves alone, and its counters.
func (d *differentiator) enterLoop(f *frame, env *environment) *environment {
	sets := map[*ir.Var]int{}
	for s := range ir.All(f.loop) {
		sets[s.Var]++
	}
	for s := range ir.All(f.loop) {
		for e := range s.Exprs() {
			if v := e.Scalar(); v != nil && sets[v] == 0 {
				d.evaluate(ir.Get(v), f.outer, env)
			}
		}
	}
	counters := map[*ir.Var]*value{}
	for _, s := range f.loop.Body {
		stride := strideOf(s)
		if stride == 0 || sets[s.Var] != 1 {
			continue
		}
		first := d.evaluate(ir.Get(s.Var), f.outer, env)
		counters[s.Var] = &value{
			name: s.Var.Name, typ: ir.Int, values: s.Var.Range, frame: f, counts: f, cost: 1, leaves: first.leaves,
			operands: []*value{first, d.evaluate(ir.IntConst(stride), f.outer, env)},
		}
		if r := s.Var.Range; r.Within(ir.Int32) && !r.IsEmpty() {
			f.most = min(f.most, math.Floor(float64(r.High-r.Low)/math.Abs(float64(stride)))+1)
		}
	}
	inside := env.clone()
	inside.forget(f.loop)
	for v, counter := range counters {
		inside.scalars[v] = counter
	}
	return inside
}

// strideOf is the constant that a statement adds to an integer, or 0.
func strideOf(s *ir.Stmt) int64 {
	if s.Kind != ir.Assign || s.Var.Type != ir.Int || len(s.Value.Args) != 2 || s.Value.Args[0].Scalar() != s.Var || s.Value.Args[1].Op != ir.Const {
		return 0
	}
	return map[ir.Op]int64{ir.Add: 1, ir.Sub: -1}[s.Value.Op] * s.Value.Args[1].Int
}
