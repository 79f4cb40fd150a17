package report

import (
	"cmp"
	"html/template"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/tirage-sim/tirage/framework"
)

const (
	mostDots = 40  // a curve of more points has only its line and band
	strips   = 200 // across a curve that has too many points to draw
)

// sample is one estimate of a curve.
type sample struct {
	framework.Estimate
	x        float64
	defined  bool
	standing standing
}

func (s sample) low() float64  { return min(s.CI[0], s.CI[1]) }
func (s sample) high() float64 { return max(s.CI[0], s.CI[1]) }

// valueAxis spans the intervals of samples, of which one at least is defined.
func valueAxis(title string, samples []sample) axis {
	var values []float64
	for _, s := range samples {
		if s.defined {
			values = append(values, s.Mean, s.low(), s.high())
		}
	}
	return linearAxis(title, values)
}

// curve draws estimates against a number, joined by a line in the band of their intervals.
func curve(x axis, title string, samples []sample) template.HTML {
	y := valueAxis(title, samples)
	return inlineSVG(chartHeight, curveChart(x, y, samples).Draw)
}

func curveChart(x, y axis, samples []sample) *plot.Plot {
	slices.SortStableFunc(samples, func(a, b sample) int { return cmp.Compare(a.x, b.x) })
	samples = thin(samples, x)
	p := newChart(x, y, 0.04)
	layers(p, gridLines())
	for _, run := range definedRuns(samples) {
		if means, band := trace(run, x, y); len(run) > 1 {
			layers(p, area(paleBlue, band), line(means, blue, 1.5))
		} else {
			layers(p, line(band, midBlue, 1.5), dots(means, blue, 1.5))
		}
	}
	points(p, samples, func(s sample, value float64) plotter.XY { return plotter.XY{X: x.at(s.x), Y: y.at(value)} })
	return p
}

// trace returns the line of some samples, and the outline of their intervals.
func trace(run []sample, x, y axis) (means, band plotter.XYs) {
	var highs plotter.XYs
	for _, s := range run {
		at := x.at(s.x)
		means = append(means, plotter.XY{X: at, Y: y.at(s.Mean)})
		band = append(band, plotter.XY{X: at, Y: y.at(s.low())})
		highs = append(highs, plotter.XY{X: at, Y: y.at(s.high())})
	}
	return means, append(band, backwards(highs)...)
}

// categories draws estimates one under the other, so that their names have room.
// A sample's x is an index into the names, which run from the bottom up.
func categories(names axis, title string, samples []sample) template.HTML {
	values := valueAxis(title, samples)
	p := newChart(values, names, 0.04)
	layers(p, gridLines())
	samples = thin(samples, names)
	place := func(s sample, value float64) plotter.XY { return plotter.XY{X: values.at(value), Y: names.at(s.x)} }
	for some := range slices.Chunk(samples, mostDots) {
		points(p, some, place)
	}
	return inlineSVG(heightOfRows(len(samples)), p.Draw)
}

// points marks the selection, and gives each sample a dot and a bar if they are few.
func points(p *plot.Plot, samples []sample, place func(s sample, value float64) plotter.XY) {
	few, radius := len(samples) <= mostDots, vg.Length(2.5)
	if few {
		radius = 4.5
	}
	byStanding := map[standing]plotter.XYs{}
	for _, s := range samples {
		if !s.defined {
			continue
		}
		byStanding[s.standing] = append(byStanding[s.standing], place(s, s.Mean))
		if few {
			layers(p, line(plotter.XYs{place(s, s.low()), place(s, s.high())}, midBlue, 1.5))
		}
	}
	if few {
		layers(p, dots(byStanding[unmarked], blue, 2.8))
	}
	layers(p, marks(byStanding, radius)...)
}

// definedRuns splits samples where an estimate is undefined, so that no line crosses the gap.
func definedRuns(samples []sample) (runs [][]sample) {
	for i, s := range samples {
		if !s.defined {
			continue
		}
		if i == 0 || !samples[i-1].defined {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], s)
	}
	return runs
}

// thin keeps, of each narrow strip of an axis, the samples that shape the
// picture: the extremes, the best placed, and one that is undefined.
func thin(samples []sample, along axis) (kept []sample) {
	if len(samples) <= 2*strips {
		return samples
	}
	merits := []func(sample) float64{
		func(s sample) float64 { return s.Mean }, func(s sample) float64 { return -s.Mean },
		sample.high, func(s sample) float64 { return -s.low() },
		func(s sample) float64 { return float64(s.standing) },
	}
	strip := func(s sample) int { return int(along.at(s.x) * strips) }
	for start, end := 0, 0; start < len(samples); start = end {
		winners := slices.Repeat([]int{start}, len(merits)+1)
		for end = start; end < len(samples) && strip(samples[end]) == strip(samples[start]); end++ {
			if !samples[end].defined {
				winners[len(merits)] = end
				continue
			}
			for i, merit := range merits {
				if held := samples[winners[i]]; !held.defined || merit(samples[end]) > merit(held) {
					winners[i] = end
				}
			}
		}
		slices.Sort(winners)
		for _, i := range slices.Compact(winners) {
			kept = append(kept, samples[i])
		}
	}
	return kept
}
