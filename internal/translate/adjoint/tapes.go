package adjoint

import (
	"cmp"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// tapeRoom is the numbers on all tapes. In 16 lanes they take 3 MiB of a stack of 8.
const tapeRoom = 3 << 13

// frame is a loop that is reversed. Each value that its turns keep has a tape, which is an array with
// an element for each turn. The lanes share the count of those turns, so that none needs a gather: a turn
// takes its place if any lane makes it.
type frame struct {
	loop  *ir.Stmt
	outer *frame
	most  float64 // turns, each time that the loop is entered
	tapes []*ir.Var
	room  int // on each tape

	ownMentions map[*ir.Var]int // by an outermost loop, as it was

	next, at, back *ir.Var // places on the tapes: the first free one, and that of this turn in each sweep
	from           *ir.Var // of an outermost loop: the turns that came before those on the tapes
	start, end     *value  // of an inner one: the places of the turns that one outer turn has made
	mine           *value  // the number that would follow a lane's last turn
	turn           *ir.Expr

	entry, head, undoing *ir.Stmt // gaps before the loop and before each turn, and the block of its reverse
}

func (d *differentiator) newFrame(loop *ir.Stmt, outer *frame) *frame {
	f := &frame{
		loop: loop, outer: outer, most: math.Inf(1),
		next: d.shared("next", ir.Int), at: d.NewVar("at", ir.Int, ir.Local), back: d.NewVar("back", ir.Int, ir.Local),
	}
	if outer == nil {
		f.from, f.ownMentions = d.shared("from", ir.Int), mentionsIn(loop)
	}
	d.frames = append(d.frames, f)
	return f
}

// numberOf sets a turn apart from those that have had its place before.
func (f *frame) numberOf(place *ir.Expr) *ir.Expr {
	if f.outer == nil {
		return add(ir.Get(f.from), place)
	}
	return place
}

// begun is the number of the next turn.
func (f *frame) begun() *ir.Expr { return f.numberOf(ir.Get(f.next)) }

func (f *frame) outermost() *frame {
	if f.outer == nil {
		return f
	}
	return f.outer.outermost()
}

// turnsIn bounds the turns that the loop makes in one of a loop around it, or in all if that is nil.
func (f *frame) turnsIn(around *frame) float64 {
	if f == around {
		return 1
	}
	return f.most * f.outer.turnsIn(around)
}

func (f *frame) mayOverflow() bool { return len(f.tapes) > 0 && f.turnsIn(nil) > float64(f.room) }

// sizeTapes gives each loop an equal share of the room, and what one cannot use to the others.
func (d *differentiator) sizeTapes() {
	wanted := func(f *frame) float64 { return f.turnsIn(nil) * float64(len(f.tapes)) }
	taped := slices.DeleteFunc(slices.Clone(d.frames), func(f *frame) bool { return len(f.tapes) == 0 })
	slices.SortStableFunc(taped, func(a, b *frame) int { return cmp.Compare(wanted(a), wanted(b)) })
	left := tapeRoom
	for i, f := range taped {
		share := left / (len(taped) - i) / len(f.tapes)
		f.room = int(min(f.turnsIn(nil), float64(max(share/ir.TurnsAhead, 1)*ir.TurnsAhead)))
		left -= f.room * len(f.tapes)
		for _, tape := range f.tapes {
			tape.Length = f.room
		}
		for _, place := range []*ir.Var{f.next, f.at, f.back} {
			place.Range = ir.Range{High: int64(f.room)}
		}
		if f.outer != nil && f.mayOverflow() {
			d.fill(f.head, func() {
				d.when(atMost(integer(f.room), ir.Get(f.next)), func() {
					d.set(d.lost, ir.BoolConst(true))
					d.set(f.next, integer(0))
				})
			})
		}
	}
}

// isFull tests whether the tapes of an outermost loop and of those within it may lack room for another of its turns.
func isFull(nest []*frame) *ir.Expr {
	full := ir.BoolConst(false)
	for _, f := range nest {
		if f.mayOverflow() {
			needed := min(f.turnsIn(nest[0]), math.Ceil(float64(f.room)*7/8))
			full = ir.New(ir.Or, full, less(integer(f.room-int(needed)), ir.Get(f.next)))
		}
	}
	return full
}
