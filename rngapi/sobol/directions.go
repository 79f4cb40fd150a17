package sobol

import (
	_ "embed"
	"math/bits"
)

// packedTable is Joe and Kuo's table new-joe-kuo-6.21201; LICENSE has its terms.
// For each dimension after the first it has these fields, high bit first:
//
//   - the degree d of a primitive polynomial, in 5 bits
//   - the polynomial's inner coefficients, in d-1 bits
//   - for k from 0 to d-1, initial number k without its last bit, which is 1, in k bits
//
// A process that makes no point set never reads it.
//
//go:embed directions.bin
var packedTable string

// directions are the columns of one dimension's generating matrix. The first
// binary digit of a coordinate is in the lowest bit, as the scramble needs it.
type directions [32]uint32

// decodeDirections returns those of the first dimensions.
func decodeDirections(dimensions int) []directions {
	all := make([]directions, dimensions)
	for k := range all[0] {
		all[0][k] = 1 << k
	}
	var table tableReader
	for d := 1; d < dimensions; d++ {
		v, degree := &all[d], int(table.read(5))
		inner := table.read(degree - 1)
		for k := range degree {
			v[k] = bits.Reverse32((table.read(k)<<1 | 1) << (31 - k))
		}
		// Sobol's recurrence gives the rest.
		for k := degree; k < len(v); k++ {
			v[k] = v[k-degree] ^ v[k-degree]<<degree
			for back := 1; back < degree; back++ {
				v[k] ^= (inner >> (degree - 1 - back) & 1) * v[k-back]
			}
		}
	}
	return all
}

// A tableReader is a place in packedTable, counted in bits.
type tableReader int

func (r *tableReader) read(width int) (field uint32) {
	for range width {
		field = field<<1 | uint32(packedTable[*r/8]>>(7-*r%8)&1)
		*r++
	}
	return field
}
