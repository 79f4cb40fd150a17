package render

import (
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

const qmcHeader = "QMC factor"

// sobolExtent counts a result's Sobol' points.
func sobolExtent(r *framework.Result) string {
	text := Count(r.N) + " Sobol' points"
	if r.Antithetic {
		text = Count(r.N) + " antithetic pairs of Sobol' points"
	}
	return text
}

// pointRows say how the Sobol' points, if there are any, were made up.
func pointRows(r *framework.Result) [][]string {
	if r.Points == "" {
		return nil
	}
	text := fmt.Sprintf("Sobol', in %s scramblings", Count(r.Randomizations))
	if r.RoundedFrom > 0 {
		text += fmt.Sprintf("; n was rounded up from %s to %s, which is %d times a power of two", Count(r.RoundedFrom), Count(r.PlannedN), r.Randomizations)
	}
	return [][]string{{"points", text}}
}

// withGain adds to the header or the cells of an estimate what Sobol' points gained, if there are any.
func withGain(r *framework.Result, cells []string, gain string) []string {
	if r.Points == "" {
		return cells
	}
	return append(cells, gain)
}

func gain(e framework.Estimate) string {
	if e.QMCFactor == 0 {
		return "-"
	}
	return rough(e.QMCFactor)
}

// gainColumns are the last of a CSV file, which has them only if an experiment has Sobol' points.
func gainColumns(results *framework.Results) []string {
	if slices.ContainsFunc(results.Experiments, func(r framework.Result) bool { return r.Points != "" }) {
		return []string{"qmc_factor", "difference_qmc_factor"}
	}
	return nil
}

func gainCells(columns []string, own, difference framework.Estimate) []string {
	cells := make([]string, len(columns))
	for i, e := range []framework.Estimate{own, difference}[:len(columns)] {
		if e.QMCFactor > 0 {
			cells[i] = parse.Format(e.QMCFactor)
		}
	}
	return cells
}
