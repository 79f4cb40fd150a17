package report

import (
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
)

// errorByN sets the standard error of Sobol' points beside that of random ones.
func (e *experiment) errorByN() []panel {
	var counts, sobol, random []float64
	for _, point := range e.Convergence {
		if plain := point.StdError * math.Sqrt(point.QMCFactor); point.N > 0 && min(point.StdError, plain) > 1e-150 && max(point.StdError, plain) < 1e150 {
			counts, sobol, random = append(counts, float64(point.N)), append(sobol, point.StdError), append(random, plain)
		}
	}
	if len(counts) < 2 {
		return nil
	}
	x, y := logAxis(e.unit(), counts), logAxis("std error", slices.Concat(sobol, random))
	p := newChart(x, y, 0.04)
	layers(p, gridLines())
	add := func(errors []float64, colour rgb) {
		points := make(plotter.XYs, len(counts))
		for i, n := range counts {
			points[i] = plotter.XY{X: x.at(n), Y: y.at(errors[i])}
		}
		layers(p, line(points, colour, 1.5), dots(points, colour, 2.5))
	}
	add(random, muted)
	add(sobol, blue)
	return e.ofBaseline(panel{
		Title:   "Error of " + e.called(e.Estimate) + " against n",
		Caption: "The standard error with Sobol' points, in blue, and what random points would give, in grey.",
		SVG:     inlineSVG(chartHeight, p.Draw),
	})
}
