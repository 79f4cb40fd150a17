package backend

import (
	"math"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// WithSource is the work with another text for its kernel. It is only for a device, since it has no plugin to call.
func (w Work) WithSource(source string) Work {
	w.Model = &plugin.Session{Declaration: proto.CloneOf(w.Model.Declaration), Parameters: w.Model.Parameters}
	w.Model.Kernel.Source = source
	return w
}

// Arrays lists the names of the arrays that kernels get.
func (p *Plans) Arrays() (names []string) {
	for _, v := range p.variants {
		for _, f := range v.fields {
			if (f.kind == wire.Datum_ARRAY || f.kind == integerArray) && !slices.Contains(names, f.name) {
				names = append(names, f.name)
			}
		}
	}
	return names
}

// Fence moves an array between two runs of one number. A kernel that reads past
// either end then gets that number, and not the data that lay beside the array.
func (p *Plans) Fence(name string, fill float64) {
	whole := int32(0)
	if !math.IsNaN(fill) {
		whole = int32(fill)
	}
	for _, config := range p.configs {
		for place, f := range p.variants[config.variant].places() {
			var start uint32
			switch at := int(config.record) + place; {
			case f.name == name && f.kind == wire.Datum_ARRAY:
				p.reals, p.words[at] = fenced(p.reals, p.words[at], p.words[at+1], fill)
			case f.name == name && f.kind == integerArray:
				p.words, start = fenced(p.words, p.words[at], p.words[at+1], uint32(whole))
				p.words[at] = start
			}
		}
	}
}

// fenced appends a copy of a part of the data between fences, and says where that starts.
func fenced[T float64 | uint32](data []T, start, length uint32, fill T) ([]T, uint32) {
	fence := slices.Repeat([]T{fill}, min(1024+int(length), 1<<20))
	return slices.Concat(data, fence, data[start:][:length], fence), uint32(len(data) + len(fence))
}
