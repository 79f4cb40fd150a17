package sketch

import (
	"encoding/binary"
	"errors"
	"math"
)

// mostShift leaves a key only its sign and exponent, of which there are fewer than Buckets.
const mostShift = 52

// Encode returns the stored form, which contributing/stored-files.md describes. Sketches of the same values have the same bytes.
func (s *Sketch) Encode() []byte {
	s.settle()
	var data []byte
	for _, word := range []uint64{uint64(s.sections), uint64(s.shift), math.Float64bits(s.min), math.Float64bits(s.max)} {
		data = binary.AppendUvarint(data, word)
	}
	var last int64
	var counts [Sections]uint64
	for row, key := range s.keys {
		data, last = binary.AppendUvarint(data, uint64(key-last)), key
		present, found := uint64(0), s.read(row, &counts)
		for section, count := range found {
			present |= min(count, 1) << section
		}
		if s.sections > 1 {
			data = binary.AppendUvarint(data, present)
		}
		for _, count := range found {
			if count > 0 {
				data = binary.AppendUvarint(data, count)
			}
		}
	}
	return data
}

// Decode reads a sketch that must hold n values, from a multiple of Sections replications on.
func Decode(data []byte, paired bool, n uint64) (*Sketch, error) {
	r := &reader{data, true}
	s := New(paired)
	sections, shift := r.next(), r.next()
	s.shift, s.min, s.max = uint(shift), math.Float64frombits(r.next()), math.Float64frombits(r.next())
	r.require(sections == uint64(s.sections) && shift <= mostShift)
	var key int64
	var totals [Sections]uint64
	for r.valid && len(r.data) > 0 {
		key += int64(r.next())
		present := uint64(1)
		if paired {
			present = r.next()
		}
		var counts [Sections]uint64
		sum := uint64(0)
		for section := range s.sections {
			if present>>section&1 == 1 {
				counts[section] = r.next()
			}
			sum, totals[section] = sum+counts[section], totals[section]+counts[section]
			r.require(counts[section] <= n && totals[section] <= n)
		}
		rows, span := len(s.keys), s.span(key)
		r.require(sum > 0 && rows < Buckets && (rows == 0 || key > s.keys[rows-1]) && span.low <= span.high)
		s.addRow(key, counts[:s.sections])
	}
	for section := range uint64(s.sections) {
		r.require(totals[section] == (n+sections-1-section)/sections)
	}
	if !r.valid || n > 0 && (math.IsInf(s.min, 0) || math.IsInf(s.max, 0)) {
		return nil, errInvalid
	}
	s.settled = true
	return s, nil
}

var errInvalid = errors.New("a sketch of quantiles is invalid")

// reader takes numbers from stored bytes, and remembers whether all was well.
type reader struct {
	data  []byte
	valid bool
}

func (r *reader) require(holds bool) { r.valid = r.valid && holds }

func (r *reader) next() uint64 {
	if len(r.data) > 0 && r.data[0] < 0x80 {
		word := r.data[0]
		r.data = r.data[1:]
		return uint64(word)
	}
	word, size := binary.Uvarint(r.data)
	r.data = r.data[max(size, 0):]
	r.require(size > 0)
	return word
}
