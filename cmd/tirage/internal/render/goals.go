package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// What two objectives, or a match, show.

// Second is the second objective, or empty.
func Second(r *framework.Result) string { return cmp.Or(r.AlsoMaximize, r.AlsoMinimize) }

// Front has the configurations that no other beats on both objectives.
func Front(r *framework.Result) Sheet {
	named, within := unlabelled(r), "± "+Percent(r.Confidence)
	s := Sheet{
		Title: "Front", Doc: fmt.Sprintf("no other configuration beats these on both %s and %s", r.Estimate, Second(r)),
		swept: len(named.Swept), Header: header(named, r.Estimate, within, Second(r), within),
	}
	for _, config := range r.Front[:min(len(r.Front), mostRows)] {
		c, row := r.Configs[config], newRow(named, config)
		for _, name := range []string{r.Estimate, Second(r)} {
			row.Cells = append(row.Cells, s.figure(c.Estimates[name], c.Doubtful[name], true)...)
		}
		s.Rows = append(s.Rows, row)
	}
	return s
}

// FrontNote says how sure the front is.
func FrontNote(r *framework.Result) string {
	if r.Front == nil {
		return "There is no front, since no configuration is feasible with a value of both objectives."
	}
	text := fmt.Sprintf("The front has %s of %s configurations. It goes by their estimates, so one that is within its interval of the front may belong on it.",
		Count(len(r.Front)), Count(len(r.Configs)))
	if len(r.Front) > mostRows || byIndex(r) {
		text += " --csv and --json have them all, with their parameters."
	}
	return text
}

func frontText(w io.Writer, r *framework.Result) {
	if r.Front != nil {
		Front(r).write(w)
	}
	fmt.Fprintf(w, "\n%s\n", Line(FrontNote(r)))
}

// Squares is a configuration's sum of squared residuals.
func Squares(r *framework.Result, config int) string {
	if sum := r.Calibration.Squares[config]; sum >= 0 {
		return rough(sum)
	}
	return "undefined"
}

// Calibration has how well the parameters of a match are determined, if that is known, and its residuals.
func Calibration(r *framework.Result) (sheets []Sheet) {
	c, level, best := r.Calibration, Percent(r.Confidence), r.Configs[r.Selection.Best]
	fitted := Sheet{Title: "Parameters", Doc: "how well the targets determine each", Header: []string{"parameter", "value", "std error", level + " interval"}}
	for _, p := range c.Parameters {
		row := Row{Cells: []string{p.Name, parse.Format(p.Value)}, Remark: "undetermined"}
		if !p.Undetermined {
			row = Row{Cells: append(row.Cells, Margin(p.StdError), interval(framework.Estimate{Mean: p.Value, StdError: p.StdError, CI: p.CI}))}
		}
		fitted.Rows = append(fitted.Rows, row)
	}
	if fitted.Rows != nil {
		sheets = append(sheets, fitted)
	}
	left := Sheet{Title: "Residuals", Doc: "their squares add up to " + Squares(r, r.Selection.Best), Header: []string{"estimate", "target", "mean", "residual", "± " + level}}
	for _, residual := range c.Residuals[:min(len(c.Residuals), mostRows)] {
		cells := []string{residual.Name, parse.Format(residual.Target), ownDigits(best.Estimates[residual.Name])}
		left.Rows = append(left.Rows, Row{Cells: append(cells, left.figure(residual.Estimate, best.Doubtful[residual.Name], true)...)})
	}
	if len(c.Residuals) > mostRows {
		left.Doc += "; --csv and --json have them all"
	}
	return append(sheets, left)
}

// Undetermined warns of the numbers that a match leaves open, or is empty.
func Undetermined(r *framework.Result) string {
	if r.Calibration == nil {
		return ""
	}
	var names []string
	for _, p := range r.Calibration.Parameters {
		if p.Undetermined {
			names = append(names, p.Name)
		}
	}
	if names == nil {
		return ""
	} else if more := len(names) - mostInSet; more > 0 {
		names = append(names[:mostInSet], fmt.Sprint(more, " more"))
	}
	return "The targets do not determine " + strings.Join(names, ", ") + ": quite other values may fit as well. Fix some with -p, or match more."
}

// matchText is selection for a sweep with a match.
func matchText(w io.Writer, r *framework.Result) {
	if len(r.Configs) > 1 {
		fmt.Fprintf(w, "\nBest match: #%d  %s\n", r.Selection.Best, Label(r, r.Selection.Best))
	}
	for _, s := range Calibration(r) {
		s.write(w)
	}
	if others := len(r.Selection.Set) - 1; others > 0 {
		fmt.Fprintf(w, "\nWith %s confidence, %s more may match as well.\n", Percent(r.Confidence), Count(others))
	}
}

// goalColumns are the columns of a CSV file that a second objective and a match add.
type goalColumns struct{ front, match bool }

func newGoalColumns(results *framework.Results) (g goalColumns) {
	for i := range results.Experiments {
		r := &results.Experiments[i]
		g.front, g.match = g.front || Second(r) != "", g.match || r.Match != nil
	}
	return g
}

func (g goalColumns) headers() (headers []string) {
	if g.front {
		headers = append(headers, "front")
	}
	if g.match {
		headers = append(headers, "target", "residual")
	}
	return headers
}

// cells returns the way to a result's cells. Those of the front are places on it, from 0.
func (g goalColumns) cells(r *framework.Result) func(config int, estimate string) []string {
	places, targets := map[int]string{}, map[string]float64{}
	for place, config := range r.Front {
		places[config] = fmt.Sprint(place)
	}
	if r.Calibration != nil {
		for _, residual := range r.Calibration.Residuals {
			targets[residual.Name] = residual.Target
		}
	}
	return func(config int, estimate string) (cells []string) {
		if g.front {
			cells = append(cells, places[config])
		}
		target, matched := targets[estimate]
		if own, defined := r.Configs[config].Estimates[estimate]; matched && defined {
			return append(cells, parse.Format(target), parse.Format(own.Mean-target))
		} else if g.match {
			return slices.Concat(cells, []string{"", ""})
		}
		return cells
	}
}
