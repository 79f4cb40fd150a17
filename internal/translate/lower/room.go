package lower

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/analyse"
	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/pack"
)

// A slice that the model makes lies in a local array, which is sized once the whole program is known.

const (
	maxMade = 4096 // elements of a slice whose length is not constant, or of an input that it rests on
	// guessedElements limits the arrays whose size is a guess, so that they fit a stack in 16 lanes.
	guessedElements = 1 << 15
)

// made is such a slice. Its array has one element so far.
type made struct {
	array    *cell
	capacity *ir.Expr
	pos      token.Pos
}

// Room is what a kernel assumes of the inputs that decide the lengths of its slices.
type Room struct {
	Place string
	Most  int64        // in size, of each
	Sizes []pack.Field // none if it assumes nothing
}

func (l *lowerer) make(t types.Type, sizes []value) value {
	if !isSlice(t) {
		l.refuseType(t)
	}
	length := l.keep("length", integer(sizes[0]))
	capacity := length
	l.require(ir.New(ir.LessEqual, ir.IntConst(0), length))
	if len(sizes) > 1 {
		capacity = l.keep("capacity", integer(sizes[1]))
		l.require(ir.New(ir.LessEqual, length, capacity))
	}
	before := len(l.out)
	array := l.local("made", types.NewArray(element(t), 1), notArray)
	for i := before; i < len(l.out) && l.rules != nil; i++ { // only an adjoint needs to know
		l.out[i].Value = ir.New(ir.Mul, capacity, ir.IntConst(l.out[i].Var.Length))
	}
	l.made = append(l.made, made{array, capacity, l.pos})
	r := sliceOf(whole(array))
	r.length, r.capacity, array.elem.spare = length, capacity, len(sizes) > 1
	l.count(capacity, func(i *ir.Expr) { l.clear(l.target(r, element(t), i)) })
	return value{typ: t, ref: r}
}

// grow gives the array so many elements, and returns how many numbers that is.
func (m made) grow(elements int64, really bool) (numbers int64) {
	m.array.leaves("", func(v *ir.Var, _ string) {
		size := min(max(elements, 0), maxElements) * int64(v.Length)
		numbers += size
		if really {
			v.Length = int(size)
		}
	})
	return numbers
}

// makeRoom sizes each array by the greatest length of its slice. Where that rests on
// inputs with no small range, it assumes the highest limit on them that leaves room.
func (l *lowerer) makeRoom() {
	proven := analyse.Bounds(l.program, func(v *ir.Var) ir.Range { return v.Range })
	open := slices.DeleteFunc(l.made, func(m made) bool {
		most := proven(m.capacity)
		settled := most.High <= maxMade || most.Low == most.High
		if settled {
			m.grow(most.High, true)
		}
		return settled
	})
	for most := int64(maxMade); len(open) > 0; most /= 2 {
		l.room = Room{Place: l.source.Place(open[0].pos), Most: most}
		assumed := analyse.Bounds(l.program, l.assume)
		numbers := int64(0)
		for _, m := range open {
			numbers += m.grow(assumed(m.capacity).High, false)
			if assumed(m.capacity).High > guessedElements && most <= 16 {
				l.pos = m.pos
				l.refuse("it makes a slice with no known limit on its length; use an array, or a length that Params or Prepare gives as an int")
			}
		}
		if numbers <= guessedElements || most <= 16 {
			for _, m := range open {
				m.grow(assumed(m.capacity).High, true)
			}
			l.relyOnRoom()
			return
		}
	}
}

// relyOnRoom tells the analysis what the plugin will check. An input of 64 bits keeps
// its range, since that also says how it is packed.
func (l *lowerer) relyOnRoom() {
	for v, field := range l.sources {
		if l.room.limits(field) && v.Range.Within(ir.Int32) {
			v.Range = l.assume(v)
		}
	}
}

func (r Room) limits(field pack.Field) bool {
	return slices.ContainsFunc(r.Sizes, func(f pack.Field) bool { return f.Name == field.Name })
}

// assume returns the range of an input within the room, and notes it for the plugin to check.
func (l *lowerer) assume(v *ir.Var) ir.Range {
	room := ir.Range{Low: -l.room.Most, High: l.room.Most}
	if field, ok := l.sources[v]; !ok || v.Range.Within(room) || v.Range.Meet(room).IsEmpty() {
		return v.Range
	} else if !l.room.limits(field) {
		l.room.Sizes = append(l.room.Sizes, field)
	}
	return v.Range.Meet(room)
}
