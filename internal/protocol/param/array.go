package param

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
)

// MaxNumbers limits a vector or a matrix.
const MaxNumbers = 1 << 20

// Array is the value of a vector or a matrix. Many share it, so nobody changes its numbers.
type Array struct {
	Numbers []float64 // row by row
	Columns int       // 0 for a vector
}

// Element gives one number of a vector or a matrix another value.
type Element struct {
	Parameter, Index int
	Value            float64
}

// IsArray reports whether a parameter is a vector or a matrix.
func (p *Parameter) IsArray() bool {
	return p.Type == Vector || p.Type == IntegerVector || p.Type == Matrix
}

// Rows is the number of rows of a matrix.
func (a Array) Rows() int { return len(a.Numbers) / max(a.Columns, 1) }

// Digest identifies an array by content. Files hold it, so it must not change.
func (a Array) Digest() string {
	hash := sha256.New()
	fmt.Fprintln(hash, a.Columns)
	hash.Write(doubles.Pack(a.Numbers))
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
}

// Index writes the place of a number as users do: "[7]", or "[2][1]" in a matrix.
func (a Array) Index(i int) string {
	if a.Columns > 0 {
		return fmt.Sprintf("[%d][%d]", i/a.Columns, i%a.Columns)
	}
	return fmt.Sprintf("[%d]", i)
}

// With returns the array of a parameter once those of the elements that are its own are set.
func (a Array) With(parameter int, elements []Element) (_ Array, changed bool) {
	for _, e := range elements {
		if e.Parameter != parameter {
			continue
		}
		if !changed {
			a.Numbers, changed = append([]float64(nil), a.Numbers...), true
		}
		a.Numbers[e.Index] = e.Value
	}
	return a, changed
}

var (
	fileName = lazy.Regexp(`^\[[^,]*\.[A-Za-z]{3}`)
	// As MATLAB, R, NumPy and Go write them.
	otherNotation = lazy.Regexp(`[;({]|[\d\]]\s+[-+.]?[\d\[]`)
)

// ParseArray reads a vector or a matrix as users write it, and checks each number.
// A vector may go without its brackets.
func (p *Parameter) ParseArray(text string) (Array, error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return Array{}, fmt.Errorf("%s has no value; give a list, as in %s", p.Name, p.example())
	} else if !strings.HasPrefix(text, "[") {
		text = "[" + text + "]"
	}
	numbers, shape, err := parse.List(text, MaxNumbers)
	a := Array{Numbers: numbers}
	switch {
	case err != nil && fileName().MatchString(text):
		return a, fmt.Errorf("%s: %w; to read a file, put @ before its name", p.Name, err)
	case err != nil && otherNotation().MatchString(text):
		return a, fmt.Errorf("%s has another notation's spaces, semicolons or brackets; use commas and square brackets, as in %s", p.Name, p.example())
	case err != nil:
		return a, fmt.Errorf("%s: %w", p.Name, err)
	case p.Type == Matrix && len(shape) == 2:
		a.Columns = shape[1]
	case p.Type == Matrix && len(numbers) > 0:
		return a, fmt.Errorf("%s is a matrix, so give a list of rows, as in %s", p.Name, p.example())
	case len(shape) > 1:
		return a, fmt.Errorf("%s is a vector, so give one list, as in %s; to compare values, sweep an element, as in %[1]s[0]=1,2", p.Name, p.example())
	}
	return a, p.CheckArray(a)
}

func (p *Parameter) example() string {
	if p.Type == Matrix {
		return "[[1, 2], [3, 4]]"
	}
	return "[1, 2, 3]"
}

// CheckArray says why a vector or a matrix cannot take a value.
func (p *Parameter) CheckArray(a Array) error {
	switch {
	case len(a.Numbers) > MaxNumbers:
		return fmt.Errorf("%s has %d numbers, over the limit of %d", p.Name, len(a.Numbers), MaxNumbers)
	case a.Columns < 0 || (a.Columns > 0) != (p.Type == Matrix && len(a.Numbers) > 0) || len(a.Numbers)%max(a.Columns, 1) != 0:
		return fmt.Errorf("%s is a %v, and cannot have %d numbers in %d columns", p.Name, p.Type, len(a.Numbers), a.Columns)
	}
	demand, err := p.Demand()
	if err != nil {
		return err
	}
	for i, x := range a.Numbers {
		if mend := demand(x); mend != "" {
			return fmt.Errorf("%s%s is %s, but must be %s", p.Name, a.Index(i), parse.Format(x), mend)
		}
	}
	return nil
}
