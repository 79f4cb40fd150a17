package report

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/plotter"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

const mostSpreads = 4

// leadingExplored are the chosen estimate and a few others. The elements of arrays come last.
func (e *experiment) leadingExplored() []string {
	names := render.Explored(e.Result)
	slices.SortStableFunc(names[min(len(names), 1):], func(a, b string) int { return strings.Count(a, "[") - strings.Count(b, "[") })
	return names[:min(len(names), mostSpreads)]
}

func (e *experiment) spreads() (answers []answer) {
	for _, name := range e.leadingExplored() {
		x := e.Exploration[name]
		mean, half := render.Rounded(x.Overall)
		a := answer{Name: e.called(name), Value: render.SpreadText(x), Within: e.caption(name).Unit, Note: "on average " + mean + " ± " + half}
		if x.Doubtful != "" {
			a.Within += " (in doubt)"
		}
		if ranked := render.Ranked(x); len(ranked) > 1 {
			a.Note += "; " + e.called(ranked[0]) + " matters most"
		}
		answers = append(answers, a)
	}
	return answers
}

// indices draws a bar for each input's total index, with its first index inside it.
func (e *experiment) indices() (panels []panel) {
	for _, name := range e.leadingExplored() {
		x := e.Exploration[name]
		inputs := render.Ranked(x)
		if len(inputs) < 2 {
			continue
		}
		p := panel{
			Title: "Which inputs move " + e.called(name), Caption: "Shares of its variance; the lines are the " + e.level() + " intervals of the totals.",
			Legend: []legend{newLegend(blue, "alone"), newLegend(midBlue, "with the others")},
		}
		if len(inputs) > mostEffects {
			p.Caption += fmt.Sprintf(" The largest %d of %d.", mostEffects, len(inputs))
			inputs = inputs[:mostEffects]
		}
		slices.Reverse(inputs)
		var labels []framework.Value
		shares := []float64{0}
		for _, input := range inputs {
			labels, shares = append(labels, framework.Value{Choice: e.called(input)}), append(shares, x.Indices[input].Total.CI[0], x.Indices[input].Total.CI[1], x.Indices[input].First.Mean)
		}
		across, up := linearAxis("share of the variance", shares), categoryAxis("", labels)
		chart := newChart(across, up, 0.02)
		layers(chart, gridLines())
		for i, input := range inputs {
			y, own := up.at(float64(i)), x.Indices[input]
			bar := func(to, height float64) plotter.XYs {
				left, right, half := across.at(0), across.at(max(to, 0)), height/float64(len(inputs))
				return plotter.XYs{{X: left, Y: y - half}, {X: right, Y: y - half}, {X: right, Y: y + half}, {X: left, Y: y + half}}
			}
			layers(chart, area(midBlue, bar(own.Total.Mean, 0.32)), area(blue, bar(own.First.Mean, 0.2)),
				line(plotter.XYs{{X: across.at(own.Total.CI[0]), Y: y}, {X: across.at(own.Total.CI[1]), Y: y}}, orange, 1.5))
		}
		p.SVG = inlineSVG(heightOfRows(len(inputs)), chart.Draw)
		panels = append(panels, p)
	}
	return panels
}

// trends draw the chosen estimate against each uncertain number.
func (e *experiment) trends() (panels []panel) {
	for _, t := range e.Explored.Trends {
		if len(t.Values) < 2 || len(t.Values) != len(t.Means) {
			continue
		}
		var samples []sample
		var numbers []float64
		for i, v := range t.Values {
			x := v.Number
			if isChoice(v) {
				x = float64(i)
			}
			samples, numbers = append(samples, sample{Estimate: t.Means[i], x: x, defined: true}), append(numbers, x)
		}
		p := panel{Title: e.called(e.Estimate) + " against " + e.called(t.Name), Caption: "Its mean over the draws near each value, whatever the other inputs are, with " + e.level() + " intervals."}
		if slices.ContainsFunc(t.Values, isChoice) {
			p.SVG = categories(categoryAxis("", t.Values), e.measured(e.Estimate), samples)
		} else {
			p.SVG = curve(linearAxis(e.measured(t.Name), numbers), e.measured(e.Estimate), samples)
		}
		panels = append(panels, p)
	}
	return panels
}

func (e *experiment) explorationTables() (tables []table) {
	for _, s := range render.Explorations(e.Result) {
		tables = append(tables, table{Sheet: s, Open: len(s.Rows) <= mostOpen})
	}
	return tables
}
