package report

import (
	"cmp"
	"fmt"
	"html/template"
	"image/color"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

const (
	mostArrays = 12 // that get a figure
	mostNamed  = 12 // labelled elements in one
)

// inks tell configurations apart. After the page's own two, they are from the palette of Okabe and Ito.
var inks = []rgb{blue, orange, 0x009e73, 0xcc79a7, muted}

// legend names what a colour stands for.
type legend struct{ Colour, Label string }

func newLegend(ink rgb, label string) legend { return legend{fmt.Sprintf("#%06x", uint32(ink)), label} }

// arrays draws each array of estimates, for a few configurations.
func (e *experiment) arrays() (panels []panel) {
	configs := e.few()
	for _, profile := range e.arrayEstimates[:min(len(e.arrayEstimates), mostArrays)] {
		p := panel{Title: profile.Title, Caption: "Each element with its own " + e.level() + " interval."}
		if label := e.Captions[profile.Name].Label; label != "" {
			p.Title = label
		}
		if all := len(profile.Elements); profile.Labelled() && all > mostNamed {
			profile.Elements = profile.Ranked(e.Result)[:mostNamed]
			p.Caption += fmt.Sprintf(" The largest %d of %s.", mostNamed, render.Count(all))
		}
		samples, doubted := e.elements(profile, configs)
		if !slices.ContainsFunc(slices.Concat(samples...), func(s sample) bool { return s.defined }) {
			continue
		}
		if doubted {
			p.Caption += " Some of the intervals are in doubt."
		}
		if len(configs) < len(e.Configs) {
			p.Caption += fmt.Sprintf(" %d of %s configurations.", len(configs), render.Count(len(e.Configs)))
		}
		for i := 0; len(e.Configs) > 1 && i < len(configs); i++ {
			p.Legend = append(p.Legend, newLegend(inks[i], e.label(configs[i])+e.role(configs[i])))
		}
		if values := valueAxis(e.measured(profile.Name), slices.Concat(samples...)); profile.Labelled() {
			p.SVG = byName(profile.Elements, values, samples)
		} else {
			p.SVG = bands(linearAxis("element of "+e.called(profile.Name), []float64{0, float64(len(profile.Elements) - 1)}), values, samples)
		}
		panels = append(panels, p)
	}
	return panels
}

// elements has the samples of an array for each of some configurations.
func (e *experiment) elements(profile render.Profile, configs []int) (samples [][]sample, doubted bool) {
	samples = make([][]sample, len(configs))
	for i, config := range configs {
		for element, q := range profile.Elements {
			own, defined := e.Configs[config].Estimates[q.Name]
			samples[i] = append(samples[i], sample{Estimate: own, x: float64(element), defined: defined})
			doubted = doubted || e.Configs[config].Doubtful[q.Name] != ""
		}
	}
	return samples, doubted
}

// bands draws each configuration as a curve in the band of its intervals.
func bands(x, y axis, curves [][]sample) template.HTML {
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
	return inlineSVG(chartHeight, chart.Draw)
}

// byName has a row for each labelled element. No line joins them, since their order means little.
func byName(elements []framework.Quantity, values axis, configs [][]sample) template.HTML {
	var labels []framework.Value
	for _, q := range slices.Backward(elements) {
		labels = append(labels, framework.Value{Choice: cmp.Or(render.Line(q.Label), q.Name)})
	}
	names := categoryAxis("", labels)
	chart := newChart(values, names, 0.04)
	layers(chart, gridLines())
	for i, samples := range configs {
		apart := 0.6 * ((float64(i)+0.5)/float64(len(configs)) - 0.5) // within the row
		for _, s := range slices.Concat(definedRuns(samples)...) {
			y := names.at(float64(len(labels)-1) - s.x - apart)
			layers(chart, line(plotter.XYs{{X: values.at(s.low()), Y: y}, {X: values.at(s.high()), Y: y}}, inks[i], 1.5),
				dots(plotter.XYs{{X: values.at(s.Mean), Y: y}}, inks[i], 2.8))
		}
	}
	return inlineSVG(heightOfRows(len(labels)), chart.Draw)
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
