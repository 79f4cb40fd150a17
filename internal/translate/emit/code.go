package emit

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// kind is how a value is held.
type kind uint8

const (
	real kind = iota
	narrow
	wide
	truth
)

var (
	uniformTypes = [...]string{"scalar", "int", "long", "bool"}
	laneTypes    = [...]string{"real", "integer", "wide", "mask"}
	choosers     = [...]string{"choose", "go_choose_integer", "go_choose_wide", "go_choose_integer"}
)

func kindOf(t ir.Type, values ir.Range) kind {
	switch {
	case t == ir.Real:
		return real
	case t == ir.Bool:
		return truth
	case values.Within(ir.Int32):
		return narrow
	}
	return wide
}

// How tightly a piece of code binds.
const (
	loose = iota
	sum
	product
	prefixed
	tight
)

// code is an expression in C.
type code struct {
	text    string
	binds   int
	kind    kind
	varying bool
	literal bool // an integer one
}

func (c code) typeName() string {
	if c.varying {
		return laneTypes[c.kind]
	}
	return uniformTypes[c.kind]
}

// at is the text for a place that needs it to bind so tightly.
func (c code) at(binds int) string {
	if c.binds < binds {
		return "(" + c.text + ")"
	}
	return c.text
}

func (c code) with(binds int, format string, args ...string) code {
	return code{text: fill(format, args...), binds: binds, kind: c.kind, varying: c.varying}
}

// fill puts the texts in place of each $ in turn.
func fill(format string, texts ...string) string {
	var filled strings.Builder
	for _, text := range texts {
		before, after, _ := strings.Cut(format, "$")
		filled.WriteString(before + text)
		format = after
	}
	return filled.String() + format
}

// to converts an integer to the other width.
func (c code) to(k kind) code {
	if c.kind == k {
		return c
	}
	switch c.kind = k; {
	case c.literal && k == wide:
		c.text += "L"
		return c
	case !c.varying:
		return c.with(prefixed, "($)$", c.typeName(), c.at(prefixed))
	}
	return c.with(tight, "to_$($)", c.typeName(), c.text)
}

// spread gives a uniform value to all lanes, if wanted.
func (c code) spread(wanted bool) code {
	if c.varying || !wanted {
		return c
	}
	c.varying = true
	if c.kind == truth {
		return c.with(tight, "go_mask($)", c.text)
	}
	return c.with(prefixed, "($)$", c.typeName(), c.at(prefixed))
}

// like converts a value for a variable.
func (c code) like(variable code) code { return c.to(variable.kind).spread(variable.varying) }

func constant(e *ir.Expr) code {
	c := code{binds: tight, kind: kindOf(e.Type, e.Range)}
	switch x := e.Real; {
	case c.kind == truth:
		c.text = fmt.Sprint(e.Int == 1)
	case e.Type == ir.Int && e.Int == math.MinInt64:
		c.text = "LONG_MIN"
	case e.Type == ir.Int && e.Int == math.MinInt32:
		c.text = "INT_MIN"
	case c.kind == narrow:
		c.text, c.literal = fmt.Sprint(e.Int), true
	case c.kind == wide:
		c.text = fmt.Sprint(e.Int, "L")
	case math.IsNaN(x):
		c.text = "(scalar)NAN"
	case math.IsInf(x, 0):
		c.text = strings.TrimSuffix(strings.TrimPrefix(fmt.Sprint(x), "+"), "Inf") + "(scalar)INFINITY"
	default:
		c.text = strconv.FormatFloat(x, 'g', -1, 64)
		if !strings.ContainsAny(c.text, ".e") {
			c.text += ".0"
		}
	}
	if c.text[0] == '-' || c.text[0] == '(' {
		c.binds = prefixed
	}
	return c
}
