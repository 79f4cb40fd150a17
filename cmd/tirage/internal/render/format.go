// Package render writes results for the terminal and for spreadsheets.
package render

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/framework"
)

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

// FirstConfigs lists the indexes of a result's configurations, or of at most so many.
func FirstConfigs(r *framework.Result, most int) []int {
	configs := make([]int, min(len(r.Configs), most))
	for i := range configs {
		configs[i] = i
	}
	return configs
}

// Label tells a configuration from the others, as in "a=1, b=2".
func Label(r *framework.Result, config int) string {
	if byIndex(r) {
		return fmt.Sprint("finalist #", config)
	}
	var parts []string
	params := r.Config(config).Params
	for _, name := range r.Swept {
		parts = append(parts, name+"="+params[name].String())
	}
	return strings.Join(parts, ", ")
}
