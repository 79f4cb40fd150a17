package wire

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

// Names lists the values of a parameter that is not a number, in order.
func (p *Parameter) Names() []string {
	if p.Type == Parameter_BOOL {
		return []string{"false", "true"}
	}
	return p.Choices
}

// Parse reads up to limit values as users write them, and checks each.
func (p *Parameter) Parse(text string, limit int) ([]float64, error) {
	if names := p.Names(); len(names) > 0 {
		var values []float64
		for item := range strings.SplitSeq(text, ",") {
			item = strings.TrimSpace(item)
			i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, item) })
			if i < 0 {
				return nil, suggest.Unknown(p.Name, item, names)
			}
			values = append(values, float64(i))
		}
		return values, nil
	}
	values, err := parse.Numbers(text, limit)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Name, err)
	}
	return values, p.check(values...)
}

// Format writes a valid value as Parse reads it.
func (p *Parameter) Format(value float64) string {
	if names := p.Names(); len(names) > 0 {
		return names[int(value)]
	}
	return parse.Format(value)
}

func (p *Parameter) check(values ...float64) error {
	inRange, err := interval(p.Range)
	if err != nil {
		return fmt.Errorf("%s: %w", p.Name, err)
	}
	for _, x := range values {
		mend := ""
		switch {
		case math.IsNaN(x) || math.IsInf(x, 0):
			mend = "a finite number"
		case p.Type != Parameter_REAL && x != math.Trunc(x):
			mend = "a whole number"
		case len(p.Names()) > 0 && (x < 0 || x >= float64(len(p.Names()))):
			mend = "one of " + strings.Join(p.Names(), ", ")
		case !inRange(x):
			mend = "in " + p.Range
		case p.Type == Parameter_INTEGER && !FitsInteger(x):
			mend = "within 32 signed bits"
		default:
			continue
		}
		return fmt.Errorf("%s is %s, but must be %s", p.Name, parse.Format(x), mend)
	}
	return nil
}

// FitsInteger reports whether a kernel's int holds x.
func FitsInteger(x float64) bool {
	return x == math.Trunc(x) && x >= math.MinInt32 && x <= math.MaxInt32
}

var intervalForm = regexp.MustCompile(`^\s*([(\[])([^,]+),([^,]+)([)\]])\s*$`)

func interval(text string) (contains func(float64) bool, err error) {
	if text == "" {
		return func(float64) bool { return true }, nil
	}
	if m := intervalForm.FindStringSubmatch(text); m != nil {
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
func (d *Declaration) Condition(p *Parameter) (on int, values []float64, err error) {
	name, text, _ := strings.Cut(p.When, "=")
	if on = slices.Index(d.ParameterNames(), strings.TrimSpace(name)); on < 0 || len(d.Parameters[on].Names()) == 0 {
		return 0, nil, fmt.Errorf("parameter %s: when is %.70q, but must be NAME=VALUE,... for a choice or a bool", p.Name, p.When)
	}
	if values, err = d.Parameters[on].Parse(text, MaxParameters); err != nil {
		err = fmt.Errorf("parameter %s: when: %w", p.Name, err)
	}
	return on, values, err
}

// ParameterNames lists the declared parameters in order.
func (d *Declaration) ParameterNames() []string {
	names := make([]string, len(d.Parameters))
	for i, p := range d.Parameters {
		names[i] = p.Name
	}
	return names
}

// EstimateNames lists the declared estimates in order.
func (d *Declaration) EstimateNames() []string {
	names := make([]string, len(d.Estimates))
	for i, e := range d.Estimates {
		names[i] = e.Name
	}
	return names
}

// ChoiceMacro is the macro that a kernel sees defined when the parameter has this choice.
func (p *Parameter) ChoiceMacro(choice string) string {
	return strings.ToUpper(p.Name + "_is_" + strings.ReplaceAll(choice, "-", "_"))
}
