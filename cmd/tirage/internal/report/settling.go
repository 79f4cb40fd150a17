package report

import (
	"fmt"

	"gonum.org/v1/plot/plotter"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

// settling shows each tally of a model of processes over simulated time.
func (e *experiment) settling() (panels []panel) {
	for _, s := range e.Settling {
		if len(s.Periods) > 0 {
			panels = append(panels, e.ofBaseline(e.settlingOf(s))...)
		}
	}
	return panels
}

func (e *experiment) settlingOf(s framework.Settling) panel {
	var samples []sample
	times := []float64{0, s.Warmup}
	for _, period := range s.Periods {
		samples, times = append(samples, sample{Estimate: period.Estimate, x: period.From/2 + period.To/2, defined: true}), append(times, period.To)
	}
	p := panel{Title: "Settling of " + e.called(s.Tally), Caption: fmt.Sprintf("Its mean in each period of simulated time, with %s intervals.", e.level())}
	x, y := linearAxis("simulated time", times), valueAxis(e.measured(s.Tally), samples)
	chart := curveChart(x, y, samples)
	if s.Warmup > 0 {
		layers(chart, line(plotter.XYs{{X: x.at(s.Warmup)}, {X: x.at(s.Warmup), Y: 1}}, orange, 1.5))
		p.Legend = []legend{newLegend(orange, "end of the warm-up, at "+render.Figure(s.Warmup))}
	} else {
		p.Caption += " There is no warm-up, so the estimate includes the start."
	}
	p.SVG = inlineSVG(chartHeight, chart.Draw)
	return p
}
