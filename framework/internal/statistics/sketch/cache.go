package sketch

import "math"

// countBits is the room for a count in a cell of the cache.
const countBits = 16

// A cache counts values without searching for their rows. Each cell has the bits of a
// value, coarsened with their sign, above a count that its row still lacks. Only keys
// that have a row get a cell.
type cache [Buckets]uint64

// vacant has the tag of a NaN, or one that is too long for any value.
const vacant = math.MaxUint64 >> countBits << countBits

// cell gives neighbouring buckets, whose keys are odd, neighbouring cells. Negative values lie half the cache away.
func (c *cache) cell(word, tag uint64) *uint64 { return &c[(tag>>1+word>>63*(Buckets/2))%Buckets] }

// Hasten lets an unpaired sketch take 256 KiB more, to count a long run of values about twice as fast.
func (s *Sketch) Hasten() { s.hasty = s.sections == 1 }

// addCached counts values up to the first that needs more than its cell, and returns how many those are.
func (s *Sketch) addCached(values []float64) int {
	c, shift, least, greatest := s.cache, s.shift&63, s.min, s.max
	dropped := uint64(1)<<shift - 1
	for i, x := range values {
		word := math.Float64bits(x)
		tag := (word | (word&dropped + dropped)) >> shift // as in coarsen
		cell := c.cell(word, tag)
		if *cell-tag<<countBits >= 1<<countBits-1 || x < least || x > greatest { // another tag, a full count or a new end
			return i
		}
		*cell++
	}
	return len(values)
}

// admit gives a cell to a value that has just been counted in its row.
func (s *Sketch) admit(word uint64) {
	if s.cache == nil {
		s.cache = new(cache)
		for i := range s.cache {
			s.cache[i] = vacant
		}
	}
	tag := coarsen(word, s.shift)
	cell := s.cache.cell(word, tag)
	s.vacate(cell)
	*cell = tag << countBits
}

// vacate moves a cell's count to its row.
func (s *Sketch) vacate(cell *uint64) {
	if count := *cell % (1 << countBits); count > 0 {
		s.addRow(keyOf(*cell>>countBits<<s.shift, s.shift), []uint64{count})
	}
	*cell = vacant
}

// flush brings the rows up to date.
func (s *Sketch) flush() {
	for i := 0; s.cache != nil && i < len(s.cache); i++ {
		s.vacate(&s.cache[i])
	}
}
