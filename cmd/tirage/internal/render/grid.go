package render

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/tirage-sim/tirage/framework"
)

const mostColumns = 16

// Grid is the values of two swept parameters. The configuration in row i and
// column j is number i len(Columns) + j.
type Grid struct{ Rows, Columns []framework.Value }

// NewGrid returns nil unless just two parameters are swept, without repeated values.
func NewGrid(r *framework.Result) *Grid {
	if len(r.Swept) != 2 || len(r.Configs) == 0 {
		return nil
	}
	distinct := func(name string) (values []framework.Value) {
		seen := map[framework.Value]bool{}
		for _, c := range r.Configs {
			if v := c.Params[name]; !seen[v] {
				seen[v], values = true, append(values, v)
			}
		}
		return values
	}
	g := &Grid{distinct(r.Swept[0]), distinct(r.Swept[1])}
	if len(g.Rows)*len(g.Columns) != len(r.Configs) {
		return nil
	}
	return g
}

// bands is how many pieces a wide grid is printed in, one under another.
func (g *Grid) bands() int { return (len(g.Columns) + mostColumns - 1) / mostColumns }

func (g *Grid) write(w io.Writer, r *framework.Result) {
	var widest, largest float64
	for _, c := range r.Configs {
		e := c.Estimates[r.Estimate]
		widest, largest = max(widest, HalfWidth(e)), max(largest, math.Abs(e.Mean))
	}
	cell := Figure
	if largest >= 0.01 && largest < 1e7 { // seven digits, with the points in line
		decimals := 6 - int(math.Floor(math.Log10(largest)))
		cell = func(x float64) string { return strconv.FormatFloat(x, 'f', decimals, 64) }
	}
	rows := [][]string{{""}}
	for _, v := range g.Columns {
		rows[0] = append(rows[0], v.String())
	}
	for config := range r.Configs {
		if config%len(g.Columns) == 0 {
			rows = append(rows, []string{g.Rows[config/len(g.Columns)].String()})
		}
		text := chosenCell(r, config, cell)
		if s := r.Selection; s != nil && s.Best == config {
			text += "*"
		} else if s != nil && slices.Contains(s.Set, config) {
			text += "+"
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], text)
	}
	fmt.Fprintf(w, "\n%s by %s (rows) and %s (columns), each within ±%.2g at %s\n", r.Estimate, r.Swept[0], r.Swept[1], widest, Percent(r.Confidence))
	width := (len(g.Columns) + g.bands() - 1) / g.bands()
	for first := 1; first <= len(g.Columns); first += width {
		var band [][]string
		for _, row := range rows {
			band = append(band, slices.Concat(row[:1], row[first:min(first+width, len(row))]))
		}
		if first > 1 {
			fmt.Fprintln(w)
		}
		Table(w, band)
	}
	if r.Selection != nil {
		fmt.Fprintln(w, "* best   + cannot be told apart from it")
	}
	if slices.ContainsFunc(r.Configs, func(c framework.Config) bool { return c.Doubtful[r.Estimate] != "" }) {
		fmt.Fprintln(w, DoubtKey)
	}
}
