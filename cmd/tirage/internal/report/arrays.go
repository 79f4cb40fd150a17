package report

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
)

const mostArrays = 12 // that get a figure

// inks tell configurations apart. After the page's own two, they are from the palette of Okabe and Ito.
var inks = []rgb{blue, orange, 0x009e73, 0xcc79a7, muted}

// legend names what a colour stands for.
type legend struct{ Colour, Label string }

func newLegend(ink rgb, label string) legend { return legend{fmt.Sprintf("#%06x", uint32(ink)), label} }

// arrays draws each array of estimates as a curve with its band, for a few configurations.
func (e *experiment) arrays() (panels []panel) {
	configs := e.few()
	for _, profile := range e.arrayEstimates[:min(len(e.arrayEstimates), mostArrays)] {
		order := "element of " + e.called(profile.Name)
		if profile.Labelled() && len(profile.Elements) > mostDots { // the rows of a table come in no order
			profile.Elements, order = profile.Ranked(e.Result), "rank, the largest first"
		}
		curves := make([][]sample, len(configs))
		doubted := false
		for i, config := range configs {
			for element, q := range profile.Elements {
				own, defined := e.Configs[config].Estimates[q.Name]
				curves[i] = append(curves[i], sample{Estimate: own, x: float64(element), defined: defined})
				doubted = doubted || e.Configs[config].Doubtful[q.Name] != ""
			}
		}
		if !slices.ContainsFunc(slices.Concat(curves...), func(s sample) bool { return s.defined }) {
			continue
		}
		p := panel{Title: profile.Title, Caption: "Each element with its own " + e.level() + " interval."}
		if doubted {
			p.Caption += " Some of the intervals are in doubt."
		}
		if len(configs) < len(e.Configs) {
			p.Caption += fmt.Sprintf(" %d of %s configurations.", len(configs), render.Count(len(e.Configs)))
		}
		for i := 0; len(e.Configs) > 1 && i < len(configs); i++ {
			p.Legend = append(p.Legend, newLegend(inks[i], e.label(configs[i])+e.role(configs[i])))
		}
		x, y := linearAxis(order, []float64{0, float64(len(profile.Elements) - 1)}), valueAxis(e.measured(profile.Name), slices.Concat(curves...))
		chart := newChart(x, y, 0.04)
		layers(chart, gridLines())
		for i, samples := range curves {
			tint := color.NRGBA{uint8(inks[i] >> 16), uint8(inks[i] >> 8), uint8(inks[i]), 0x38}
			for _, run := range definedRuns(thin(samples, x)) {
				means, band := trace(run, x, y)
				layers(chart, &plotter.Polygon{XYs: []plotter.XYs{band}, Color: tint}, line(means, inks[i], 1.5))
				if len(samples) <= mostDots || len(run) == 1 {
					layers(chart, dots(means, inks[i], 2))
				}
			}
		}
		p.SVG = inlineSVG(chartHeight, chart.Draw)
		panels = append(panels, p)
	}
	return panels
}

// few are the baseline, the best, and others from across the sweep, as far as the inks go.
func (e *experiment) few() []int {
	configs := []int{e.BaselineIndex}
	if e.Selection != nil && e.Selection.Best != e.BaselineIndex {
		configs = append(configs, e.Selection.Best)
	}
	var others []int
	for config := range e.Configs {
		if !slices.Contains(configs, config) {
			others = append(others, config)
		}
	}
	room := len(inks) - len(configs)
	if len(others) > room { // the first lies next to the usual baseline
		others = render.Spread(others, room+1)[1:]
	}
	return append(configs, others...)
}

func (e *experiment) role(config int) string {
	switch {
	case e.standings[config] == best:
		return " (best)"
	case config == e.BaselineIndex:
		return " (baseline)"
	}
	return ""
}
