package pack

import "slices"

// These read packed data as a kernel does, for the Go that package emitgo prints.

// Ints returns the integers of a field that has a table, each of which is in one word or two.
func (d Data) Ints(name string, wide bool) (all []int64) {
	_, packed := d.Tables[name].DeviceData()
	for ; len(packed) > 0; packed = packed[1:] {
		x := int64(int32(packed[0]))
		if wide {
			x, packed = int64(packed[0])|int64(packed[1])<<32, packed[1:]
		}
		all = append(all, x)
	}
	return all
}

// Bools returns the elements of a field.
func (d Data) Bools(name string) (all []bool) {
	for _, x := range d.Ints(name, false) {
		all = append(all, x != 0)
	}
	return all
}

// Guide is the cdf of a prepared law, without its last value.
type Guide struct {
	first int64
	cdf   []float64
}

// Guide reads the table of a law, which is laid out as guide.cl says.
func (d Data) Guide(name string) Guide {
	reals, head := d.Tables[name].DeviceData()
	if len(head) < 4 { // the law was never made
		return Guide{}
	}
	return Guide{int64(int32(head[3])), reals[:head[2]-1]}
}

// Find returns the first outcome whose cdf is at least u.
func (g Guide) Find(u float64) int64 {
	index, _ := slices.BinarySearch(g.cdf, u)
	return g.first + int64(index)
}
