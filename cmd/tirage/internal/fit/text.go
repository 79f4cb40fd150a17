package fit

import (
	"fmt"
	"io"
	"strings"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
)

// WriteText writes the ranking, the best law's line of Go, and the warnings.
func (r *Result) WriteText(w io.Writer) {
	fmt.Fprintf(w, "%s observations from %.6g to %.6g, with mean %.6g and standard deviation %.4g\n\n",
		render.Count(r.N), r.sorted.least(), r.sorted.most(), r.Mean, r.StdDev)
	rows := [][]string{{"law", "ΔAIC", "p-value", "parameters ± standard error"}}
	for _, f := range r.Fits {
		p := fmt.Sprintf("%.2g", f.P)
		if f.P <= leastP {
			p = "≤" + p
		}
		if f.Rejected {
			p += " rejected"
		}
		rows = append(rows, []string{f.Law, fmt.Sprintf("%.1f", f.AIC-r.Fits[0].AIC), p, f.parameters()})
	}
	render.Table(w, rows)
	fmt.Fprintln(w)
	var alike []string
	for i, law := range r.NotFitted {
		if alike = append(alike, law.Law); i+1 == len(r.NotFitted) || r.NotFitted[i+1].Reason != law.Reason {
			render.Paragraphs(w, fmt.Sprintf("No %s: %s.", strings.Join(alike, " or "), law.Reason))
			alike = nil
		}
	}
	if r.NotFitted != nil {
		fmt.Fprintln(w)
	}
	fmt.Fprintf(w, "In a model with the stream X, the first is:\n    %s\n", r.Fits[0].Go)
	for _, warning := range r.Warnings {
		render.Paragraphs(w, "\n"+warning)
	}
}

func (f *Fit) parameters() string {
	var parts []string
	for _, name := range f.family.params {
		x, stdError := f.Params[name], f.StdErrors[name]
		text := render.Figure(x)
		if last := render.Exponent(stdError) - 1; stdError > 0 && last >= -7 && last < 7 {
			text = fmt.Sprintf("%.*f ± %s", max(-last, 0), x, render.Margin(stdError))
		} else if stdError > 0 {
			text = fmt.Sprintf("%.*e ± %.1e", min(max(render.Exponent(x)-last, 1), 16), x, stdError)
		}
		parts = append(parts, name+" "+text)
	}
	return strings.Join(parts, ", ")
}
