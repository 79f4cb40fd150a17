package model

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/tirage-sim/tirage/internal/input/lazy"
)

// variables are addressable values, by their names.
type variables map[string]reflect.Value

// fieldsOf names the fields of a model's parameters as its Replicate does.
func fieldsOf(params reflect.Value) variables {
	all := variables{}
	for field, v := range params.Fields() {
		all["p."+field.Name] = v
	}
	return all
}

// fingerprint stands for the values of some variables, and of all that they refer to.
type fingerprint struct {
	marks map[string]mark
	traits
}

// mark stands for one variable. Its sum is the same for equal values in any process.
type mark struct {
	sum      uint64
	bytes    int
	hasMap   bool
	closures []unsafe.Pointer // what they hold cannot be read; kept here, no other can get their addresses
}

// traits are what was met on the way.
type traits struct {
	opaque bool // something that may hold more than can be read
	locks  bool // a means of taking turns, so the values may be changing while replications run
	bytes  int
}

func (all variables) fingerprint() fingerprint {
	f := fingerprint{marks: map[string]mark{}}
	for name, v := range all {
		h := hasher{traits: &f.traits, seen: map[visit]int{}}
		before := f.bytes
		h.value(v)
		sum := h.sum()
		f.marks[name] = mark{sum, f.bytes - before, h.hasMap, h.closures}
	}
	return f
}

