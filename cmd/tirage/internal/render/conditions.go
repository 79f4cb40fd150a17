package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework"
)

func countVerdicts(r *framework.Result) map[framework.Feasibility]int {
	counts := map[framework.Feasibility]int{}
	for _, c := range r.Configs {
		counts[c.Feasibility]++
	}
	return counts
}

// noneFeasible says so if no configuration is shown to meet the bounds, and is else empty.
func noneFeasible(r *framework.Result) string {
	if r.Nearest == nil {
		return ""
	}
	text := fmt.Sprintf("No configuration is shown to meet %s with %s confidence.", strings.Join(r.SubjectTo, " and "), Percent(r.Confidence))
	if len(r.Configs) > 1 {
		text += " The nearest is " + cmp.Or(Label(r, *r.Nearest), fmt.Sprint("#", *r.Nearest)) + "."
	}
	var values []string
	for _, q := range r.Quantities {
		e, defined := r.Configs[*r.Nearest].Estimates[q.Name]
		if defined && slices.ContainsFunc(r.SubjectTo, func(condition string) bool { return mentions(condition, q.Name) }) {
			mean, half := Rounded(e)
			values = append(values, q.Name+" "+mean+" ± "+half)
		}
	}
	if values != nil {
		text += " It has " + strings.Join(values, " and ") + "."
	}
	if countVerdicts(r)[framework.Undecided] > 0 {
		text += " More replications may decide."
	}
	return text
}

func mentions(condition, name string) bool {
	return slices.Contains(strings.FieldsFunc(condition, func(r rune) bool { return strings.ContainsRune("<>=≤≥+-*/ ", r) }), name)
}

// Conditions has sentences on what --subject-to has found, and on the configurations that were skipped.
func Conditions(r *framework.Result) (sentences []string) {
	counts, asked := countVerdicts(r), strings.Join(r.SubjectTo, " and ")
	switch {
	case r.Nearest != nil:
		sentences = append(sentences, noneFeasible(r))
	case counts[framework.Feasible] == 0: // there are no bounds on estimates
	case r.Front != nil && r.Search != nil:
		sentences = append(sentences, fmt.Sprintf("All of the front meets %s with %s confidence.", asked, Percent(r.Confidence)))
	case r.Search != nil || len(r.Configs) == 1:
		sentences = append(sentences, fmt.Sprintf("It meets %s with %s confidence.", asked, Percent(r.Confidence)))
	default:
		text := fmt.Sprintf("Subject to %s, with %s confidence: %s feasible, %s infeasible, %s undecided.", asked, Percent(r.Confidence),
			Count(counts[framework.Feasible]), Count(counts[framework.Infeasible]), Count(counts[framework.Undecided]))
		if r.Selection != nil {
			text += " The best is chosen among the feasible, and the infeasible are no contenders."
		}
		sentences = append(sentences, text)
	}
	if s := r.Skipped; s != nil && s.Excluded > 0 {
		sentences = append(sentences, fmt.Sprintf("Skipped for missing a condition on parameters: %s.", Count(s.Excluded)))
	}
	if s := r.Skipped; s != nil && s.Refused > 0 {
		sentences = append(sentences, fmt.Sprintf("Skipped as refused by the model: %s, such as %s.", Count(s.Refused), s.Refusal))
	}
	if s := r.Skipped; s != nil && s.NotFinite > 0 {
		sentences = append(sentences, fmt.Sprintf("Skipped for outputs that are not finite or too large: %s, such as that %s.", Count(s.NotFinite), s.Failure))
	}
	return sentences
}

// Verdicts has the feasibility of some configurations.
func Verdicts(r *framework.Result, configs []int) Sheet {
	s := Sheet{Title: "Feasibility", Doc: strings.Join(r.SubjectTo, ", "), swept: len(r.Swept), Header: header(r, "verdict")}
	for _, config := range configs {
		row := newRow(r, config)
		row.Cells = append(row.Cells, string(r.Configs[config].Feasibility))
		s.Rows = append(s.Rows, row)
	}
	return s
}

func conditionsText(w io.Writer, r *framework.Result) {
	if count := len(r.Configs); count > 1 && count <= rowsByGrid && r.Configs[0].Feasibility != "" {
		Verdicts(r, FirstConfigs(r, count)).write(w)
	}
	if sentences := Conditions(r); sentences != nil {
		fmt.Fprintf(w, "\n%s\n", Line(strings.Join(sentences, " ")))
	}
}

// Warnings are what must not be overlooked about a search or its conditions, in whatever form the result is printed.
func Warnings(r *framework.Result) []string {
	all := []string{noneFeasible(r)}
	if r.Search != nil {
		all = append(all, onBound(r), Undetermined(r))
	}
	return slices.DeleteFunc(all, func(s string) bool { return s == "" })
}
