package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"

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
	g := &Grid{Values(r, r.Swept[0]), Values(r, r.Swept[1])}
	if len(g.Rows)*len(g.Columns) != len(r.Configs) {
		return nil
	}
	return g
}

// Values lists the distinct values of a parameter, in the order of the configurations.
func Values(r *framework.Result, name string) (values []framework.Value) {
	seen := map[framework.Value]bool{}
	for _, c := range r.Configs {
		if v := c.Params[name]; !seen[v] {
			seen[v], values = true, append(values, v)
		}
	}
	return values
}

// margins are the least and the greatest half-width of the chosen estimate, leaving out 0.
func margins(r *framework.Result) (least, greatest float64) {
	for _, c := range r.Configs {
		if half := HalfWidth(c.Estimates[r.Estimate]); half > 0 {
			least, greatest = min(cmp.Or(least, half), half), max(greatest, half)
		}
	}
	return least, greatest
}

// write does nothing, and says so, if the grid would take too many lines.
func (g *Grid) write(w io.Writer, r *framework.Result) (written bool) {
	if len(r.Configs) > mostRows*mostColumns {
		return false
	}
	least, widest := margins(r)
	cell := func(e framework.Estimate) string {
		if widest <= 10*least { // so that the points are in line
			return supported(e.Mean, widest)
		}
		return ownDigits(e)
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
		} else if r.Configs[config].Feasibility == framework.Infeasible {
			text += "x"
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], text)
	}
	t := newTable(rows)
	if len(t.bands(1, mostColumns))*len(g.Rows) > mostRows {
		return false
	}
	Paragraphs(w, fmt.Sprintf("\n%s by %s (rows) and %s (columns), each within ±%s at %s", r.Estimate, r.Swept[0], r.Swept[1], Margin(widest), Percent(r.Confidence)))
	t.write(w, 1, mostColumns)
	if r.Selection != nil {
		fmt.Fprintln(w, "* best   + cannot be told apart from it")
	}
	if countVerdicts(r)[framework.Infeasible] > 0 {
		fmt.Fprintln(w, "x infeasible")
	}
	if slices.ContainsFunc(r.Configs, func(c framework.Config) bool { return c.Doubtful[r.Estimate] != "" }) {
		Paragraphs(w, DoubtKey)
	}
	return true
}
