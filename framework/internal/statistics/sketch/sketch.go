// Package sketch keeps the distribution of an output in bounded memory, for
// quantiles and shortfalls.
//
// A sketch counts values in buckets of equal relative width, as DDSketch does
// (Masson, Rim and Lee, 2019), and halves their number when there are too many,
// as UDDSketch does (Epicoco and others, 2020). It starts with a bucket for each
// double. What it settles to depends only on the values, not on their order, so
// its bits survive any split of the work.
package sketch

import (
	"math"
	"math/bits"
	"slices"
)

const (
	// Buckets is the most that a settled sketch has. With no more distinct values than this, it is exact.
	Buckets = 1 << 15

	// Sections is how many parts a paired sketch counts apart: replication i belongs to part i mod Sections.
	Sections = 16

	mostRows = Buckets * 3 / 2 // between two settlings; it must fit the index's elements
)

// Sketch is not safe for concurrent use, not even for reading.
type Sketch struct {
	sections int
	shift    uint // how many low bits of a value its key drops
	min, max float64

	keys    []int64                   // by row
	counts  []uint16                  // by row and section, small to stay in the cache
	carries map[int]*[Sections]uint64 // by row, what overflowed the counts
	index   []uint16                  // a hash table of rows, counted from 1
	settled bool                      // the keys rise, and are at most Buckets

	hasty bool
	cache *cache // nil until a hasty sketch has dropped enough bits
}

// New returns an empty sketch. A paired one can also leave out each section in turn.
func New(paired bool) *Sketch {
	s := &Sketch{sections: 1, min: math.Inf(1), max: math.Inf(-1), carries: map[int]*[Sections]uint64{}, index: make([]uint16, 16)}
	if paired {
		s.sections = Sections
	}
	return s
}

// Bytes is about the most memory that a sketch of n values takes.
func Bytes(n uint64, paired bool) float64 {
	return 300 + float64(min(n, mostRows))*1.25*float64(16+2*New(paired).sections)
}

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

// Add counts finite values, of which the first is that of a multiple of Sections replications.
func (s *Sketch) Add(values []float64) {
	for i := 0; i < len(values); i++ {
		if s.cache != nil {
			if i += s.addCached(values[i:]); i == len(values) {
				return
			}
		}
		if len(s.keys) >= mostRows {
			s.settle()
		}
		x := values[i]
		if x < s.min {
			s.min = x + 0 // which is never -0
		}
		if x > s.max {
			s.max = x + 0
		}
		row, section := s.row(keyOf(math.Float64bits(x), s.shift)), i&(s.sections-1)
		count := &s.counts[row*s.sections+section]
		if *count++; *count == 0 {
			s.carry(row, section, 1<<16)
		}
		if s.hasty && s.shift >= countBits {
			s.admit(math.Float64bits(x))
		}
	}
}

func (s *Sketch) carry(row, section int, count uint64) {
	if s.carries[row] == nil {
		s.carries[row] = new([Sections]uint64)
	}
	s.carries[row][section] += count
}

// slot is where the index has a key, or would have it.
func (s *Sketch) slot(key int64) *uint16 {
	mask := uint64(len(s.index) - 1)
	at, _ := bits.Mul64(uint64(key)*0x9e3779b97f4a7c15, mask+1)
	for s.index[at] != 0 && s.keys[s.index[at]-1] != key {
		at = (at + 1) & mask
	}
	return &s.index[at]
}

// row finds a key's row, or makes it.
func (s *Sketch) row(key int64) int {
	slot := s.slot(key)
	if *slot != 0 {
		return int(*slot) - 1
	}
	s.keys, s.counts, s.settled = append(s.keys, key), append(s.counts, make([]uint16, s.sections)...), false
	if *slot = uint16(len(s.keys)); 2*len(s.keys) > len(s.index) {
		s.index = make([]uint16, min(4*len(s.index), 1<<17))
		for row, key := range s.keys {
			*s.slot(key) = uint16(row + 1)
		}
	}
	return len(s.keys) - 1
}

// read gives a row's counts by section.
func (s *Sketch) read(row int, counts *[Sections]uint64) []uint64 {
	if *counts = [Sections]uint64{}; s.carries[row] != nil {
		*counts = *s.carries[row]
	}
	for section, count := range s.counts[row*s.sections:][:s.sections] {
		counts[section] += uint64(count)
	}
	return counts[:s.sections]
}

func (s *Sketch) addRow(key int64, counts []uint64) {
	row := s.row(key)
	for section, count := range counts {
		cell := &s.counts[row*s.sections+section]
		sum := uint64(*cell) + count
		if *cell = uint16(sum); sum>>16 != 0 {
			s.carry(row, section, sum&^0xffff)
		}
	}
}

// settle sorts the rows, and drops as few more bits as leave at most Buckets.
func (s *Sketch) settle() {
	if s.flush(); s.settled {
		return
	}
	keys := slices.Clone(s.keys)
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
	more := uint(0)
	for _, step := range []uint{8, 1} {
		for distinct(more+step-1) > Buckets {
			more += step
		}
	}
	s.rebuild(keys, more)
	s.settled = true
}

// rebuild puts the rows in the order of these keys, with more bits dropped.
func (s *Sketch) rebuild(keys []int64, more uint) {
	old := *s
	s.shift, s.carries, s.index = s.shift+more, map[int]*[Sections]uint64{}, make([]uint16, len(old.index))
	s.keys, s.counts = make([]int64, 0, len(keys)), make([]uint16, 0, len(old.counts))
	var counts [Sections]uint64
	for _, key := range keys {
		s.addRow(coarsenKey(key, more), old.read(int(*old.slot(key))-1, &counts))
	}
}

// Merge adds the values of another sketch with as many sections.
func (s *Sketch) Merge(other *Sketch) {
	s.flush()
	other.flush()
	if other.shift > s.shift {
		s.rebuild(s.keys, other.shift-s.shift)
	}
	s.min, s.max = min(s.min, other.min), max(s.max, other.max)
	var counts [Sections]uint64
	for row, key := range other.keys {
		if len(s.keys) >= mostRows {
			s.settle()
		}
		s.addRow(coarsenKey(key, s.shift-other.shift), other.read(row, &counts))
	}
}

// span is the least and the greatest value that a key may stand for.
func (s *Sketch) span(key int64) span {
	size := uint64(max(key, -key))
	slack := size & 1 & uint64(min(s.shift, 1))
	low, high := math.Float64frombits((size-slack)<<s.shift), math.Float64frombits((size+slack)<<s.shift)
	if key < 0 {
		low, high = -high, -low
	}
	return span{max(low, s.min), min(high, s.max)}
}
