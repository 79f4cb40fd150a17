// Package sketch keeps the distribution of an output in bounded memory, for
// quantiles and shortfalls.
//
// A sketch counts values in buckets of equal relative width, as DDSketch does
// (Masson, Rim and Lee, 2019), and halves their number when there are too many,
// as UDDSketch does (Epicoco and others, 2020). It starts with a bucket for each
// double. What it settles to depends only on the values, not on their order, so
// its bits survive any split of the work.
package sketch

import "math"

const (
	// Buckets is the most that a settled sketch has. With no more distinct values than this, it is exact.
	Buckets = 1 << 15

	// Sections is how many parts a paired sketch counts apart: replication i belongs to part i mod Sections.
	Sections = 16

	mostRows = Buckets * 3 / 2 // between two settlings; it must fit the index's elements
)

// Sketch is not safe for concurrent use, not even for reading.
type Sketch struct {
	grid
	sections int

	counts  []uint16                  // by row and section, small to stay in the cache
	carries map[int]*[Sections]uint64 // by row, what overflowed the counts

	hasty bool
	cache *cache // nil until a hasty sketch has dropped enough bits
}

// New returns an empty sketch. A paired one can also leave out each section in turn.
func New(paired bool) *Sketch {
	s := &Sketch{grid: newGrid(), sections: 1, carries: map[int]*[Sections]uint64{}}
	if paired {
		s.sections = Sections
	}
	return s
}

// Bytes is about the most memory that a sketch of n values takes.
func Bytes(n uint64, paired bool) float64 {
	return 300 + float64(min(n, mostRows))*1.25*float64(16+2*New(paired).sections)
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
		s.reach(x)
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

// row finds a key's row, or makes it.
func (s *Sketch) row(key int64) int {
	slot := s.slot(key)
	if *slot != 0 {
		return int(*slot) - 1
	}
	s.counts = append(s.counts, make([]uint16, s.sections)...)
	return s.insert(key, slot)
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
	s.flush()
	if s.settled {
		return
	}
	s.rebuild(s.sorted(Buckets))
	s.settled = true
}

// rebuild puts the rows in the order of these keys, with more bits dropped.
func (s *Sketch) rebuild(keys []int64, more uint) {
	old := *s
	s.empty(more)
	s.carries, s.counts = map[int]*[Sections]uint64{}, make([]uint16, 0, len(old.counts))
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
