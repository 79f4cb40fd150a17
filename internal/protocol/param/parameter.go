// Package param is a model's parameters, as both the host and a plugin see them.
package param

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

// Max limits the parameters of a model, and the choices of a parameter.
const Max = 256

// Type is the kind of a parameter. Its numbers are those of the protocol.
type Type int32

// The value of a Bool is 0 or 1, and that of a Choice an index into its choices.
const (
	Real Type = iota
	Integer
	Bool
	Choice
	Vector
	IntegerVector
	Matrix
	Table
	Text
)

// TypeNames lists the types in order, as users write them.
var TypeNames = []string{"real", "integer", "bool", "choice", "vector", "integer vector", "matrix", "table", "text"}

func (t Type) String() string { return TypeNames[t] }

// Parameter is something that a user can set. The protocol's source explains the fields.
type Parameter struct {
	Name      string
	Type      Type
	Default   float64
	Array     Array // the default, if it IsArray
	Range     string
	Choices   []string
	Doc, When string

	Label, Unit string // for reports

	File        string // the reference of a data file that takes the place of the default
	Size, Width int    // the numbers and the columns of an array, if the model fixes them
	Columns     List   // of a table
	Optional    bool   // a column that has a default
}

// List is the parameters of a model, in order.
type List []*Parameter

// Config gives each parameter of a List a value. That of a vector or a matrix is
// 0: all configurations share its Array, and differ only in some Elements.
type Config struct {
	Values   []float64
	Elements []Element
}

// Names lists the values of a parameter that is not a number, in order.
func (p *Parameter) Names() []string {
	if p.Type == Bool {
		return []string{"false", "true"}
	}
	return p.Choices
}

// Parse reads up to limit values as users write them, and checks each. Those of
// a vector or a matrix are for one element.
func (p *Parameter) Parse(text string, limit int) ([]float64, error) {
	if len(p.Names()) > 0 {
		var values []float64
		for item := range strings.SplitSeq(text, ",") {
			x, err := p.choose(strings.TrimSpace(item))
			if err != nil {
				return nil, err
			}
			values = append(values, x)
		}
		return values, nil
	}
	values, err := parse.Numbers(text, limit)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Name, err)
	}
	return values, p.Check(values...)
}

// choose finds one of the Names. Letter case counts only where it tells two apart.
func (p *Parameter) choose(text string) (float64, error) {
	i := slices.Index(p.Names(), text)
	if i < 0 {
		i = slices.IndexFunc(p.Names(), func(name string) bool { return strings.EqualFold(name, text) })
	}
	if i < 0 {
		return 0, suggest.Unknown(p.Name, text, p.Names())
	}
	return float64(i), nil
}

// Format writes a valid value as Parse reads it.
func (p *Parameter) Format(value float64) string {
	if names := p.Names(); len(names) > 0 {
		return names[int(value)]
	}
	return parse.Format(value)
}

// Check says which of some values the parameter, or an element of it, cannot take.
func (p *Parameter) Check(values ...float64) error {
	demand, err := p.Demand()
	if err != nil {
		return err
	}
	for _, x := range values {
		if mend := demand(x); mend != "" {
			return fmt.Errorf("%s is %s, but must be %s", p.Name, parse.Format(x), mend)
		}
	}
	return nil
}

// Whole reports whether the parameter, or each element of it, takes only whole numbers.
func (p *Parameter) Whole() bool {
	return p.Type != Real && p.Type != Vector && p.Type != Matrix && !slices.ContainsFunc(p.Columns, func(c *Parameter) bool { return c.Type == Real })
}

// Demand returns a function that says what a value must be and is not, such as "a whole number".
func (p *Parameter) Demand() (func(float64) string, error) {
	inRange, err := interval(p.Range)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Name, err)
	}
	whole, names := p.Whole(), p.Names()
	return func(x float64) string {
		switch {
		case math.IsNaN(x) || math.IsInf(x, 0):
			return "a finite number"
		case whole && x != math.Trunc(x):
			return "a whole number"
		case len(names) > 0 && (x < 0 || x >= float64(len(names))):
			return "one of " + strings.Join(names, ", ")
		case !inRange(x):
			return "in " + p.Range
		case whole && !FitsInteger(x):
			return "within 32 signed bits"
		}
		return ""
	}, nil
}

