package ir

import "math"

// Range is the integers from Low to High. A bool is 0 or 1.
type Range struct{ Low, High int64 }

// Some ranges.
var (
	Full   = Range{math.MinInt64, math.MaxInt64}
	Int32  = Range{math.MinInt32, math.MaxInt32}
	Counts = Range{0, 1 << 30}
	Empty  = Range{math.MaxInt64, math.MinInt64}
)

// IsEmpty reports whether the range has no integer.
func (r Range) IsEmpty() bool { return r.Low > r.High }

// Within reports whether the other range has all of this one.
func (r Range) Within(other Range) bool {
	return r.IsEmpty() || r.Low >= other.Low && r.High <= other.High
}

// Has reports whether the range has x.
func (r Range) Has(x int64) bool { return r.Low <= x && x <= r.High }

// Union is the least range that has both.
func (r Range) Union(other Range) Range { return Range{min(r.Low, other.Low), max(r.High, other.High)} }

// Meet is what both have.
func (r Range) Meet(other Range) Range {
	if both := (Range{max(r.Low, other.Low), min(r.High, other.High)}); !both.IsEmpty() {
		return both
	}
	return Empty
}
