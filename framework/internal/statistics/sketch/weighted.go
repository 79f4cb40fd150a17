package sketch

import "math"

const (
	// WeightedSections is how many independent parts of a sample a Weighted keeps apart.
	WeightedSections = 32

	// WeightedBytes is about the memory that a Weighted of many values takes.
	WeightedBytes = Buckets*44 + sectionBuckets*WeightedSections*32

	sectionBuckets = 1 << 11
)

// Weighted is a sketch of values that have weights, and that may depend on each other within a section.
// Fine buckets of all values give estimates, and coarser ones of each section give their errors.
// It is not safe for concurrent use, not even for reading.
type Weighted struct {
	count        uint64
	fine, coarse table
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

// Count is the number of values.
func (w *Weighted) Count() uint64 { return w.count }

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
	m := massOf(weight)
	w.fine.add(0, x, &m)
	w.coarse.add(section, x, &m)
	w.count++
}

// Merge adds the values of another sketch.
func (w *Weighted) Merge(other *Weighted) {
	w.fine.merge(&other.fine)
	w.coarse.merge(&other.coarse)
	w.count += other.count
}

// Settle gives the sketch the form that depends only on its values.
func (w *Weighted) Settle() {
	w.fine.settle()
	w.coarse.settle()
}

// table has the weight of each bucket in each section.
type table struct {
	grid
	most   int      // buckets, once it has settled
	masses [][]mass // by section, then by row as far as the section has any
}

func (t *table) add(section int, x float64, m *mass) {
	t.makeRoom()
	t.reach(x)
	t.cell(section, t.row(keyOf(math.Float64bits(x), t.shift))).add(m)
}

func (t *table) makeRoom() {
	if len(t.keys) >= t.most*3/2 {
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
	if lacking := row + 1 - len(t.masses[section]); lacking > 0 {
		t.masses[section] = append(t.masses[section], make([]mass, lacking)...)
	}
	return &t.masses[section][row]
}

// addRow takes in a row of a table that has dropped no more bits.
func (t *table) addRow(from *table, row int) {
	own := t.row(coarsenKey(from.keys[row], t.shift-from.shift))
	for section, masses := range from.masses {
		if row < len(masses) && masses[row].place != 0 {
			t.cell(section, own).add(&masses[row])
		}
	}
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
		t.addRow(&old, int(*old.slot(key))-1)
	}
}

func (t *table) merge(other *table) {
	if other.shift > t.shift {
		t.rebuild(t.keys, other.shift-t.shift)
	}
	t.min, t.max = min(t.min, other.min), max(t.max, other.max)
	for row := range other.keys {
		t.makeRoom()
		t.addRow(other, row)
	}
}
