package sketch

import "math"

const (
	// WeightedSections is how many independent parts of a sample a Weighted keeps apart.
	WeightedSections = 32

	// WeightedBytes is about the most memory that a Weighted takes.
	WeightedBytes = (Buckets*44 + sectionBuckets*WeightedSections*32) * 3 / 2

	sectionBuckets = 1 << 11
	mostWaiting    = 256
)

// Weighted is a sketch of values that have weights, and that may depend on each other within a section.
// Fine buckets of all values give estimates, and coarser ones of each section give their errors.
// It is not safe for concurrent use, not even for reading.
type Weighted struct {
	count        uint64
	fine, coarse table
	waiting      []entry // are added together, so that their waits for memory overlap
}

type entry struct {
	section   int
	x, weight float64
}

// Grain says how many bits a Weighted has dropped. That of some values is a head start for a sketch that will be merged with them.
type Grain uint32

// NewWeighted returns an empty sketch. The grain 0 suits any values.
func NewWeighted(g Grain) *Weighted {
	w := &Weighted{fine: table{newGrid(), Buckets, make([][]mass, 1)}, coarse: table{newGrid(), sectionBuckets, make([][]mass, WeightedSections)}}
	w.fine.shift, w.coarse.shift = uint(g&0xff), uint(g>>8)
	return w
}

// Grain is that of the sketch so far.
func (w *Weighted) Grain() Grain { return Grain(w.fine.shift | w.coarse.shift<<8) }

// SectionOf is the section of a replication, if runs of 2^runBits are dealt in turn to some independent parts.
// With fewer than two parts, every replication is independent.
func SectionOf(replication, parts uint64, runBits int) int {
	if parts > 1 {
		replication = replication >> runBits % parts
	}
	return int(replication % WeightedSections)
}

// Add takes in a finite value, with a finite weight above 0.
func (w *Weighted) Add(section int, x, weight float64) {
	w.waiting = append(w.waiting, entry{section, x, weight})
	if len(w.waiting) == mostWaiting {
		w.flush()
	}
}

func (w *Weighted) flush() {
	var masses [mostWaiting]mass
	for i, e := range w.waiting {
		masses[i] = massOf(e.weight)
	}
	w.fine.add(w.waiting, &masses)
	w.coarse.add(w.waiting, &masses)
	w.count, w.waiting = w.count+uint64(len(w.waiting)), w.waiting[:0]
}

// Settle gives the sketch the form that depends only on its values.
func (w *Weighted) Settle() {
	w.flush()
	w.fine.settle()
	w.coarse.settle()
}

// table has the weight of each bucket in each section.
type table struct {
	grid
	most   int      // buckets, once it has settled
	masses [][]mass // by section, then by row as far as the section has any
}

func (t *table) add(entries []entry, masses *[mostWaiting]mass) {
	t.makeRoom(len(entries))
	var rows [mostWaiting]int
	for i, e := range entries {
		t.reach(e.x)
		rows[i] = t.row(keyOf(math.Float64bits(e.x), t.shift))
	}
	lastSection := len(t.masses) - 1 // their number is a power of two
	for i, e := range entries {
		t.cell(e.section&lastSection, rows[i]).add(&masses[i])
	}
}

// mostRows is how many there may be between two settlings.
func (t *table) mostRows() int { return t.most * 3 / 2 }

func (t *table) makeRoom(rows int) {
	if len(t.keys)+rows > t.mostRows() {
		t.settle()
	}
}

func (t *table) row(key int64) int {
	slot := t.slot(key)
	if *slot != 0 {
		return int(*slot) - 1
	}
	return t.insert(key, slot)
}

func (t *table) cell(section, row int) *mass {
	if row >= len(t.masses[section]) {
		longer := make([]mass, min(row+16+row/4, t.mostRows()))
		copy(longer, t.masses[section])
		t.masses[section] = longer
	}
	return &t.masses[section][row]
}

func (t *table) settle() {
	if !t.settled {
		t.rebuild(t.sorted(t.most))
		t.settled = true
	}
}

// rebuild puts the rows in the order of these keys, with more bits dropped.
func (t *table) rebuild(keys []int64, more uint) {
	old := *t
	t.empty(more)
	t.masses = make([][]mass, len(old.masses))
	for _, key := range keys {
		t.row(coarsenKey(key, more))
	}
	for section, masses := range old.masses {
		if masses != nil {
			t.masses[section] = make([]mass, len(t.keys))
		}
	}
	for row, key := range old.keys {
		own := t.row(coarsenKey(key, more))
		for section, masses := range old.masses {
			if row < len(masses) {
				t.masses[section][own].add(&masses[row])
			}
		}
	}
}