// FitsInteger reports whether a kernel's int holds x.
func FitsInteger(x float64) bool {
	return x == math.Trunc(x) && x >= math.MinInt32 && x <= math.MaxInt32
}

var intervalForm = lazy.Regexp(`^\s*([(\[])([^,]+),([^,]+)([)\]])\s*$`)

func interval(text string) (contains func(float64) bool, err error) {
	if text == "" {
		return func(float64) bool { return true }, nil
	}
	if m := intervalForm().FindStringSubmatch(text); m != nil {
		low, lowErr := bound(m[2])
		high, highErr := bound(m[3])
		if lowErr == nil && highErr == nil && low <= high {
			return func(x float64) bool {
				return (x > low || x == low && m[1] == "[") && (x < high || x == high && m[4] == "]")
			}, nil
		}
	}
	return nil, fmt.Errorf("the range %.50q is not an interval like [0, 1) or (0, inf)", text)
}

// Bounds are the ends of a valid Range, whether or not it holds them. They are infinite if it has none.
func (p *Parameter) Bounds() (low, high float64) {
	low, high = math.Inf(-1), math.Inf(1)
	if m := intervalForm().FindStringSubmatch(p.Range); m != nil {
		low, _ = bound(m[2])
		high, _ = bound(m[3])
	}
	return low, high
}

func bound(text string) (float64, error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "inf", "+inf":
		return math.Inf(1), nil
	case "-inf":
		return math.Inf(-1), nil
	}
	return parse.Number(text)
}

// Condition reads a parameter's When: the parameter that it depends on, and the
// values of that one with which it has an effect.
func (l List) Condition(p *Parameter) (on int, values []float64, err error) {
	name, text, _ := strings.Cut(p.When, "=")
	on = slices.Index(l.Names(), strings.TrimSpace(name))
	if on < 0 || len(l[on].Names()) == 0 {
		return 0, nil, fmt.Errorf("parameter %s: when is %.70q, but must be NAME=VALUE,... for a choice or a bool", p.Name, p.When)
	}
	if values, err = l[on].Parse(text, Max); err != nil {
		err = fmt.Errorf("parameter %s: when: %w", p.Name, err)
	}
	return on, values, err
}

// Names lists the declared parameters in order.
func (l List) Names() []string {
	names := make([]string, len(l))
	for i, p := range l {
		names[i] = p.Name
	}
	return names
}

// ChoiceMacro is the macro that a kernel sees defined when the parameter has this choice.
func (p *Parameter) ChoiceMacro(choice string) string {
	return strings.ToUpper(p.Name + "_is_" + strings.ReplaceAll(choice, "-", "_"))
}

var choiceName = lazy.Regexp(`^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$`)

// Validate says what is wrong with a parameter, apart from its name and texts.
func (p *Parameter) Validate() error {
	if p.Type < 0 || int(p.Type) >= len(TypeNames) {
		return fmt.Errorf("parameter %s has a type that this Tirage does not know; upgrade Tirage", p.Name)
	}
	if (p.Type == Choice) != (len(p.Choices) > 0) || len(p.Choices) > Max {
		return fmt.Errorf("parameter %s must list 1 to %d choices if, and only if, it is a choice", p.Name, Max)
	}
	for i, choice := range p.Choices {
		same := func(other string) bool { return p.ChoiceMacro(other) == p.ChoiceMacro(choice) }
		if !choiceName().MatchString(choice) || slices.ContainsFunc(p.Choices[:i], same) {
			return fmt.Errorf("the choice %.70q of %s must be distinct and made of letters, digits, - and _", choice, p.Name)
		}
	}
	if len(p.Choices) > 0 && !slices.ContainsFunc(p.Choices, func(choice string) bool { return strings.Trim(choice, "0123456789") != "" }) {
		return fmt.Errorf("the choices of %s are numbers, but a kernel would see their indexes; make it an integer with a range", p.Name)
	}
	err := p.validateColumns()
	if err != nil {
		return err
	} else if !p.IsArray() {
		err = p.Check(p.Default)
	} else if p.File == "" {
		err = p.CheckArray(p.Array)
	}
	if err != nil {
		return fmt.Errorf("a default is invalid: %w", err)
	}
	return nil
}
