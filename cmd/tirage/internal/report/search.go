package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

const mostEffects, mostBounded = 12, 3

// aimedAnswers are the answers of a search, a front or a match, or of a run in which nothing is feasible. Others have none.
func (e *experiment) aimedAnswers() (answers []answer, verdict string) {
	if e.Search != nil {
		verdict = render.Guarantee(e.Result) + " "
	}
	if e.Front != nil {
		return e.frontAnswers(), render.FrontNote(e.Result) + " " + verdict
	} else if e.Search == nil && e.Calibration == nil && (e.Nearest == nil || len(e.Configs) == 1) {
		return nil, ""
	}
	config, name := render.Answer(e.Result), "Best "+e.called(e.Estimate)
	if e.Nearest != nil {
		name = e.Estimate + " of the nearest to being feasible"
	}
	a := answer{Name: name, Value: "undefined", Note: e.label(config)}
	if e.Calibration != nil {
		a.Name, a.Value = "Least sum of squares", render.Squares(e.Result, config)
		verdict += strings.TrimLeft(render.Undetermined(e.Result)+" ", " ")
	} else if own, defined := e.chosen(config); defined {
		a = e.newAnswer(name, e.Estimate, own, e.Configs[config].Doubtful[e.Estimate], a.Note)
	}
	if e.Search == nil {
		return []answer{a}, verdict
	}
	var settings []string
	for _, row := range render.Varied(e.Result, config) {
		settings = append(settings, row[0]+"="+strings.ReplaceAll(row[1], ",", ", "))
	}
	a.Note = strings.Join(settings, ", ")
	return []answer{a}, verdict
}

// searchPanels show how the search went, and the objective around its answer.
func (e *experiment) searchPanels() (panels []panel) {
	var samples []sample
	var counts []float64
	for _, point := range e.Search.Progress {
		if n := float64(point.N); n > 0 {
			samples, counts = append(samples, sample{Estimate: point.Estimate, x: n, defined: true}), append(counts, n)
		}
	}
	config := render.Answer(e.Result)
	if own, defined := e.chosen(config); defined && e.Match == nil && samples != nil && e.Search.Replications > 0 {
		samples = append(samples, sample{Estimate: own, x: float64(e.Search.Replications), defined: true, standing: e.standings[config]})
		panels = append(panels, panel{
			Title: "Progress against the budget",
			Caption: fmt.Sprintf("The leader's %s and its %s interval, within a budget of %s. Only the last point is free of the luck that made it the leader.",
				e.Estimate, e.level(), render.Count(e.Budget)),
			SVG: curve(logAxis(e.unit()+" spent", append(counts, float64(e.Search.Replications), float64(max(e.Budget, 1)))), e.measured(e.Estimate), samples),
		})
	}
	for _, p := range e.Search.Around {
		panels = append(panels, e.aroundAnswer(p, e.Configs[config].Params[p.Name])...)
	}
	return panels
}

func (e *experiment) aroundAnswer(p framework.Profile, centre framework.Value) (panels []panel) {
	if len(p.Values) < 2 || len(p.Values) != len(p.Differences) {
		return nil
	}
	var samples []sample
	var numbers []float64
	var standings []standing
	for i, v := range p.Values {
		s := sample{x: v.Number, defined: true}
		if isChoice(v) {
			s.x = float64(i)
		}
		if v == centre {
			s.standing = best
		} else if i < len(p.Outside) && p.Outside[i] {
			s.standing = infeasible
		}
		samples, numbers, standings = append(samples, s), append(numbers, s.x), append(standings, s.standing)
	}
	draw := func(name, axis, caption string, estimates []framework.Estimate) panel {
		drawn := panel{Title: name + " around the answer, by " + p.Name, Caption: caption + ", with " + e.level() + " intervals; all else is held."}
		if slices.Contains(standings, infeasible) {
			drawn.Caption += " At a cross, an estimate is past its bound."
		}
		samples := slices.Clone(samples)
		for i := range samples {
			samples[i].Estimate = estimates[i]
		}
		if slices.ContainsFunc(p.Values, isChoice) {
			drawn.SVG = categories(categoryAxis("", p.Values), axis, samples)
		} else {
			drawn.SVG = curve(linearAxis(e.measured(p.Name), numbers), axis, samples)
		}
		return drawn
	}
	// A known cost says nothing of why the answer lies where it does.
	if p.Bounded == nil || !slices.ContainsFunc(e.Quantities, func(q framework.Quantity) bool { return q.Name == e.Estimate && q.Exact }) {
		panels = append(panels, draw(e.Estimate, "difference", "The difference from the answer", p.Differences))
	}
	for _, b := range p.Bounded[:min(len(p.Bounded), mostBounded)] {
		if len(b.Estimates) == len(p.Values) {
			panels = append(panels, draw(b.Name, b.Name, "Its bound is "+render.Figure(b.Limit)+". Means", b.Estimates))
		}
	}
	return panels
}

// effects ranks the parameters by how they move the chosen estimate.
func (e *experiment) effects() []panel {
	config, effects := render.Answer(e.Result), e.rankedEffects()
	if len(effects) < 2 {
		return nil
	}
	p := panel{
		Title:   "What moves " + e.called(e.Estimate) + " most",
		Caption: "Its change when each parameter rises by 1%, or from 0 by its step or 0.01, with " + e.level() + " intervals.",
	}
	if len(effects) > mostEffects {
		p.Caption += fmt.Sprintf(" The largest %d of %s.", mostEffects, render.Count(len(effects)))
	}
	if len(e.Configs) > 1 {
		p.Caption += " At " + e.label(config) + "."
	}
	var names []framework.Value
	var samples []sample
	for _, effect := range slices.Backward(effects[:min(len(effects), mostEffects)]) {
		names, samples = append(names, framework.Value{Choice: e.called(effect.Name)}), append(samples, sample{Estimate: effect.Estimate, x: float64(len(samples)), defined: true})
	}
	p.SVG = categories(categoryAxis("", names), "change in "+e.measured(e.Estimate), samples)
	return []panel{p}
}

// rankedEffects are those on the chosen estimate in the answer, by sensitivities or else by a gradient.
func (e *experiment) rankedEffects() []render.Effect {
	config := render.Answer(e.Result)
	if effects := render.Effects(e.Result, config, e.Estimate); effects != nil {
		return effects
	}
	return render.SlopeEffects(e.Result, config)
}

// aimTables are those of finalists, conditions and derivatives.
func (e *experiment) aimTables() (tables []table) {
	tables = e.goalTables()
	if e.Search != nil {
		tables = append(tables, table{Sheet: render.Finalists(e.Result), Open: true, standings: e.standings})
	} else if len(e.Configs) > 1 && e.Configs[0].Feasibility != "" {
		configs, note := e.listed()
		tables = append(tables, table{Sheet: render.Verdicts(e.Result, configs), Note: note, Open: len(configs) <= mostOpen, standings: e.standings})
	}
	sheets, note := render.Gradients(e.Result, mostRows)
	for _, s := range sheets {
		tables = append(tables, table{Sheet: s, Note: note, Open: len(s.Rows) <= mostOpen})
	}
	sheets, note = render.Sensitivities(e.Result)
	for _, s := range sheets {
		s.Rows = s.Rows[:min(len(s.Rows), mostRows)]
		tables = append(tables, table{Sheet: s, Note: note, Open: len(s.Rows) <= mostOpen})
	}
	return tables
}
