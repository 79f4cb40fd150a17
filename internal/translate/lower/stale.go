package lower

import (
	"maps"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// After an append past the known capacity, Go leaves open whether the older references to an open array
// share its elements with the new slice. They are stale, and a kernel must never use them. Every use of a
// reference reads its offset, so it is enough to follow the offsets through the program.

// grant describes an assignment whose variable becomes an offset into an open array.
type grant struct {
	array *cell
	from  []*cell  // where the slice lay before
	grow  *ir.Stmt // the If of the append; nil for a clone, which makes nothing stale
}

func (l *lowerer) grant(offset *ir.Var, x *ir.Expr, g grant) {
	s := ir.Set(offset, x)
	l.emit(s)
	if l.growth.grants == nil {
		l.growth.grants = map[*ir.Stmt]grant{}
	}
	l.growth.grants[s] = g
}

// settleAliases deals with each append that leaves a stale reference in use. If its slice may have
// capacity to spare, as in a filter in place, it may use that and no more. Any other is refused.
func (l *lowerer) settleAliases() {
	for {
		w := &offsetWalk{grants: l.growth.grants, budget: l.budget, heads: map[*ir.Stmt]offsets{}, ends: map[*ir.Stmt]offsets{}}
		w.run(l.program.Root.Body, offsets{})
		if w.culprit == nil {
			return
		}
		g := l.growth.grants[w.culprit]
		if g.grow.Value.Is(1) || !slices.ContainsFunc(g.from, func(c *cell) bool { return c.spare }) {
			l.pos = g.grow.Pos
			l.refuse("after this append it uses another slice that may lie in the same array, and Go leaves open whether it does; " +
				"keep each growing slice in one variable, or make it with enough capacity")
		}
		g.grow.Body = []*ir.Stmt{{Kind: ir.Exit, Target: l.program.Root, Pos: g.grow.Pos}}
	}
}

// offset is what a variable may hold: one into an array, or else one that a grant has made stale.
type offset struct {
	into    *cell
	staleBy *ir.Stmt
}

// offsets is the state at one point, and nil where no replication comes. Its lists are shared, and never changed.
type offsets map[*ir.Var][]offset

func united(a, b []offset) []offset {
	for _, o := range b {
		if !slices.Contains(a, o) {
			a = append(slices.Clip(a), o)
		}
	}
	return a
}

// join adds another state, and reports whether that was news.
func (a offsets) join(b offsets) (_ offsets, grew bool) {
	if a == nil {
		return b, b != nil
	}
	for v, list := range b {
		all := united(a[v], list)
		a[v], grew = all, grew || len(all) > len(a[v])
	}
	return a, grew
}

type offsetWalk struct {
	grants      map[*ir.Stmt]grant
	budget      *ir.Budget
	heads, ends map[*ir.Stmt]offsets // of loops, and from the exits to a statement
	culprit     *ir.Stmt             // the first grant whose stale offset is used
}

func (w *offsetWalk) run(list []*ir.Stmt, now offsets) offsets {
	for i := 0; i < len(list) && now != nil && w.culprit == nil; i++ {
		s := list[i]
		w.budget.Spend(200)
		if s.Kind != ir.Assign {
			w.budget.Spend(100 * len(now))
		}
		switch s.Kind {
		case ir.Assign:
			w.assign(s, now)
		case ir.Forget:
			delete(now, s.Var)
		case ir.Draw:
			w.use(now, s.Args...)
		case ir.Exit:
			w.ends[s.Target], _ = w.ends[s.Target].join(now)
			now = nil
		case ir.If:
			w.use(now, s.Value)
			now, _ = w.run(s.Body, maps.Clone(now)).join(w.run(s.Else, now))
		case ir.Block:
			now, _ = w.run(s.Body, now).join(w.ends[s])
			w.ends[s] = nil
		case ir.Loop:
			w.heads[s], _ = w.heads[s].join(now)
			for grew := true; grew; {
				_, grew = w.heads[s].join(w.run(s.Body, maps.Clone(w.heads[s])))
			}
			now, w.ends[s] = w.ends[s], nil
		}
	}
	return now
}

func (w *offsetWalk) assign(s *ir.Stmt, now offsets) {
	held := w.carried(s.Value, now)
	if g, grants := w.grants[s]; grants {
		held = []offset{{into: g.array}}
		for v, list := range now {
			if g.grow != nil && slices.ContainsFunc(list, func(o offset) bool { return o.into == g.array || slices.Contains(g.from, o.into) }) {
				now[v] = []offset{{staleBy: s}}
			}
		}
	}
	if s.Index != nil {
		w.use(now, s.Index)
		held = united(now[s.Var], held)
	}
	if now[s.Var] = held; held == nil {
		delete(now, s.Var)
	}
}

// carried lists the offsets that an expression may pass on. It uses those that it indexes by, or compares.
func (w *offsetWalk) carried(e *ir.Expr, now offsets) (held []offset) {
	if e.Op == ir.Read || e.Type != ir.Int {
		w.use(now, e.Args...)
		return now[e.Var]
	}
	for _, arg := range e.Args {
		held = united(held, w.carried(arg, now))
	}
	return held
}

func (w *offsetWalk) use(now offsets, list ...*ir.Expr) {
	for _, e := range list {
		w.budget.Spend(50)
		for _, o := range w.carried(e, now) {
			if w.culprit == nil {
				w.culprit = o.staleBy
			}
		}
	}
}
