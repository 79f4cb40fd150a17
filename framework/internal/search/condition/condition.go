// Package condition reads linear conditions such as "sum(agents) + 2*spare <= 40".
package condition

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// Relation is how a sum must compare with its limit.
type Relation int

// The relations. The other two are written with their sides exchanged.
const (
	AtMost Relation = iota
	Below
	Equal
)

// Term is a multiple of something named, or of the sum of its elements.
type Term struct {
	Name        string
	Sum         bool
	Coefficient float64
}

// Condition relates the sum of some terms to a limit.
type Condition struct {
	Terms    []Term
	Relation Relation
	Limit    float64
}

const (
	maxLength = 10_000
	number    = `(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?%?`
	name      = `[A-Za-z_][\w.]*(?:\[\d+\][\w.]*)*`
)

var (
	relation = lazy.Regexp(`[<>=!]+`)
	factor   = lazy.Regexp(`^\s*([-+*/]?)\s*(?:(` + number + `)|sum\s*\(\s*(` + name + `)\s*\)|(` + name + `))\s*`)
	symbols  = strings.NewReplacer("≤", "<=", "≥", ">=", "−", "-")
)

// Parse reads two sums with <=, <, >=, > or = between them.
func Parse(text string) (Condition, error) {
	if len(text) > maxLength {
		return Condition{}, fmt.Errorf("it is over the limit of %d characters", maxLength)
	}
	text = symbols.Replace(text)
	sides := relation().Split(text, -1)
	if len(sides) == 1 {
		return Condition{}, errors.New("it compares nothing; write it like 'fill_rate>=0.99', in quotes so that the shell leaves it alone")
	} else if len(sides) > 2 {
		return Condition{}, errors.New("it has several comparisons; give each as a condition of its own")
	}
	mark := relation().FindString(text)
	r, known := map[string]Relation{"<=": AtMost, ">=": AtMost, "<": Below, ">": Below, "=": Equal, "==": Equal}[mark]
	if !known {
		return Condition{}, fmt.Errorf("%.10s is no comparison; use <=, <, >=, > or =", mark)
	}
	if mark[0] == '>' {
		slices.Reverse(sides)
	}
	c := Condition{Relation: r}
	if err := c.add(sides[0], 1); err != nil {
		return c, err
	}
	if err := c.add(sides[1], -1); err != nil {
		return c, err
	}
	if c.Terms = slices.DeleteFunc(c.Terms, func(t Term) bool { return t.Coefficient == 0 }); len(c.Terms) == 0 {
		return c, errors.New("it depends on no parameter and no estimate")
	}
	return c, nil
}

// add moves the terms of one side to the left, and its numbers to the right.
func (c *Condition) add(side string, sign float64) error {
	var terms []Term
	for rest := side; rest != "" || terms == nil; {
		m := factor().FindStringSubmatch(rest)
		product := m != nil && (m[1] == "*" || m[1] == "/")
		if m == nil || product && terms == nil || m[1] == "" && terms != nil {
			return fmt.Errorf("%.50q is no sum of terms like 2*NAME, sum(NAME) and 0.5", strings.TrimSpace(side))
		}
		if rest = rest[len(m[0]):]; m[1] == "-" {
			terms = append(terms, Term{Coefficient: -sign})
		} else if !product {
			terms = append(terms, Term{Coefficient: sign})
		}
		if err := terms[len(terms)-1].multiply(m[1] == "/", m[2], m[3]+m[4], m[3] != ""); err != nil {
			return err
		}
	}
	for _, t := range terms {
		if t.Name == "" {
			c.Limit -= t.Coefficient
		} else {
			c.Terms = append(c.Terms, t)
		}
		if !(math.Abs(t.Coefficient)+math.Abs(c.Limit) < math.MaxFloat64) {
			return errors.New("it divides by 0, or its numbers are too large")
		}
	}
	return nil
}

// multiply takes in one more factor, which is a number or a name.
func (t *Term) multiply(divide bool, number, name string, sum bool) error {
	if name != "" {
		if t.Name != "" || divide {
			return errors.New("it is not linear; multiply and divide only by numbers")
		}
		t.Name, t.Sum = name, sum
		return nil
	}
	x, _, err := parse.Share(number)
	if divide {
		t.Coefficient /= x
	} else {
		t.Coefficient = float64(t.Coefficient * x)
	}
	return err
}

// Linear is a condition on the coordinates of a point.
type Linear struct {
	Coefficients []float64
	Relation     Relation
	Limit        float64
}

// Excess is how far the sum is over the limit, and rounding how much of that may be no more than rounding.
func (l Linear) Excess(point []float64) (excess, rounding float64) {
	size := math.Abs(l.Limit)
	for i, c := range l.Coefficients {
		term := float64(c * point[i])
		excess, size = excess+term, size+math.Abs(term)
	}
	return excess - l.Limit, float64(size * 1e-13)
}

// Miss is 0 if the condition holds, and else how far it is from holding.
func (l Linear) Miss(point []float64) float64 {
	excess, rounding := l.Excess(point)
	if l.Relation == Equal {
		excess = math.Abs(excess)
	}
	if l.Relation == Below && excess >= -rounding {
		return max(excess+rounding, math.SmallestNonzeroFloat64)
	} else if excess > rounding {
		return excess
	}
	return 0
}

// Miss adds up those of some conditions.
func Miss(conditions []Linear, point []float64) (sum float64) {
	for _, l := range conditions {
		sum += l.Miss(point)
	}
	return sum
}
