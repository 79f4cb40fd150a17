// Package doubles turns numbers into the bytes that messages and stored files hold.
package doubles

import (
	"encoding/binary"
	"math"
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
