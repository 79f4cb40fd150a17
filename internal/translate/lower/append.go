package lower

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// Within a slice's capacity, append writes in place. Past it, the slice moves to an array whose capacity Go
// leaves open. A kernel then knows only the least that it can be, and lets the slice grow within that array,
// which file stale.go shows that nobody can tell from a move. A replication that needs more than the kernel
// has or knows fails, and the host has the Go back end make it: see Lowered.MayOutgrow.

// grownNumbers limits those arrays together, as guessedElements does the made ones.
const grownNumbers = 1 << 14

// growth is what the appends of a program need.
type growth struct {
	room   *ir.Var // the elements of each array; nil if there is no append
	arrays []grown
	starts []*ir.Stmt // which declare the arrays
	grants map[*ir.Stmt]grant
}

// grown is an array that slices move to. It lasts for the whole replication, and has one element so far.
type grown struct {
	array *cell
	calls string // the way to the append that first needed it
}

func (l *lowerer) append(e *ast.CallExpr) value {
	t, args := l.typeOf(e), l.values(e.Args...)
	l.at(e)
	l.lenient = true
	old, added := l.keepReference(args[0].ref), ir.IntConst(len(args)-1)
	if slices.ContainsFunc(old.targets, func(c *cell) bool { return c.shared }) {
		l.refuse("it appends to a slice that was made before the replication, and may write to it; append to slices.Clone of it")
	}
	for i := 1; i < len(args); i++ {
		if !e.Ellipsis.IsValid() {
			args[i] = l.keepValue("element", l.boxed(args[i], element(t)))
		} else if args[i].ref == nil {
			l.refuseStrings()
		} else {
			args[i] = l.keepValue("elements", args[i])
			added = args[i].ref.length
		}
	}
	length := l.keep("length", ir.New(ir.Add, old.length, added))
	if l.rules != nil {
		l.refuse("it uses append, whose slice may outgrow its room")
	}
	if l.growth.room == nil {
		l.growth.room = l.program.NewVar("room", ir.Int, ir.Local)
	}
	l.require(ir.New(ir.LessEqual, length, ir.IntConst(maxMade)))
	// That check bounds the length, but a slice that is made as long as this one could not tell.
	length = l.keep("length", ir.New(ir.Max, ir.New(ir.Min, length, ir.IntConst(maxMade)), ir.IntConst(0)))
	r := l.lengthened(old, length, t, e.Pos())
	if e.Ellipsis.IsValid() {
		tail := &reference{r.targets, r.tag, ir.New(ir.Add, r.offset, old.length), added, added}
		l.copySlice(value{typ: t, ref: tail}, args[1])
		return value{typ: t, ref: r}
	}
	for i, arg := range args[1:] {
		l.assign(l.target(r, element(t), ir.New(ir.Add, old.length, ir.IntConst(i))), arg)
	}
	return value{typ: t, ref: r}
}

// lengthened returns a slice of the type t that starts with the elements of another.
func (l *lowerer) lengthened(old *reference, length *ir.Expr, t types.Type, pos token.Pos) *reference {
	full := ir.New(ir.Less, old.capacity, length)
	if full.Is(0) {
		return &reference{old.targets, old.tag, old.offset, length, old.capacity}
	}
	array := l.grownFor(old, element(t), pos)
	tag, start, room := l.program.NewVar("target", ir.Int, ir.Local), l.program.NewVar("start", ir.Int, ir.Local), ir.Get(l.growth.room)
	l.emit(ir.Set(tag, old.tag))
	l.emit(ir.Set(start, old.offset))
	grow := &ir.Stmt{Kind: ir.If, Value: full}
	grow.Body = l.block(func() {
		id, zero := ir.IntConst(array.id), ir.IntConst(0)
		stays := ir.New(ir.And, ir.New(ir.Equal, old.tag, id), ir.New(ir.LessEqual, ir.New(ir.Add, old.offset, length), room))
		l.branch(ir.New(ir.Not, stays), func() {
			l.require(ir.New(ir.LessEqual, length, room))
			moved := &reference{[]*cell{array}, id, zero, length, length}
			l.count(old.length, func(i *ir.Expr) { l.store(l.target(moved, element(t), i), l.load(l.target(old, element(t), i))) })
			l.emit(ir.Set(start, zero))
		}, nil)
		l.emit(ir.Set(tag, id))
		l.grant(start, ir.Get(start), grant{array, old.targets, grow})
	})
	l.emit(grow)
	r := &reference{[]*cell{array}, ir.Get(tag), ir.Get(start), length, l.keep("capacity", ir.New(ir.Max, old.capacity, length))}
	for _, c := range old.targets {
		if c != array && !full.Is(1) {
			r.targets = append(r.targets, c)
		}
	}
	return r
}

// grownFor returns the elements of the array that a slice is to move to. A loop that is lowered again gets the same.
func (l *lowerer) grownFor(old *reference, t types.Type, pos token.Pos) *cell {
	g, calls := &l.growth, fmt.Sprint(pos)
	for f := l.frame; f != nil; f = f.caller {
		calls += fmt.Sprint(" ", f.called)
	}
	i := slices.IndexFunc(g.arrays, func(a grown) bool { return slices.Contains(old.targets, a.array.elem) })
	if i < 0 {
		i = slices.IndexFunc(g.arrays, func(a grown) bool { return a.calls == calls && types.Identical(a.array.elem.typ, t) })
	}
	if i >= 0 {
		return g.arrays[i].array.elem
	}
	loops, inForInit := l.loops, l.inForInit
	l.loops, l.inForInit = nil, false
	var array *cell
	g.starts = append(g.starts, l.block(func() { array = l.local("grown", types.NewArray(t, 1), notArray) })...)
	l.loops, l.inForInit = loops, inForInit
	array.elem.open, g.arrays = true, append(g.arrays, grown{array, calls})
	return array.elem
}

// makeRoomToGrow gives all those arrays the same number of elements.
func (l *lowerer) makeRoomToGrow() {
	g := &l.growth
	if g.room == nil {
		return
	}
	l.settleAliases()
	numbers := int64(0)
	for _, a := range g.arrays {
		numbers += made{array: a.array}.grow(1, false)
	}
	room := min(max(grownNumbers/max(numbers, 1), 16), maxMade)
	for _, a := range g.arrays {
		made{array: a.array}.grow(room, true)
	}
	set := ir.Set(g.room, ir.IntConst(room))
	set.Pos = l.program.Root.Pos
	l.program.Root.Body = slices.Concat([]*ir.Stmt{set}, g.starts, l.program.Root.Body)
}
