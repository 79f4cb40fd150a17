package report

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

// mostBehind is how many configurations are drawn behind a front.
const mostBehind = 2000

// frontAnswers are the two ends of a front.
func (e *experiment) frontAnswers() (answers []answer) {
	for i, name := range []string{e.Estimate, render.Second(e.Result)} {
		config := e.Front[i*(len(e.Front)-1)]
		answers = append(answers, e.newAnswer("Best "+e.called(name), name, e.Configs[config].Estimates[name], e.Configs[config].Doubtful[name], e.label(config)))
	}
	return answers
}

// front draws one objective against the other.
func (e *experiment) front() []panel {
	if e.Front == nil {
		return nil
	}
	second := render.Second(e.Result)
	both := func(config int) (a, b framework.Estimate, defined bool) {
		a, first := e.chosen(config)
		b, other := e.Configs[config].Estimates[second]
		return a, b, first && other
	}
	var drawn []int
	var xs, ys []float64
	for config := 0; config < len(e.Configs); config += 1 + len(e.Configs)/mostBehind {
		if _, _, defined := both(config); defined {
			drawn = append(drawn, config)
		}
	}
	for _, config := range slices.Concat(drawn, e.Front) {
		a, b, _ := both(config)
		xs, ys = append(xs, a.CI[0], a.CI[1]), append(ys, b.CI[0], b.CI[1])
	}
	x, y := linearAxis(e.measured(e.Estimate), xs), linearAxis(e.measured(second), ys)
	p := newChart(x, y, 0.04)
	layers(p, gridLines())
	behind, on := map[bool]plotter.XYs{}, plotter.XYs{}
	for _, config := range drawn {
		a, b, _ := both(config)
		barred := e.standings[config] == infeasible
		behind[barred] = append(behind[barred], plotter.XY{X: x.at(a.Mean), Y: y.at(b.Mean)})
	}
	layers(p, dots(behind[false], midBlue, 2), crosses(behind[true], red, 2, 0.45))
	for k := 0; k < len(e.Front); k += 1 + len(e.Front)/mostBehind {
		a, b, _ := both(e.Front[k])
		at := plotter.XY{X: x.at(a.Mean), Y: y.at(b.Mean)}
		on = append(on, at)
		if len(e.Front) <= mostDots {
			layers(p, line(plotter.XYs{{X: x.at(a.CI[0]), Y: at.Y}, {X: x.at(a.CI[1]), Y: at.Y}}, orange, 1),
				line(plotter.XYs{{X: at.X, Y: y.at(b.CI[0])}, {X: at.X, Y: y.at(b.CI[1])}}, orange, 1))
		}
	}
	layers(p, line(on, orange, 1), dots(on, orange, 3))
	caption := "The front is joined by a line; the small dots are the other configurations."
	if behind[true] != nil {
		caption += " Crosses are infeasible."
	}
	return []panel{{Title: fmt.Sprintf("The front of %s against %s", e.called(second), e.called(e.Estimate)), Caption: caption, SVG: inlineSVG(chartHeight, p.Draw)}}
}

// residuals draws those of a match, in their order.
func (e *experiment) residuals() []panel {
	if e.Calibration == nil || len(e.Calibration.Residuals) < 2 {
		return nil
	}
	var samples []sample
	var places []float64
	for i, r := range e.Calibration.Residuals {
		samples, places = append(samples, sample{Estimate: r.Estimate, x: float64(i), defined: true}), append(places, float64(i))
	}
	return []panel{{
		Title: "Residuals", Caption: "Each matched estimate less its target, with " + e.level() + " intervals.",
		SVG: curve(linearAxis("target, counted from 0", places), "residual", samples),
	}}
}

// goalTables are those of a front or a match.
func (e *experiment) goalTables() (tables []table) {
	if e.Front != nil {
		tables = append(tables, table{Sheet: render.Front(e.Result), Open: true})
	}
	if e.Calibration != nil {
		for _, s := range render.Calibration(e.Result) {
			tables = append(tables, table{Sheet: s, Open: true})
		}
	}
	return tables
}
