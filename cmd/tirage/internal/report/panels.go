package report

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

const mostProfiles = 8

// panels are the figures. A function that has nothing to show gives none.
func (e *experiment) panels() []panel {
	if e.Explored != nil { // the others would be of the model as it is set
		return slices.Concat(e.indices(), e.trends(), e.effects(), e.gradient())
	}
	var sweep []panel
	if e.Search != nil {
		sweep = e.searchPanels()
	} else if len(e.Swept) == 1 {
		name := e.Swept[0]
		configs := e.along(name, e.BaselineIndex)
		sweep = slices.Concat(
			e.profile(name, configs, e.Estimate, e.chosen, "Means with their "+e.level()+" intervals."),
			e.profile(name, configs, "difference", e.difference, "The difference from the baseline, "+e.label(e.BaselineIndex)+", with "+e.level()+" intervals."))
	} else if len(e.Swept) > 1 {
		sweep = slices.Concat(e.heatMap(), e.leaders(), e.profiles())
	}
	return slices.Concat(e.front(), e.residuals(), e.effects(), e.gradient(), e.arrays(), sweep, e.settling(), e.convergence(), e.errorByN(), e.histogram())
}

// profiles cut through the best configuration, or else the baseline, along each parameter.
func (e *experiment) profiles() (panels []panel) {
	anchor, role := e.BaselineIndex, "baseline"
	if e.Selection != nil {
		anchor, role = e.Selection.Best, "best"
	}
	for _, name := range e.Swept[:min(len(e.Swept), mostProfiles)] {
		var held []string
		for _, other := range e.Swept {
			if other != name {
				held = append(held, other+"="+e.Configs[anchor].Params[other].String())
			}
		}
		caption := fmt.Sprintf("With %s, as in the %s; %s intervals.", strings.Join(held, ", "), role, e.level())
		panels = append(panels, e.profile(name, e.along(name, anchor), e.Estimate, e.chosen, caption)...)
	}
	return panels
}

// along lists the configurations that differ from an anchor in one parameter at most.
func (e *experiment) along(name string, anchor int) (configs []int) {
	for config, c := range e.Configs {
		differs := func(other string) bool { return other != name && c.Params[other] != e.Configs[anchor].Params[other] }
		if !slices.ContainsFunc(e.Swept, differs) {
			configs = append(configs, config)
		}
	}
	return configs
}

// profile draws a figure of some configurations against a parameter.
func (e *experiment) profile(name string, configs []int, title string, figure func(config int) (framework.Estimate, bool), caption string) []panel {
	var samples []sample
	var values []framework.Value
	var numbers []float64
	var standings []standing
	p, missing := panel{Title: e.called(title) + " by " + e.called(name), Caption: caption}, 0
	title, across := e.inUnitOf(e.Estimate, e.called(title)), e.measured(name)
	for _, config := range configs {
		v, s := e.Configs[config].Params[name], sample{standing: e.standings[config]}
		s.Estimate, s.defined = figure(config)
		if !s.defined {
			missing++
		}
		s.x, standings = v.Number, append(standings, s.standing)
		samples, values, numbers = append(samples, s), append(values, v), append(numbers, v.Number)
	}
	p.Key = key(standings)
	if missing == len(samples) {
		return nil
	} else if missing > 0 {
		p.Caption += fmt.Sprintf(" Undefined at %s of %s.", render.Count(missing), render.Count(len(samples)))
	}
	slices.Sort(numbers)
	low, median, high := numbers[0], numbers[(len(numbers)-1)/2], numbers[len(numbers)-1]
	switch {
	case slices.ContainsFunc(values, isChoice) || low == high:
		slices.Reverse(values)
		slices.Reverse(samples)
		for i := range samples {
			samples[i].x = float64(i)
		}
		p.SVG = categories(categoryAxis("", values), title, samples)
	case low > 0 && median <= high/10 && len(numbers) > 2: // such as 1, 10, 100
		p.SVG = curve(logAxis(across, numbers), title, samples)
	default:
		p.SVG = curve(linearAxis(across, numbers), title, samples)
	}
	return []panel{p}
}

