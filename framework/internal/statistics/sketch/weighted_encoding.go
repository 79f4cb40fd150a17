package sketch

import (
	"encoding/binary"
	"math"
)

// Encode returns the form that docs/formats.md describes. Settled sketches of the same values have the same bytes.
func (w *Weighted) Encode() []byte {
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

// DecodeWeighted undoes Encode.
func DecodeWeighted(data []byte) (*Weighted, error) {
	w, r := NewWeighted(0), &reader{data, true}
	w.count = r.next()
	w.fine.decode(r)
	w.coarse.decode(r)
	if empty := w.count == 0; !r.valid || len(r.data) > 0 || empty != (len(w.fine.keys) == 0) || empty != (len(w.coarse.keys) == 0) {
		return nil, errInvalid
	}
	return w, nil
}

func (t *table) decode(r *reader) {
	shift := r.next()
	t.shift, t.min, t.max = uint(shift), math.Float64frombits(r.next()), math.Float64frombits(r.next())
	rows := r.next()
	r.require(shift <= mostWeightedShift && rows <= uint64(t.most*3/2))
	r.require(rows == 0 && t.min == math.Inf(1) && t.max == math.Inf(-1) || rows > 0 && t.min-t.min == 0 && t.max-t.max == 0)
	var key int64
	for ; rows > 0 && r.valid; rows-- {
		step := r.next()
		key += int64(step>>1) ^ -int64(step&1)
		row, span, filled := t.row(key), t.span(key), false
		for section := range t.masses {
			if head := r.next(); head != 0 {
				m := mass{place: head / 2, digits: [3]uint64{r.next()}}
				if head&1 == 1 {
					m.digits[1], m.digits[2] = r.next(), r.next()
				}
				r.require(m.place > 0 && m.place <= lastPlace && m.digits[0] > 0)
				*t.cell(section, row), filled = m, true
			}
		}
		r.require(filled && row == len(t.keys)-1 && span.low <= span.high)
	}
}

// mostWeightedShift leaves fewer keys than sectionBuckets.
const mostWeightedShift = 54
