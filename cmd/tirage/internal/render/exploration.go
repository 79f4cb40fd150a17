package render

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/tirage-sim/tirage/framework"
)

func explorationExtent(r *framework.Result) string {
	x, inputs := r.Explored, "uncertain inputs"
	if len(x.Inputs) == 1 {
		inputs = "uncertain input"
	}
	return fmt.Sprintf("%s draws of %d %s with %s replications each, %s in all", Count(x.Draws), len(x.Inputs), inputs, Count(x.Each), Count(x.Replications))
}

// Explored lists the estimates that have an exploration, the chosen one first.
func Explored(r *framework.Result) (names []string) {
	for _, q := range r.Quantities {
		if _, has := r.Exploration[q.Name]; has && q.Name == r.Estimate {
			names = slices.Insert(names, 0, q.Name)
		} else if has {
			names = append(names, q.Name)
		}
	}
	return names
}

// SpreadText writes a spread with the digits that its width deserves.
func SpreadText(e framework.Exploration) string {
	end := func(x float64) string {
		half := max((e.Spread[1]/2-e.Spread[0]/2)/5, e.Overall.StdError)
		mean, _ := Rounded(framework.Estimate{Mean: x, StdError: half, CI: [2]float64{x - half, x + half}})
		return mean
	}
	return end(e.Spread[0]) + " to " + end(e.Spread[1])
}

// Ranked lists the inputs by their total index, the largest first.
func Ranked(e framework.Exploration) []string {
	return slices.SortedFunc(maps.Keys(e.Indices), func(a, b string) int {
		return cmp.Or(cmp.Compare(e.Indices[b].Total.Mean, e.Indices[a].Total.Mean), cmp.Compare(a, b))
	})
}

// Explorations has a sheet of all estimates' spreads, and one of the indices of each of the first few.
func Explorations(r *framework.Result) []Sheet {
	if r.Explored == nil || len(r.Configs) == 0 {
		return nil
	}
	level := Percent(r.Confidence)
	within := "± " + level
	sheets := []Sheet{{
		Title: "With uncertain inputs", Doc: "the true value lies in its spread for " + level + " of the draws",
		Header: []string{"estimate", "overall mean", within, "spread", "as set", within},
	}}
	for _, name := range Explored(r) {
		e, all := r.Exploration[name], &sheets[0]
		own, defined := r.Configs[0].Estimates[name]
		all.Rows = append(all.Rows, Row{Cells: slices.Concat(
			[]string{name}, all.figure(e.Overall, "", true), []string{all.mark(SpreadText(e), e.Doubtful)}, all.figure(own, r.Configs[0].Doubtful[name], defined))})
		if len(e.Indices) < 2 || len(sheets) > mostDifferentiated {
			continue
		}
		s := Sheet{Title: "What moves " + name, Doc: "each input's share of its variance, alone (first) and with the others (total)", Header: []string{"input", "first", within, "total", within}}
		for _, input := range Ranked(e) {
			s.Rows = append(s.Rows, Row{Cells: slices.Concat([]string{input}, s.figure(e.Indices[input].First, e.Doubtful, true), s.figure(e.Indices[input].Total, e.Doubtful, true))})
		}
		sheets = append(sheets, s)
	}
	for _, name := range slices.Sorted(maps.Keys(r.Explored.Undefined)) {
		sheets[0].Rows = append(sheets[0].Rows, Row{Cells: []string{name}, Remark: "undefined: " + r.Explored.Undefined[name]})
	}
	return sheets
}

func explorationDoubts(r *framework.Result) []string {
	var found doubts
	for _, name := range Explored(r) {
		found.add(0, "the exploration of "+name, r.Exploration[name].Doubtful)
	}
	return found.tell(r, "")
}

// explorationRows have names of their own, as slopeRow does.
func explorationRows(r *framework.Result) (rows []figureRow) {
	for _, name := range Explored(r) {
		e := r.Exploration[name]
		add := func(figure, by string, own framework.Estimate) {
			rows = append(rows, figureRow{name: figure + "(" + name + ")", by: by, own: own, defined: true, doubt: e.Doubtful, spread: figure == "spread"})
		}
		add("overall", "", e.Overall)
		add("spread", "", framework.Estimate{CI: e.Spread})
		for _, input := range Ranked(e) {
			add("first", input, e.Indices[input].First)
			add("total", input, e.Indices[input].Total)
		}
	}
	return rows
}
