package param

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
)

// MaxNumbers limits a vector or a matrix.
const MaxNumbers = 1 << 20

// Array is the value of a vector, a matrix, a table or a free text. Many share it, so nobody changes its numbers.
type Array struct {
	Numbers []float64 // row by row
	Columns int       // 0 for a vector
	Fields  List      // the columns of a table that has rows
	Texts   []string  // of those that are free text; a free text has just itself
}

// Element gives one number of a vector or a matrix another value.
type Element struct {
	Parameter, Index int
	Value            float64
}

// IsArray reports whether a parameter's value is an Array, and no single number.
func (p *Parameter) IsArray() bool { return p.Type >= Vector }

// Rows is the number of rows, or of a vector's elements.
func (a Array) Rows() int { return len(a.Numbers) / max(a.Columns, 1) }

// Digest identifies an array by content. Files hold it, so it must not change.
func (a Array) Digest() string {
	hash := sha256.New()
	fmt.Fprintln(hash, a.Columns)
	if a.Fields != nil || a.Texts != nil {
		hash.Write([]byte(a.Text()))
	} else {
		hash.Write(doubles.Pack(a.Numbers))
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
}

// Text writes the array as ParseArray reads it.
func (a Array) Text() string {
	if a.Fields != nil {
		return string(a.rowsJSON())
	} else if a.Texts != nil {
		return a.Texts[0]
	}
	return parse.FormatList(a.Numbers, a.Columns)
}

// Index writes the place of a number as users do: "[7]", "[2][1]" in a matrix, or "[2].rate" in a table.
func (a Array) Index(i int) string {
	if a.Fields != nil {
		return fmt.Sprintf("[%d].%s", i/a.Columns, a.Fields[i%a.Columns].Name)
	} else if a.Columns > 0 {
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

// ParseArray reads an array as users write it, and checks each number.
// A vector may go without its brackets, and one number without them fills an array of a fixed size.
func (p *Parameter) ParseArray(text string) (Array, error) {
	switch p.Type {
	case Text:
		return Array{Texts: []string{strings.ToValidUTF8(text, "\uFFFD")}}, checkText(p.Name, text)
	case Table:
		return p.parseTable(text)
	}
	text = strings.TrimSpace(text)
	if x, err := parse.Number(text); err == nil && p.Size > 0 && p.Size <= MaxNumbers {
		a := Array{Numbers: slices.Repeat([]float64{x}, p.Size), Columns: p.Width}
		return a, p.CheckArray(a)
	} else if text == "" {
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

// CheckArray says why the parameter cannot take an array.
func (p *Parameter) CheckArray(a Array) error {
	switch {
	case p.Type == Table:
		return p.checkTable(a)
	case (p.Type == Text) != (len(a.Texts) == 1):
		return fmt.Errorf("%s is a %v, and cannot have %d texts", p.Name, p.Type, len(a.Texts))
	case p.Width > 0 && (len(a.Numbers) != p.Size || a.Columns != p.Width):
		return fmt.Errorf("%s has %d x %d numbers, but the model fixes its size at %d x %d", p.Name, a.Rows(), a.Columns, p.Size/p.Width, p.Width)
	case p.Size > 0 && len(a.Numbers) != p.Size:
		return fmt.Errorf("%s has %d numbers, but the model fixes its size at %d", p.Name, len(a.Numbers), p.Size)
	case len(a.Numbers) > MaxNumbers:
		return fmt.Errorf("%s has %d numbers, over the limit of %d", p.Name, len(a.Numbers), MaxNumbers)
	case a.Columns < 0 || (a.Columns > 0) != (p.Type == Matrix && len(a.Numbers) > 0) || len(a.Numbers)%max(a.Columns, 1) != 0:
		return fmt.Errorf("%s is a %v, and cannot have %d numbers in %d columns", p.Name, p.Type, len(a.Numbers), a.Columns)
	}
	return p.checkEach(p.Name, a, 0, 1)
}

// checkEach checks every so many numbers of the array with a name.
func (p *Parameter) checkEach(name string, a Array, first, stride int) error {
	demand, err := p.Demand()
	if err != nil {
		return err
	}
	for i := first; i < len(a.Numbers); i += stride {
		if mend := demand(a.Numbers[i]); mend != "" {
			return fmt.Errorf("%s%s is %s, but must be %s", name, a.Index(i), parse.Format(a.Numbers[i]), mend)
		}
	}
	return nil
}
