package sketch

import (
	"math"
	"math/bits"
	"slices"
)

// grid gives a row to each bucket that has values.
type grid struct {
	shift    uint // how many low bits of a value its key drops
	min, max float64

	keys    []int64  // by row
	index   []uint16 // a hash table of rows, counted from 1
	settled bool     // the keys rise, and are no more than there may be
}

func newGrid() grid { return grid{min: math.Inf(1), max: math.Inf(-1), index: make([]uint16, 16)} }

// coarsen drops the low bits of a size, and sets the last bit that is left if any
// of them was set. So an even result stands for one round value, such as a whole
// number, and an odd one for all that lies between its neighbours.
func coarsen(size uint64, shift uint) uint64 {
	dropped := uint64(1)<<(shift&63) - 1
	return (size | (size&dropped + dropped)) >> (shift & 63)
}

// keyOf takes the bits of a value.
func keyOf(word uint64, shift uint) int64 {
	sign := int64(word) >> 63
	return (int64(coarsen(word&math.MaxInt64, shift)) ^ sign) - sign
}

func coarsenKey(key int64, shift uint) int64 {
	if key < 0 {
		return -int64(coarsen(uint64(-key), shift))
	}
	return int64(coarsen(uint64(key), shift))
}

// reach widens the range of the values.
func (g *grid) reach(x float64) {
	if x < g.min {
		g.min = x + 0 // which is never -0
	}
	if x > g.max {
		g.max = x + 0
	}
}

// slot is where the index has a key, or would have it.
func (g *grid) slot(key int64) *uint16 {
	mask := uint64(len(g.index) - 1)
	at, _ := bits.Mul64(uint64(key)*0x9e3779b97f4a7c15, mask+1)
	for g.index[at] != 0 && g.keys[g.index[at]-1] != key {
		at = (at + 1) & mask
	}
	return &g.index[at]
}

// insert makes a row for a key, whose slot is empty.
func (g *grid) insert(key int64, slot *uint16) int {
	g.keys, g.settled = append(g.keys, key), false
	*slot = uint16(len(g.keys))
	if 2*len(g.keys) > len(g.index) {
		g.index = make([]uint16, min(4*len(g.index), 1<<17))
		for row, key := range g.keys {
			*g.slot(key) = uint16(row + 1)
		}
	}
	return len(g.keys) - 1
}

// sorted returns the keys in order, and how few more bits they must drop to leave at most so many.
func (g *grid) sorted(most int) (keys []int64, more uint) {
	keys = slices.Clone(g.keys)
	slices.Sort(keys)
	distinct := func(shift uint) int {
		count := min(len(keys), 1)
		for i := 1; i < len(keys); i++ {
			if coarsenKey(keys[i], shift) != coarsenKey(keys[i-1], shift) {
				count++
			}
		}
		return count
	}
	for _, step := range []uint{8, 1} {
		for distinct(more+step-1) > most {
			more += step
		}
	}
	return keys, more
}

// empty leaves no rows, and drops more bits from now on.
func (g *grid) empty(more uint) {
	g.shift, g.keys, g.index = g.shift+more, make([]int64, 0, len(g.keys)), make([]uint16, len(g.index))
}

// span is the least and the greatest value that a key may stand for.
func (g *grid) span(key int64) span {
	size := uint64(max(key, -key))
	slack := size & 1 & uint64(min(g.shift, 1))
	low, high := math.Float64frombits((size-slack)<<g.shift), math.Float64frombits((size+slack)<<g.shift)
	if key < 0 {
		low, high = -high, -low
	}
	return span{max(low, g.min), min(high, g.max)}
}