// ofBaseline makes a figure say that it is the baseline's, which is all that a run keeps.
func (e *experiment) ofBaseline(p panel) []panel {
	if len(e.Configs) == 1 {
		return []panel{p}
	}
	label := e.label(e.BaselineIndex)
	switch s := e.Selection; {
	case s != nil && s.Best == e.BaselineIndex:
		p.Title += " in the best"
		p.Caption += " For " + label + "."
	case e.Search != nil: // which takes no --baseline
		p.Title += fmt.Sprintf(" in finalist #%d", e.BaselineIndex)
		if s != nil {
			p.Title += ", not the best"
		}
	default:
		p.Title += " in the baseline"
		p.Caption += " For the baseline, " + label + "."
		if s != nil {
			p.Title += ", not the best"
			p.Caption += fmt.Sprintf(" To see the best, run again with --baseline %d.", s.Best)
		}
	}
	return []panel{p}
}

func (e *experiment) unit() string {
	if e.Antithetic {
		return "antithetic pairs"
	}
	return "replications"
}

func (e *experiment) convergence() []panel {
	var samples []sample
	var counts []float64
	for _, point := range e.Convergence {
		if n := float64(point.N); n > 0 {
			samples, counts = append(samples, sample{Estimate: point.Estimate, x: n, defined: true}), append(counts, n)
		}
	}
	if len(samples) < 2 || !slices.ContainsFunc(samples, func(s sample) bool { return s.low() < s.high() }) {
		return nil
	}
	return e.ofBaseline(panel{
		Title:   "Convergence of " + e.called(e.Estimate),
		Caption: "The estimate and its " + e.level() + " interval as the run went on.",
		SVG:     curve(logAxis(e.unit(), counts), e.measured(e.Estimate), samples),
	})
}

func (e *experiment) histogram() []panel {
	h := e.Histogram
	if h == nil || h.Part || h.Min == h.Max || slices.Max(h.Counts) == 0 {
		return nil
	}
	var counts []float64
	total := 0.0
	for _, count := range h.Counts {
		counts, total = append(counts, float64(count)), total+float64(count)
	}
	caption := fmt.Sprintf("The first %s %s.", render.Count(uint64(min(total, 1<<63))), e.unit())
	if values := e.Configs[e.BaselineIndex].Estimates[e.Estimate].Values; values > 0 {
		caption = fmt.Sprintf("All %s values, each by its weight.", render.Count(values))
	} else if total == float64(e.N) {
		caption = fmt.Sprintf("All %s %s.", render.Count(e.N), e.unit())
	}
	width, name := 1/float64(len(counts)), e.called(h.Output)
	if h.Output == e.Estimate && e.Convergence == nil { // a quantile that is named like its output
		name = "the values behind " + name
	}
	x, y := linearAxis(e.inUnitOf(h.Output, name), []float64{h.Min, h.Max}), linearAxis("count", append(counts, 0))
	var bars []plotter.XYs
	for i, count := range counts {
		from, to, top := width*(float64(i)+0.05), width*(float64(i)+0.95), y.at(count)
		if count > 0 {
			bars = append(bars, plotter.XYs{{X: from}, {X: to}, {X: to, Y: top}, {X: from, Y: top}})
		}
	}
	p := newChart(x, y, 0.02)
	layers(p, gridLines(), area(midBlue, bars...))
	legends := e.markTails(p, x)
	return e.ofBaseline(panel{Title: "Histogram of " + name, Caption: caption, Legend: legends, SVG: inlineSVG(chartHeight, p.Draw)})
}

// markTails draws a line at the first few quantiles and shortfalls of the histogram's output.
func (e *experiment) markTails(chart *plot.Plot, x axis) (legends []legend) {
	h := e.Histogram
	tail := regexp.MustCompile(`^` + regexp.QuoteMeta(h.Output) + `_(q|es)\d`)
	for _, q := range e.Quantities {
		own, defined := e.Configs[e.BaselineIndex].Estimates[q.Name]
		if !defined || !tail.MatchString(q.Name) || own.Mean <= h.Min || own.Mean > h.Max || len(legends)+1 == len(inks) {
			continue
		}
		ink, at := inks[len(legends)+1], x.at(own.Mean) // the first ink is too like the bars
		layers(chart, line(plotter.XYs{{X: at}, {X: at, Y: 1}}, ink, 1.5))
		legends = append(legends, newLegend(ink, q.Name))
	}
	return legends
}
