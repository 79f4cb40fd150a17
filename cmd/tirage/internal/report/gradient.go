package report

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"

	"gonum.org/v1/plot/vg/draw"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

// gradient draws the derivatives by each vector as a curve, and by each matrix as a heat map.
func (e *experiment) gradient() (panels []panel) {
	config := render.Answer(e.Result)
	arrays := render.Arrays(e.Result, config)
	for _, a := range arrays[:min(len(arrays), mostArrays)] {
		var samples []sample
		for i, s := range a.Slopes {
			samples = append(samples, sample{Estimate: cmp.Or(s, new(framework.Slope)).Estimate, x: float64(i), defined: s != nil})
		}
		p := panel{Title: "Derivative of " + e.called(e.Estimate) + " by " + e.called(a.Name), Caption: "Each element with its own " + e.level() + " interval."}
		if a.Columns == 0 {
			p.SVG = curve(linearAxis("element of "+e.called(a.Name), []float64{0, float64(len(samples) - 1)}), "derivative", samples)
		} else {
			p.Cells = true
			p.SVG, p.Caption = e.matrix(samples, a.Columns)
		}
		if len(e.Configs) > 1 {
			p.Caption += " At " + e.label(config) + "."
		}
		panels = append(panels, p)
	}
	return panels
}

// matrix has its first row at the top.
func (e *experiment) matrix(samples []sample, columns int) (svg template.HTML, caption string) {
	indexes := func(count int) (values []framework.Value) {
		for i := range count {
			values = append(values, framework.Value{Choice: fmt.Sprint(i)})
		}
		return values
	}
	across, down := indexes(columns), indexes(len(samples)/columns)
	up := slices.Clone(down)
	slices.Reverse(up)
	x, y := newSide("column", across), newSide("row", up)
	var means []float64
	widest := 0.0
	for _, s := range samples {
		if s.defined {
			means, widest = append(means, s.Mean), max(widest, render.HalfWidth(s.Estimate))
		}
	}
	scale, c := linearAxis("", means), cells{x.cells, y.cells, make([]float64, x.cells*y.cells)}
	counts := make([]float64, len(c.values))
	for i, s := range samples {
		if cell := y.cell[down[i/columns]]*c.columns + x.cell[across[i%columns]]; s.defined {
			c.values[cell] += scale.at(s.Mean)
			counts[cell]++
		}
	}
	for i := range c.values {
		c.values[i] /= counts[i]
	}
	colours, p := newColours(false), newChart(x.axis, y.axis, 0)
	layers(p, colours.paint(c))
	caption = fmt.Sprintf("Each is within ±%s at %s.", render.Margin(widest), e.level())
	if len(means) < len(samples) {
		caption += " Grey cells have no derivative of their own; a place of a symmetric matrix moves with its mirror."
	}
	return inlineSVG(heatMapHeight, func(canvas draw.Canvas) { withColourBar(canvas, p, colours.bar(scale)) }), caption
}
