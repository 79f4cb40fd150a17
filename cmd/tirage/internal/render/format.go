// Package render writes results for the terminal and for spreadsheets.
package render

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/tirage-sim/tirage/framework"
)

// Figure writes an estimate for people.
func Figure(x float64) string { return strconv.FormatFloat(x, 'g', 8, 64) }

// interval writes both ends with as many digits as it takes to tell them apart.
func interval(e framework.Estimate) string {
	digits := 8
	if half := HalfWidth(e); half > 0 && e.Mean != 0 {
		digits = min(max(int(math.Log10(math.Abs(e.Mean))-math.Log10(half))+3, digits), 17)
	}
	return fmt.Sprintf("[%.*g, %.*g]", digits, e.CI[0], digits, e.CI[1])
}

// Rough writes an error or a variance for people.
func Rough(x float64) string { return strconv.FormatFloat(x, 'g', 5, 64) }

// Count writes a count with commas.
func Count[T int | uint64](n T) string {
	digits := fmt.Sprint(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Percent writes a confidence level.
func Percent(level float64) string { return strconv.FormatFloat(100*level, 'g', 10, 64) + "%" }

// HalfWidth is the distance from an estimate to the further end of its interval.
func HalfWidth(e framework.Estimate) float64 {
	return min(max(math.Abs(e.CI[1]-e.Mean), math.Abs(e.Mean-e.CI[0])), math.MaxFloat64)
}

// Label tells a configuration from the others, as in "a=1, b=2".
func Label(r *framework.Result, config int) string {
	var parts []string
	for _, name := range r.Swept {
		parts = append(parts, name+"="+r.Configs[config].Params[name].String())
	}
	return strings.Join(parts, ", ")
}

// Plain keeps text from files and plugins from steering the terminal. It leaves line breaks.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return ' '
		}
		return r
	}, text)
}

// Table aligns rows of cells.
func Table(w io.Writer, rows [][]string) {
	var text strings.Builder
	aligned := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for _, cell := range row {
			fmt.Fprint(aligned, strings.ReplaceAll(Plain(cell), "\n", " "), "\t")
		}
		fmt.Fprintln(aligned)
	}
	_ = aligned.Flush() // a Builder does not fail
	for line := range strings.Lines(text.String()) {
		fmt.Fprintln(w, strings.TrimRight(line, " \n"))
	}
}