// changedSince lists the variables that differ, in order.
func (f fingerprint) changedSince(old fingerprint) (names []string) {
	for name, m := range f.marks {
		if was := old.marks[name]; m.sum != was.sum || !slices.Equal(m.closures, was.closures) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// digest is of all the marks.
func (f fingerprint) digest() uint64 {
	h := hasher{traits: new(traits)}
	for _, name := range slices.Sorted(maps.Keys(f.marks)) {
		h.number(f.marks[name].sum)
	}
	return h.sum()
}

// hasher has two checksums, since processors compute these faster than any hash of 64 bits.
type hasher struct {
	*traits
	first, second uint32
	small         []byte // not yet summed
	seen          map[visit]int
	closures      []unsafe.Pointer
	hasMap        bool
}

type visit struct {
	at     unsafe.Pointer
	typ    reflect.Type
	length int
}

func (h *hasher) sum() uint64 {
	h.write(nil)
	return uint64(h.first)<<32 | uint64(h.second)
}

func (h *hasher) write(bytes []byte) {
	for _, part := range [][]byte{h.small, bytes} {
		h.first, h.second = crc32.Update(h.first, crc32.IEEETable, part), crc32.Update(h.second, crc32.MakeTable(crc32.Castagnoli), part)
		h.bytes += len(part)
	}
	h.small = h.small[:0]
}

func (h *hasher) number(x uint64) {
	h.small = binary.LittleEndian.AppendUint64(h.small, x)
	if len(h.small) >= 1024 {
		h.write(nil)
	}
}

// isNew reports whether a reference leads to something that has not been met.
func (h *hasher) isNew(v reflect.Value, length int) bool {
	if v.IsNil() {
		h.number(0)
		return false
	}
	key := visit{v.UnsafePointer(), v.Type(), length}
	turn, met := h.seen[key]
	if !met {
		turn = len(h.seen) + 1
		h.seen[key] = turn
	}
	h.number(uint64(turn))
	return !met
}

func (h *hasher) value(v reflect.Value) {
	switch kind := v.Kind(); {
	case v.CanAddr() && v.Type().Size() > 8 && isFlat(v.Type()):
		h.write(unsafe.Slice((*byte)(v.Addr().UnsafePointer()), v.Type().Size()))
	case v.CanInt():
		h.number(uint64(v.Int()))
	case v.CanUint():
		h.number(v.Uint())
	case v.CanFloat():
		h.number(math.Float64bits(v.Float()))
	case v.CanComplex():
		h.number(math.Float64bits(real(v.Complex())))
		h.number(math.Float64bits(imag(v.Complex())))
	case v.IsZero() && kind != reflect.Struct && kind != reflect.Array:
		h.number(0)
	case kind == reflect.Bool:
		h.number(1)
	case kind == reflect.String:
		h.text(v.String())
	case kind == reflect.Array:
		h.elements(v)
	case kind == reflect.Struct:
		h.structure(v)
	case kind == reflect.Slice:
		h.slice(v)
	case kind == reflect.Interface:
		h.text(v.Elem().Type().String())
		h.value(v.Elem())
	case kind == reflect.Pointer:
		if h.isNew(v, 0) {
			h.value(v.Elem())
		}
	case kind == reflect.Map:
		if h.isNew(v, 0) {
			h.entries(v.Seq2())
		}
	case kind == reflect.Func:
		h.function(v)
	default: // a channel, or an unsafe pointer
		h.opaque, h.locks = true, h.locks || kind == reflect.Chan
	}
}

func (h *hasher) text(s string) {
	h.number(uint64(len(s)))
	h.write(unsafe.Slice(unsafe.StringData(s), len(s)))
}

func (h *hasher) elements(v reflect.Value) {
	for i := range v.Len() {
		h.value(v.Index(i))
	}
}

// slice takes in the spare room too, which is where append writes.
func (h *hasher) slice(v reflect.Value) {
	h.number(uint64(v.Len()))
	if element := v.Type().Elem(); isFlat(element) {
		h.write(unsafe.Slice((*byte)(v.UnsafePointer()), v.Cap()*int(element.Size())))
	} else if h.isNew(v, v.Cap()) {
		h.elements(v.Slice(0, v.Cap()))
	}
}

var closureName = lazy.Regexp(`\.func\d|-fm$|^reflect\.`)

func (h *hasher) function(v reflect.Value) {
	name := runtime.FuncForPC(v.Pointer()).Name()
	h.text(name)
	if !closureName().MatchString(name) {
		return
	}
	h.opaque = true
	if v.CanAddr() {
		h.closures = append(h.closures, *(*unsafe.Pointer)(v.Addr().UnsafePointer()))
	}
}

// services are the packages of Go's library whose values are no data, and may change by themselves.
var services = lazy.Regexp(`^(bufio|context|crypto|database|embed|encoding|html|internal|io|log|net|os|reflect|regexp|runtime|sync|text|unique|weak)(/|$)`)

func (h *hasher) structure(v reflect.Value) {
	t := v.Type()
	name := t.PkgPath() + "." + t.Name()
	h.locks = h.locks || strings.HasPrefix(name, "sync.") && name != "sync.Pool" || t.PkgPath() == "sync/atomic"
	switch {
	case name == "sync.Map" && v.CanAddr():
		h.entries(func(yield func(key, value reflect.Value) bool) {
			(*sync.Map)(v.Addr().UnsafePointer()).Range(func(key, value any) bool {
				return yield(reflect.ValueOf(&key).Elem(), reflect.ValueOf(&value).Elem())
			})
		})
	case strings.HasPrefix(name, "sync/atomic.Pointer[") && v.CanAddr():
		pointer := t.Field(0).Type.Elem() // of the array that is there to mention the type
		h.value(reflect.NewAt(pointer, v.Field(t.NumField()-1).Addr().UnsafePointer()).Elem())
	case name == "time.Location", t.PkgPath() == "sync" && name != "sync.Pool":
	case name == "time.Timer", name == "time.Ticker", t.PkgPath() != "sync/atomic" && t.PkgPath() != "" && services().MatchString(t.PkgPath()):
		h.opaque = true
	default:
		for i := range v.NumField() {
			h.value(v.Field(i))
		}
	}
}

// entries goes through a map in an order that depends on its keys alone.
func (h *hasher) entries(all func(yield func(key, value reflect.Value) bool)) {
	type entry struct {
		rank       uint64
		key, value reflect.Value
	}
	h.hasMap = true
	var sorted []entry
	ranker := hasher{traits: h.traits, seen: map[visit]int{}}
	for key, value := range all {
		ranker.first, ranker.second = 0, 0
		clear(ranker.seen)
		if key.Kind() == reflect.Pointer { // what two of them point to may be equal
			ranker.text(fmt.Sprint(key.UnsafePointer()))
		} else {
			ranker.value(key)
		}
		sorted = append(sorted, entry{ranker.sum(), key, value})
	}
	slices.SortFunc(sorted, func(a, b entry) int { return cmp.Compare(a.rank, b.rank) })
	for _, e := range sorted {
		h.value(e.key)
		h.value(e.value)
	}
}

var flatTypes sync.Map // of bool, by reflect.Type

// isFlat reports whether a type is all numbers, with no gaps between them.
func isFlat(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return isFlat(t.Elem())
	case reflect.Struct:
		if flat, known := flatTypes.Load(t); known {
			return flat.(bool)
		}
		flat, size := !services().MatchString(t.PkgPath()), uintptr(0)
		for field := range t.Fields() {
			flat, size = flat && isFlat(field.Type), size+field.Type.Size()
		}
		flatTypes.Store(t, flat && size == t.Size())
		return flat && size == t.Size()
	}
	return t.Kind() <= reflect.Complex128
}
