package render

import (
	"slices"

	"github.com/tirage-sim/tirage/framework"
)

// A table or a CSV file has a column for the number of a tally's values only if it shows a tally that has some.

const valuesHeader = "values"

// hasValues reports whether any of some estimates is of such a tally.
func hasValues(r *framework.Result, quantities ...framework.Quantity) bool {
	return slices.ContainsFunc(r.Configs, func(c framework.Config) bool {
		return slices.ContainsFunc(quantities, func(q framework.Quantity) bool { return c.Estimates[q.Name].Values > 0 })
	})
}

// withValues adds the cell of that column, if it is shown.
func withValues(shown bool, cells []string, count uint64, format func(uint64) string) []string {
	switch {
	case !shown:
		return cells
	case count == 0:
		return append(cells, "")
	}
	return append(cells, format(count))
}

func withValuesHeader(shown bool, header []string) []string {
	if shown {
		return append(header, valuesHeader)
	}
	return header
}
