package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework"
)

// mostInLabel is the most numbers by which a finalist is named. With more it goes by its index.
const mostInLabel = 4

func byIndex(r *framework.Result) bool { return r.Search != nil && len(r.Swept) > mostInLabel }

// unlabelled is a result whose rows go by their indexes alone, if its finalists do.
func unlabelled(r *framework.Result) *framework.Result {
	named := *r
	if byIndex(r) {
		named.Swept = nil
	}
	return &named
}

func searchExtent(r *framework.Result) string {
	method := map[string]string{"race": "a race of", "least squares": "a fit by least squares through", "descent": "a descent through"}[r.Search.Method]
	method = cmp.Or(method, "an evolution through")
	return fmt.Sprintf("%s %s configurations, with %s replications of a budget of %s", method, Count(r.Search.Tried), Count(r.Search.Replications), Count(r.Budget))
}

// Answer is the configuration to show of a selection or a search: the best, or else the nearest to being feasible.
func Answer(r *framework.Result) int {
	switch {
	case r.Selection != nil:
		return r.Selection.Best
	case r.Nearest != nil:
		return *r.Nearest
	}
	return r.BaselineIndex
}

// Varied lists a finalist's values of what a search has varied, as pairs of a name and a value that -p takes.
func Varied(r *framework.Result, config int) (rows [][]string) {
	params := r.Configs[config].Params
	for _, v := range r.Vary {
		if value, named := params[v.Name]; named {
			rows = append(rows, []string{v.Name, value.String()})
		}
	}
	if len(rows) == len(r.Vary) {
		return rows
	}
	rows = nil // an element was spelled in another way
	for _, name := range r.Swept {
		rows = append(rows, []string{name, params[name].String()})
	}
	return rows
}

// Guarantee says what a search has shown, and what it has not.
func Guarantee(r *framework.Result) string {
	s, level, best := r.Search, Percent(r.Confidence), "best"
	if r.Configs[0].Feasibility != "" {
		best = "best feasible one"
	}
	fresh := fmt.Sprintf(" The estimates come from %s replications of each finalist that the search did not use.", Count(r.N))
	switch {
	case r.Selection == nil:
		return fresh[1:]
	case s.Guaranteed && len(r.Selection.Set) == 1:
		return fmt.Sprintf("With %s confidence the answer is the %s of all %s configurations.", level, best, Count(s.Tried)) + fresh
	case s.Guaranteed:
		return fmt.Sprintf("With %s confidence the %s of all %s configurations is the answer or another of the %d contenders.",
			level, best, Count(s.Tried), len(r.Selection.Set)) + fresh
	case Second(r) != "":
		return "This is the front that the search found; other configurations may lie between its points, or beyond them." + fresh
	case s.Method == "race" && s.SetAside == 0 && r.Match == nil:
		return "It is not guaranteed to be the best, since the budget allowed only very small samples; raise --budget." + fresh
	case s.Method == "race" && s.SetAside > 0:
		return fmt.Sprintf("It is not guaranteed to be the best: %s configurations that no test had ruled out were set aside for want of budget, "+
			"and one of them may be better; raise --budget.", Count(s.SetAside)) + fresh
	}
	return "This is the best that the search found. It is not guaranteed to be a global optimum: a better configuration may lie elsewhere." + fresh
}

// onBound is Edge for a search.
func onBound(r *framework.Result) string {
	var ends []string
	for _, name := range r.Search.OnBound[:min(len(r.Search.OnBound), mostInSet)] {
		ends = append(ends, name+"="+r.Configs[Answer(r)].Params[name].String())
	}
	if ends == nil {
		return ""
	} else if more := len(r.Search.OnBound) - len(ends); more > 0 {
		ends = append(ends, fmt.Sprint("and ", more, " more"))
	}
	return "The answer lies on a bound of --vary: " + strings.Join(ends, ", ") + ". Values beyond it may be better."
}

// Finalists compares a search's finalists on its objective.
func Finalists(r *framework.Result) Sheet {
	named := unlabelled(r)
	s := Sheet{Title: "Finalists", swept: len(named.Swept), Header: header(named, r.Estimate, "± "+Percent(r.Confidence), "less #0", "± "+Percent(r.Confidence), "")}
	if r.Calibration != nil {
		s.Header = header(named, "sum of squares", "")
	}
	standings := selectionCells(r)
	for config, c := range r.Configs {
		row := newRow(named, config)
		own, defined := c.Estimates[r.Estimate]
		d, differs := c.Differences[r.Estimate]
		if r.Calibration != nil {
			row.Cells = append(row.Cells, Squares(r, config))
		} else {
			row.Cells = slices.Concat(row.Cells, s.figure(own, c.Doubtful[r.Estimate], defined), s.figure(d.Estimate, d.Doubtful, differs))
		}
		row.Cells = append(row.Cells, strings.Trim(standings[config]+", "+string(c.Feasibility), ", "))
		s.Rows = append(s.Rows, row)
	}
	return s
}

func searchText(w io.Writer, r *framework.Result) {
	if r.Front != nil {
		frontText(w, r)
	} else {
		answerText(w, r)
	}
	derivativesText(w, r)
	fmt.Fprintln(w)
	for _, line := range slices.Concat([]string{Guarantee(r)}, Conditions(r), []string{onBound(r), Undetermined(r)}) {
		if line != "" {
			fmt.Fprintln(w, Line(line))
		}
	}
}

// answerText writes a search's answer with its estimates, and then the finalists.
func answerText(w io.Writer, r *framework.Result) {
	answer, title := Answer(r), "Best "+r.Estimate
	if r.Calibration != nil {
		title = "Best match"
	} else if r.Nearest != nil {
		title = "Nearest to being feasible"
	} else if r.Selection == nil {
		title = "No finalist has a value of " + r.Estimate + "; the first"
	}
	fmt.Fprintf(w, "\n%s:\n", Line(title))
	var rows [][]string
	for _, row := range Varied(r, answer) {
		rows = append(rows, []string{"", row[0], strings.ReplaceAll(row[1], ",", ", ")})
	}
	Table(w, rows)
	alone := *r
	alone.Configs, alone.BaselineIndex = r.Configs[answer:answer+1], 0
	if r.Calibration == nil || len(r.Calibration.Residuals) < len(r.Quantities) {
		estimates(w, &alone)
	}
	if r.Calibration != nil {
		for _, s := range Calibration(r) {
			s.write(w)
		}
	}
	if len(r.Configs) > 1 {
		Finalists(r).write(w)
	}
}
