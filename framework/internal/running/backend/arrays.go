package backend

import (
	"fmt"

	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Arrays are the vectors and matrices that the experiment sets. A request holds them once, for all its configurations.
func (w Work) Arrays() (all []*wire.Array) {
	for i := range w.Model.Parameters {
		if w.Sweep.SetsArray(i) {
			a := wire.NewArray(w.Sweep.Array(i))
			a.Parameter, a.Digest = uint32(i), w.Sweep.ArrayDigest(i)
			all = append(all, a)
		}
	}
	return all
}

// addArray stores a parameter's vector or matrix, once for all the configurations that set the same elements.
func (p *Plans) addArray(w Work, parameter int, elements []param.Element) packedTable {
	key := fmt.Append(nil, parameter)
	for _, e := range elements {
		if e.Parameter == parameter {
			key = fmt.Append(key, e)
		}
	}
	packed, known := p.arrays[string(key)]
	if known {
		return packed
	}
	a, _ := w.Sweep.Array(parameter).With(parameter, elements)
	packed = packedTable{reals: uint32(len(p.reals)), words: uint32(len(p.words)), length: uint32(len(a.Numbers))}
	if w.Model.Parameters[parameter].Type == param.IntegerVector {
		for _, x := range a.Numbers {
			p.words = append(p.words, uint32(int32(x)))
		}
	} else {
		p.reals = append(p.reals, a.Numbers...)
	}
	p.arrays[string(key)] = packed
	return packed
}
