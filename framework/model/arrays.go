package model

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"unsafe"

	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// arrayValue is a param.Array in the form that a model's field takes.
type arrayValue struct {
	reals   []float64
	ints    []int // in place of reals
	columns int
	texts   []string // never changed
}

func newArrayValue(p *param.Parameter, a param.Array) arrayValue {
	if p.Type != param.IntegerVector {
		return arrayValue{reals: a.Numbers, columns: a.Columns, texts: a.Texts}
	}
	v := arrayValue{ints: make([]int, len(a.Numbers))}
	for i, x := range a.Numbers {
		v.ints[i] = int(x)
	}
	return v
}

func (v arrayValue) len() int { return len(v.reals) + len(v.ints) }

func (v arrayValue) isLarge() bool { return v.len() > wire.LargeArray }

func (v arrayValue) rows() [][]float64 {
	return slices.Collect(slices.Chunk(v.reals, max(v.columns, 1)))
}

func (v arrayValue) clone() arrayValue {
	return arrayValue{slices.Clone(v.reals), slices.Clone(v.ints), v.columns, v.texts}
}

func (v arrayValue) equal(other arrayValue) bool {
	return sameBits(v.reals, other.reals) && sameBits(v.ints, other.ints)
}

func memory[T float64 | int | uint32](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(values[0])))
}

func sameBits[T float64 | int | uint32](a, b []T) bool { return bytes.Equal(memory(a), memory(b)) }

// store fills a field. The slices have no spare room, so that append copies them.
func (v arrayValue) store(field reflect.Value, p *param.Parameter) {
	if p.Size > 0 {
		v.storeFixed(field, p.Width)
		return
	}
	switch p.Type {
	case param.Table:
		v.storeTable(field, p.Columns)
	case param.Text:
		field.SetString(v.texts[0])
	case param.Vector:
		field.Set(reflect.ValueOf(slices.Clip(v.reals)))
	case param.IntegerVector:
		field.Set(reflect.ValueOf(slices.Clip(v.ints)))
	case param.Matrix:
		field.Set(reflect.ValueOf(v.rows()))
	}
}

// isIn reports whether a field still refers to the numbers that store gave it.
func (v arrayValue) isIn(field reflect.Value, p *param.Parameter) bool {
	if p.Size > 0 || p.Type == param.Table { // it has a copy
		return false
	}
	stored := reflect.New(field.Type()).Elem()
	v.store(stored, p)
	same := func(a, b reflect.Value) bool { return a.Len() == b.Len() && a.UnsafePointer() == b.UnsafePointer() }
	if p.Type != param.Matrix || field.Len() != stored.Len() {
		return same(field, stored)
	}
	for row := range field.Len() {
		if !same(field.Index(row), stored.Index(row)) {
			return false
		}
	}
	return true
}

// arrays has a value at the index of each parameter that is a vector or a matrix.
type arrays []arrayValue

func (all arrays) clone() arrays {
	copies := make(arrays, len(all))
	for i, v := range all {
		copies[i] = v.clone()
	}
	return copies
}

// with sets a configuration's own elements, in copies.
func (all arrays) with(elements []*wire.Element) arrays {
	edited, copied := slices.Clone(all), map[uint32]bool{}
	for _, e := range elements {
		v := &edited[e.Parameter]
		if !copied[e.Parameter] {
			*v, copied[e.Parameter] = v.clone(), true
		}
		if v.ints != nil {
			v.ints[e.Index] = int(e.Value)
		} else {
			v.reals[e.Index] = e.Value
		}
	}
	return edited
}

// arrayKey is how the server remembers what the host has sent.
type arrayKey struct {
	parameter uint32
	digest    string
}

// arraysOf lays a request's arrays over the defaults. It is false if the request
// leaves out numbers that the server does not have.
func (s *server) arraysOf(given []*wire.Array) (arrays, bool) {
	const mostNumbers = 32 * param.MaxNumbers
	all := slices.Clone(s.defaults)
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, a := range given {
		key := arrayKey{a.Parameter, a.Digest}
		v, known := s.kept[key]
		if !known && a.LeftOut {
			return nil, false
		} else if !known {
			v = newArrayValue(s.parameters[a.Parameter], a.Parse())
			s.keptNumbers += v.len() + 64
			if s.kept == nil || s.keptNumbers > mostNumbers {
				s.kept, s.keptNumbers = map[arrayKey]arrayValue{}, v.len()
			}
			s.kept[key] = v
		}
		all[a.Parameter] = v
	}
	return all, true
}

// lengthGuard is for a kernel with no Go code to check its parameters. One that
// never asks for an array's size would read past the end of a smaller one.
func lengthGuard(parameters param.List, kernel *wire.Kernel) func(arrays) error {
	var least, columns = map[int]int{}, map[int]int{}
	for i, p := range parameters {
		if !p.IsArray() || kernel.Calls(p.Name+"_rows") || kernel.Calls(p.Name+"_columns") {
			continue
		}
		columns[i] = p.Array.Columns
		if !kernel.Calls(p.Name + "_length") {
			least[i] = len(p.Array.Numbers)
		}
	}
	return func(given arrays) error {
		for i, v := range given {
			if name := parameters[i].Name; columns[i] > 0 && v.columns != columns[i] {
				return fmt.Errorf("%s has %d columns, but the kernel never reads %[1]s_columns; give %[3]d, as in its default", name, v.columns, columns[i])
			} else if v.len() < least[i] {
				return fmt.Errorf("%s has %d numbers, but the kernel never reads %[1]s_length; give %[3]d, as in its default", name, v.len(), least[i])
			}
		}
		return nil
	}
}
