// Package pack copies what a translated kernel reads out of a model's prepared
// parameters and its package's tables. Only generated code imports it.
//
// The kernel sees no structs: each field that it reads is one flat array, of
// that field's values in all the elements of all the arrays and slices above it.
package pack

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Elements is the step of a path into an array, a slice or a pointer. The other steps are indexes of fields.
const Elements = -1

// As is the step from an interface to a pointer to its value, which is nil unless that has the type Layout.Types[i].
func As(i int) int { return Elements - 1 - i }

// MaxLength limits the elements that one path leads to.
const MaxLength = 1 << 27

// Form is what is taken from the values that a path leads to.
type Form uint8

// A Narrow integer takes one word, and a Wide one two. Start and Length are of slices and pointers.
const (
	Real Form = iota
	Narrow
	Wide
	Text     // a number that is the same for equal strings
	Start    // of its elements, among those of all
	Length   // 1 for a pointer that is not nil
	IsSet    // 1 unless it is nil, or the zero of its type
	Law      // the table of a distapi.Prepared
	Capacity // of a slice, as far as its elements are packed
)

// Field is one field of the kernel's Params.
type Field struct {
	Name  string
	Root  int // the index of the value at which Path starts
	Path  []int
	Form  Form
	Array bool
}

// InInterface reports whether the path has a step that As has made.
func (f Field) InInterface() bool {
	return slices.ContainsFunc(f.Path, func(step int) bool { return step < Elements })
}

// Layout is all that a kernel reads.
type Layout struct {
	Fields []Field
	Texts  []string // the strings that the kernel knows, by their numbers
	Types  []string // those that the kernel knows an interface to hold, each as path.Name or *path.Name

	// The kernel has room for its slices only if none of these is over Most in size.
	Sizes []Field
	Most  int64

	Lenient bool // a NaN is no error, and only leaves its configuration to the Go back end
}

// Data has the parts of a model.Plan.
type Data struct {
	Reals    map[string]float64
	Integers map[string]int
	Arrays   map[string][]float64
	Tables   map[string]distapi.Prepared
	Flags    []string
}

type words []uint32

func (w words) DeviceData() ([]float64, []uint32) { return nil, w }

// Pack reads the fields from the values that the roots point to.
func (l Layout) Pack(roots ...any) (Data, error) {
	whole := source{roots: roots, types: l.Types, stranger: new(bool)}
	for _, f := range l.Fields {
		if f.Form == Capacity && whole.isWorthExtending(f) {
			whole.extended = append(whole.extended, f)
		}
	}
	d, err := l.pack(whole)
	if err != nil && whole.extended != nil { // what lies past a length may be leftovers, such as NaNs
		return l.pack(source{roots: roots, types: l.Types, stranger: new(bool)})
	}
	return d, err
}

func (l Layout) pack(from source) (Data, error) {
	d := Data{map[string]float64{}, map[string]int{}, map[string][]float64{}, map[string]distapi.Prepared{}, nil}
	texts, unfit := map[string]int{}, !l.fits(from)
	for number, text := range l.Texts {
		texts[text] = number
	}
	for _, f := range l.Fields {
		var reals []float64
		var packed words
		var law distapi.Prepared = words{0}
		count, start := 0, 0
		from.follow(f, func(v reflect.Value, held int) {
			count++
			switch f.Form {
			case Real:
				reals = append(reals, v.Float())
			case Narrow:
				packed = append(packed, uint32(integer(v)))
			case Wide:
				packed = append(packed, uint32(integer(v)), uint32(integer(v)>>32))
			case Text:
				if _, known := texts[v.String()]; !known {
					texts[v.String()] = len(texts)
				}
				packed = append(packed, uint32(texts[v.String()]))
			case Start:
				packed, start = append(packed, uint32(start)), start+held
			case Length:
				packed, start = append(packed, uint32(length(v))), start+held
			case Capacity:
				packed = append(packed, uint32(held))
			case IsSet:
				packed = append(packed, uint32(integer(reflect.ValueOf(!v.IsZero()))))
			case Law:
				if !v.IsZero() {
					law = reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Interface().(distapi.Prepared)
				}
			}
		})
		if count == 0 && !f.Array { // it lies behind a nil pointer
			reals, packed = []float64{0}, words{0, 0}
		}
		for i, x := range reals {
			if math.IsNaN(x) && l.Lenient && from.extended == nil {
				reals[i], unfit = 0, true
			} else if math.IsNaN(x) {
				return d, fmt.Errorf("%s is NaN once the model is prepared; look for 0/0, or a logarithm or root of a negative number", f.Name)
			}
		}
		switch {
		case max(count, start) > MaxLength:
			return d, fmt.Errorf("%s has %d elements, over the limit of %d", f.Name, max(count, start), MaxLength)
		case f.Form == Law:
			d.Tables[f.Name] = law
		case f.Form == Real && f.Array:
			d.Arrays[f.Name] = reals
		case f.Form == Real:
			d.Reals[f.Name] = reals[0]
		case f.Form == Wide || f.Array:
			d.Tables[f.Name] = packed
		default:
			d.Integers[f.Name] = int(int32(packed[0]))
		}
	}
	if unfit || *from.stranger {
		d.Flags = []string{wire.NoRoomFlag}
	}
	return d, nil
}

func (l Layout) fits(from source) bool {
	fits := true
	for _, f := range l.Sizes {
		start := int64(0)
		from.follow(f, func(v reflect.Value, held int) {
			var size int64
			switch f.Form {
			case Start:
				size, start = start, start+int64(held)
			case Length:
				size = int64(length(v))
			case Capacity:
				size = int64(held)
			default:
				size = integer(v)
			}
			fits = fits && -l.Most <= size && size <= l.Most
		})
	}
	return fits
}

func integer(v reflect.Value) int64 {
	switch {
	case v.CanInt():
		return v.Int()
	case v.CanUint():
		return int64(v.Uint())
	case v.Bool():
		return 1
	}
	return 0
}

// Changed is the error for a parameter that Prepare changes in a way that the translator could not see.
func Changed(field string) error {
	return fmt.Errorf("its Prepare changes the parameter %s through reflection; keep the new value in an unexported field", field)
}
