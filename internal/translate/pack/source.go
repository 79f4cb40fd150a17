package pack

import (
	"reflect"
	"slices"
)

// source is the values that fields are read from.
type source struct {
	roots []any
	// extended leads to the slices that the kernel may cut past their lengths. Those are packed up to their capacities.
	extended []Field

	types    []string
	stranger *bool // an interface has held none of those
}

// follow visits the values at the end of a field's path, each with the number of elements that are packed for it.
func (s source) follow(f Field, visit func(v reflect.Value, held int)) {
	extends := make([]bool, len(f.Path)+1)
	for i := range extends {
		extends[i] = slices.ContainsFunc(s.extended, func(e Field) bool { return e.Root == f.Root && slices.Equal(e.Path, f.Path[:i]) })
	}
	var step func(v reflect.Value, i int)
	step = func(v reflect.Value, i int) {
		held := length(v)
		if extends[i] {
			held = v.Cap()
		}
		switch {
		case i == len(f.Path):
			visit(v, held)
		case f.Path[i] < Elements:
			step(s.as(v, f.Path[i]), i+1)
		case f.Path[i] != Elements:
			step(v.Field(f.Path[i]), i+1)
		case v.Kind() != reflect.Pointer:
			if extends[i] {
				v = v.Slice(0, held)
			}
			for k := range held {
				step(v.Index(k), i+1)
			}
		case !v.IsNil():
			step(v.Elem(), i+1)
		}
	}
	step(reflect.ValueOf(s.roots[f.Root]).Elem(), 0)
}

// as takes a step that As has made.
func (s source) as(v reflect.Value, step int) reflect.Value {
	none := reflect.ValueOf((*struct{})(nil))
	if v.IsNil() {
		return none
	}
	held := reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem().Elem() // an unexported field could not be copied
	star, t := "", held.Type()
	if t.Kind() == reflect.Pointer && t.Name() == "" {
		star, t = "*", t.Elem()
	}
	i := slices.Index(s.types, star+t.PkgPath()+"."+t.Name())
	*s.stranger = *s.stranger || i < 0
	if As(i) != step {
		return none
	}
	pointer := reflect.New(held.Type())
	pointer.Elem().Set(held)
	return pointer
}

// isWorthExtending is false for the rows of a large matrix, each of which has all the later ones as its spare capacity.
func (s source) isWorthExtending(f Field) bool {
	lengths, capacities, longest := 0, 0, 0
	s.follow(f, func(v reflect.Value, _ int) {
		lengths, capacities, longest = lengths+v.Len(), capacities+v.Cap(), max(longest, v.Cap())
	})
	return capacities <= 2*max(lengths, longest)+1<<16
}

func length(v reflect.Value) int {
	switch v.Kind() {
	case reflect.Array, reflect.Slice:
		return v.Len()
	case reflect.Pointer:
		return int(integer(reflect.ValueOf(!v.IsNil())))
	}
	return 0
}
