package adjoint

import (
	"cmp"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// An outermost loop may have any length. When its tapes are full it starts them again, and may take a
// checkpoint: a copy of its variables, and a mark on its streams. The reverse sweep goes back over
// the turns that the tapes hold, and then fills them with earlier ones, from the last checkpoint before.
//
// The checkpoints are a stack. Each run spreads half of the free ones evenly over its way,
// so that a loop of n turns is run about log n times, as in Griewank's scheme (1992), and
// only twice if it fills its tapes fewer times than half of all.

const (
	checkpointRoom  = 1 << 13 // numbers
	mostCheckpoints = 256
)

type checkpoints struct {
	*differentiator
	*frame
	nest  []*frame // the loop, and those within it
	count *ir.Expr // how many there is room for

	carried, fixed []*ir.Var           // the variables that it reads and changes, and that it only reads
	copies         map[*ir.Var]*ir.Var // of those
	streams        []*ir.Var
	firstMarks     []int

	// The lanes share these.
	turns            *ir.Var // at which each checkpoint was taken
	top, limit       *ir.Var // the last checkpoint, and the last that this run may take
	due, stride      *ir.Var // the turn from which it takes another, and the turns between two
	allTurns, myLast *ir.Var // of the first run: begun by any lane, and by this one
}

// addCheckpoints is given the variables of the program as it was, and how often that mentioned them.
func (d *differentiator) addCheckpoints(originals []*ir.Var, uses map[*ir.Var]int) (all []*checkpoints) {
	for _, f := range d.frames {
		nest := slices.DeleteFunc(slices.Clone(d.frames), func(inner *frame) bool { return inner.outermost() != f })
		if slices.ContainsFunc(nest, (*frame).mayOverflow) {
			all = append(all, &checkpoints{differentiator: d, frame: f, nest: nest, copies: map[*ir.Var]*ir.Var{}})
		}
	}
	for _, c := range all {
		c.findState(originals, uses, checkpointRoom/len(all))
		d.fill(c.entry, c.takeFirst)
		d.fill(c.head, c.restartIfFull)
		reversed := c.undoing.Body
		d.fill(c.undoing, func() { c.reverseInParts(reversed) })
	}
	return all
}

func (c *checkpoints) findState(originals []*ir.Var, uses map[*ir.Var]int, room int) {
	size, inside := 1, c.ownMentions
	for _, v := range originals {
		switch {
		case v.Class == ir.Stream && inside[v] > 0:
			c.streams = append(c.streams, v)
		case v.Class != ir.Local || inside[v] == 0 || inside[v] == uses[v]:
		case ir.Writes(v, c.loop):
			c.carried, size = append(c.carried, v), size+c.likelySize(v)
		default:
			c.fixed = append(c.fixed, v)
		}
	}
	most := min(max(room/size, 2), mostCheckpoints)
	c.count = integer(most)
	for _, v := range slices.Concat(c.carried, c.fixed) {
		length := max(v.Length, 1)
		if slices.Contains(c.carried, v) {
			length = max(most*c.likelySize(v), 2*length)
			c.count = ir.New(ir.Min, c.count, ir.New(ir.Div, integer(length), ir.New(ir.Max, c.extent(v), integer(1))))
		}
		c.copies[v] = c.array("saved_"+v.Name, v.Type, length)
		c.copies[v].Unmasked = true
	}
	for _, stream := range c.streams {
		first := max(stream.Length, 1) // see keepingStreams
		c.firstMarks, stream.Length = append(c.firstMarks, first), first+most
	}
	c.turns = c.array("turns", ir.Int, most)
	c.turns.Unmasked = true
	c.top, c.limit, c.due, c.stride = c.shared("top", ir.Int), c.shared("limit", ir.Int), c.shared("due", ir.Int), c.shared("stride", ir.Int)
	c.allTurns, c.myLast = c.shared("all_turns", ir.Int), c.NewVar("my_turns", ir.Int, ir.Local)
}

// likelySize is a guess for an array whose extent the inputs decide.
func (c *checkpoints) likelySize(v *ir.Var) int {
	if c.extents[v] != nil {
		return min(v.Length, 32)
	}
	return max(v.Length, 1)
}

// placeOf is where the last checkpoint has a number of a variable.
func (c *checkpoints) placeOf(v *ir.Var, index *ir.Expr) *ir.Expr {
	index = cmp.Or(index, integer(0))
	if slices.Contains(c.fixed, v) {
		return index
	}
	return add(mul(ir.Get(c.top), c.extent(v)), index)
}

func (c *checkpoints) save(v *ir.Var) {
	c.eachNumber(v, func(i *ir.Expr) { c.setAt(c.copies[v], c.placeOf(v, i), read(v, i)) })
}

func (c *checkpoints) takeFirst() {
	for _, v := range slices.Concat(c.carried, c.fixed) {
		c.forget(c.copies[v])
	}
	c.forget(c.turns)
	for _, v := range c.fixed {
		c.save(v)
	}
	c.set(c.top, integer(0))
	c.take()
	c.plan(integer(0))
}

// plan spreads checkpoints over so many turns to come.
func (c *checkpoints) plan(turns *ir.Expr) {
	spent := c.keep("spent", ir.New(ir.Div, sub(c.count, ir.Get(c.top)), integer(2)))
	c.set(c.limit, add(ir.Get(c.top), spent))
	c.set(c.stride, ir.New(ir.Div, turns, ir.New(ir.Max, add(spent, integer(1)), integer(1))))
	c.set(c.due, add(ir.Get(c.from), ir.Get(c.stride)))
}

func (c *checkpoints) take() {
	c.setAt(c.turns, ir.Get(c.top), ir.Get(c.from))
	for _, v := range c.carried {
		c.save(v)
	}
	c.moveStreams(ir.Mark)
}

func (c *checkpoints) moveStreams(way ir.Way) {
	for i, stream := range c.streams {
		s := c.emit(&ir.Stmt{Kind: ir.Draw, Stream: stream, Way: way, Args: []*ir.Expr{add(integer(c.firstMarks[i]), ir.Get(c.top))}})
		s.Aligned = !slices.ContainsFunc(c.nest[1:], (*frame).mayOverflow)
	}
}

func (c *checkpoints) emptyTapes() {
	for _, f := range c.nest {
		c.set(f.next, integer(0))
	}
}

func (c *checkpoints) restartIfFull() {
	c.when(isFull(c.nest), func() {
		c.set(c.from, c.begun())
		c.emptyTapes()
		c.when(ir.New(ir.And, atMost(ir.Get(c.due), ir.Get(c.from)), less(ir.Get(c.top), ir.Get(c.limit))), func() {
			c.set(c.top, add(ir.Get(c.top), integer(1)))
			c.set(c.due, add(ir.Get(c.from), ir.Get(c.stride)))
			c.take()
		})
	})
}

// reverseInParts is given the statements that go back over the turns on the tapes.
func (c *checkpoints) reverseInParts(reversed []*ir.Stmt) {
	left := c.variable("left", ir.Get(c.allTurns))
	c.until(atMost(ir.Get(left), integer(0)), func() {
		c.when(ir.New(ir.Not, ir.New(ir.Equal, c.begun(), ir.Get(left))), func() { c.refill(ir.Get(left)) })
		c.exitIf(ir.Get(c.lost), c.sweep)
		c.out = append(c.out, reversed...)
		c.set(left, ir.Get(c.from))
	})
}

// refill runs the loop again until so many turns are done.
func (c *checkpoints) refill(turns *ir.Expr) {
	top := ir.Get(c.top)
	c.until(less(ir.At(c.turns, top), turns), func() { c.set(c.top, sub(top, integer(1))) })
	c.set(c.from, ir.At(c.turns, top))
	c.emptyTapes()
	c.plan(sub(turns, ir.Get(c.from)))
	c.when(less(ir.Get(c.from), ir.Get(c.myLast)), func() {
		for _, v := range slices.Concat(c.carried, c.fixed) {
			if v.Array {
				c.forget(v)
			}
			c.eachNumber(v, func(i *ir.Expr) { c.setAt(v, i, ir.At(c.copies[v], c.placeOf(v, i))) })
		}
		c.moveStreams(ir.Return)
		again := c.again()
		again.Body = append(c.block(func() { c.exitIf(atMost(turns, c.begun()), again) }), again.Body...)
		c.emit(again)
	})
}

// again copies the loop, with variables of its own for those that no turn hands on. Wherever it would go on, it just ends.
func (c *checkpoints) again() *ir.Stmt {
	renamed, targets := map[*ir.Var]*ir.Var{}, map[*ir.Stmt]*ir.Stmt{c.Root: c.Root}
	rename := func(v *ir.Var) *ir.Var {
		if c.ownMentions[v] == 0 || v.Class != ir.Local || c.copies[v] != nil {
			return v
		}
		if renamed[v] == nil {
			own := c.NewVar(v.Name, v.Type, ir.Local)
			own.Array, own.Length, own.Count, own.Range, own.Authors, renamed[v] = v.Array, v.Length, v.Count, v.Range, v.Authors, own
		}
		return renamed[v]
	}
	var clone func(*ir.Stmt) *ir.Stmt
	clone = func(s *ir.Stmt) *ir.Stmt {
		c.Budget.Spend(1000)
		twin := s.Renamed(rename)
		targets[s] = twin
		if s.Kind == ir.Exit {
			twin.Target = cmp.Or(targets[s.Target], targets[c.loop])
		}
		for _, inner := range s.Body {
			twin.Body = append(twin.Body, clone(inner))
		}
		for _, inner := range s.Else {
			twin.Else = append(twin.Else, clone(inner))
		}
		return twin
	}
	return clone(c.loop)
}

// keepingStreams emits the reverse sweeps, and leaves the streams where the forward one has: the next replication may go on from there.
func (d *differentiator) keepingStreams(replayed []*checkpoints, sweeps func()) {
	for _, c := range replayed {
		d.set(c.allTurns, c.begun())
		d.set(c.myLast, d.fetch(c.mine))
	}
	move := func(way ir.Way) {
		for _, stream := range d.Of(ir.Stream) {
			if stream.Length > 0 {
				d.emit(&ir.Stmt{Kind: ir.Draw, Stream: stream, Way: way, Args: []*ir.Expr{integer(0)}})
			}
		}
	}
	move(ir.Mark)
	sweeps()
	move(ir.Return)
}
