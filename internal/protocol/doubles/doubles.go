// Package doubles turns numbers into the bytes that messages and stored files hold.
package doubles

import (
	"encoding/binary"
	"math"
	"slices"
)

// Pack writes doubles in little-endian order.
func Pack(values []float64) []byte {
	bytes := make([]byte, 8*len(values))
	for i, x := range values {
		binary.LittleEndian.PutUint64(bytes[8*i:], math.Float64bits(x))
	}
	return bytes
}

// Unpack reads the whole doubles that Pack wrote.
func Unpack(bytes []byte) []float64 {
	values := make([]float64, len(bytes)/8)
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(bytes[8*i:]))
	}
	return values
}

// Agree reports whether two lists differ at most in their last digits, as sums do that follow the order of a map.
func Agree(a, b []float64) bool {
	size := 0.0
	for _, x := range a {
		if x-x == 0 {
			size += math.Abs(x) / float64(len(a))
		}
	}
	return slices.EqualFunc(a, b, func(x, y float64) bool {
		return x == y || math.IsNaN(x) && math.IsNaN(y) || math.Abs(x-y) <= 1e-10*max(min(math.Abs(x), math.Abs(y)), size)
	})
}
