package sketch

import (
	"encoding/binary"
	"math"
)

// Encode returns the form that contributing/stored-files.md describes. Settled sketches of the same values have the same bytes.
func (w *Weighted) Encode() []byte {
	w.flush()
	return w.coarse.encode(w.fine.encode(binary.AppendUvarint(nil, w.count)))
}

func (t *table) encode(data []byte) []byte {
	put := func(words ...uint64) {
		for _, word := range words {
			data = binary.AppendUvarint(data, word)
		}
	}
	put(uint64(t.shift), math.Float64bits(t.min), math.Float64bits(t.max), uint64(len(t.keys)))
	var last int64
	for row, key := range t.keys {
		data, last = binary.AppendVarint(data, key-last), key
		for _, masses := range t.masses {
			if row >= len(masses) || masses[row].place == 0 {
				put(0)
			} else if m := &masses[row]; m.digits[1]|m.digits[2] == 0 {
				put(2*m.place, m.digits[0])
			} else {
				put(2*m.place+1, m.digits[0], m.digits[1], m.digits[2])
			}
		}
	}
	return data
}

// Merge adds the values of an encoded sketch. If that is invalid, it adds only some.
func (w *Weighted) Merge(data []byte) error {
	count, err := w.read(data, true)
	w.count += count
	return err
}

// CheckWeighted returns the number of values in an encoded sketch, and the error that Merge would give.
func CheckWeighted(data []byte) (count uint64, err error) { return NewWeighted(0).read(data, false) }

func (w *Weighted) read(data []byte, merge bool) (count uint64, err error) {
	r := &reader{data, true}
	count = r.next()
	for _, t := range []*table{&w.fine, &w.coarse} {
		from := grid{shift: uint(r.next()), min: math.Float64frombits(r.next()), max: math.Float64frombits(r.next())}
		rows := r.next()
		r.require(from.shift <= mostWeightedShift && (rows == 0) == (count == 0) && (rows == 0 || from.min-from.min == from.max-from.max))
		if r.valid && rows > 0 {
			t.decode(r, &from, rows, merge)
		}
	}
	if !r.valid || len(r.data) > 0 {
		return 0, errInvalid
	}
	return count, nil
}

// decode reads the rows of a table that has another grid.
func (t *table) decode(r *reader, from *grid, rows uint64, merge bool) {
	if from.shift > t.shift {
		t.rebuild(t.keys, from.shift-t.shift)
	}
	t.reach(from.min)
	t.reach(from.max)
	var key int64
	for ; rows > 0 && r.valid; rows-- {
		step := r.next()
		key += int64(step>>1) ^ -int64(step&1)
		row, span, filled := 0, from.span(key), false
		if merge {
			t.makeRoom(1)
			row = t.row(coarsenKey(key, t.shift-from.shift))
		}
		for section := range t.masses {
			head := r.next()
			if head == 0 {
				continue
			}
			m := mass{place: head / 2, digits: [3]uint64{r.next()}}
			if head&1 == 1 {
				m.digits[1], m.digits[2] = r.next(), r.next()
			}
			r.require(m.place > 0 && m.place <= lastPlace && m.digits[0] > 0)
			filled = true
			if merge {
				t.cell(section, row).add(&m)
			}
		}
		r.require(filled && span.low <= span.high)
	}
}

// mostWeightedShift leaves fewer keys than sectionBuckets.
const mostWeightedShift = 54
