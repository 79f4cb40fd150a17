package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

// answer is a headline figure.
type answer struct{ Name, Value, Within, Note string }

// newAnswer has a figure in the unit of an estimate.
func (e *experiment) newAnswer(name, estimate string, figure framework.Estimate, doubt, note string) answer {
	mean, half := render.Rounded(figure)
	half = e.amount(half, estimate)
	if doubt != "" {
		half += " (in doubt)"
	}
	return answer{name, mean, "± " + half, note}
}

// answers are what the reader came for, with a sentence on how sure they are.
func (e *experiment) answers() (answers []answer, verdict string) {
	verdict = "Each ± is a " + e.level() + " interval."
	if e.ToleranceMet != nil && !*e.ToleranceMet {
		verdict += " The tolerance of ±" + e.Tolerance + " was not met."
	}
	for _, sentence := range render.Conditions(e.Result) {
		verdict += " " + sentence
	}
	if render.Doubts(e.Result) != nil {
		verdict += " Some intervals may be too narrow; the reasons follow the figures."
	}
	if answers, guarantee := e.aimedAnswers(); answers != nil {
		return answers, guarantee + verdict
	}
	of := func(name string, config int) answer {
		own, defined := e.chosen(config)
		if !defined {
			return answer{Name: name, Value: "undefined", Note: e.label(config)}
		}
		return e.newAnswer(name, e.Estimate, own, e.Configs[config].Doubtful[e.Estimate], e.label(config))
	}
	called := e.called(e.Estimate)
	switch {
	case e.Exploration != nil:
		return e.spreads(), "The range holds the true value for " + e.level() + " of the draws of the uncertain inputs. " + verdict
	case len(e.Configs) == 1:
		return e.ownAnswers(), verdict
	case len(e.ranking) == 0:
		return []answer{{Name: e.Estimate, Value: "undefined", Note: "in every configuration"}}, ""
	case e.Selection != nil:
		answers = []answer{of("Best "+called, e.Selection.Best)}
		return append(answers, e.lead(e.Selection.Best)...), e.selectionVerdict() + " " + verdict
	case len(e.Configs) == 2:
		return append([]answer{of(called, 0), of(called, 1)}, e.lead(1-e.BaselineIndex)...), verdict
	}
	highest, lowest := e.ranking[0], e.ranking[len(e.ranking)-1]
	if e.Minimize != "" {
		highest, lowest = lowest, highest
	}
	return []answer{of("Highest "+called, highest), of("Lowest "+called, lowest)}, verdict
}

// ownAnswers has each estimate of a single configuration, and one element of each array. The chosen estimate comes first.
func (e *experiment) ownAnswers() (answers []answer) {
	chosen := func(q framework.Quantity) bool { return q.Name == e.Estimate }
	shown := slices.Clone(e.plainEstimates)
	for _, p := range e.arrayEstimates {
		one := p.Elements[len(p.Elements)-1]
		if i := slices.IndexFunc(p.Elements, chosen); i >= 0 {
			one = p.Elements[i]
		} else if p.Labelled() {
			one = p.Ranked(e.Result)[0]
			one.Doc = strings.TrimPrefix(one.Doc+"; the largest of "+render.Count(len(p.Elements)), "; ")
		}
		if !slices.Contains(shown, one) {
			shown = append(shown, one)
		}
	}
	if i := slices.IndexFunc(shown, chosen); i > 0 {
		shown = slices.Concat(shown[i:i+1], shown[:i], shown[i+1:])
	}
	for _, q := range shown {
		if own, defined := e.Configs[0].Estimates[q.Name]; defined {
			answers = append(answers, e.newAnswer(e.called(q.Name), q.Name, own, e.Configs[0].Doubtful[q.Name], q.Doc))
		} else {
			answers = append(answers, answer{Name: q.Name, Value: "undefined", Note: cmp.Or(e.Configs[0].Undefined[q.Name], q.Doc)})
		}
	}
	return answers
}

// lead compares a configuration with the baseline, if it can be.
func (e *experiment) lead(config int) []answer {
	d, defined := e.Configs[config].Differences[e.Estimate]
	if !defined {
		return nil
	}
	a := e.newAnswer("Difference from the baseline", e.Estimate, d.Estimate, d.Doubtful, "against "+e.label(e.BaselineIndex))
	if d.Mean > 0 {
		a.Value = "+" + a.Value
	}
	if d.CRNFactor <= 0 {
		return []answer{a}
	}
	factor := strconv.FormatFloat(d.CRNFactor, 'g', 3, 64)
	if d.CRNFactor >= 100 && d.CRNFactor < 1e9 {
		factor = render.Count(int(math.Round(d.CRNFactor)))
	}
	return []answer{a, {Name: "CRN factor", Value: factor + "×", Note: "variance reduction of that difference"}}
}

func (e *experiment) selectionVerdict() string {
	s := e.Selection
	if len(s.Set) <= 1 {
		return cmp.Or(render.Unjudged(e.Result), "It beats all others with "+e.level()+" confidence.")
	}
	text := fmt.Sprintf("With %s confidence the true best is one of %s contenders.", e.level(), render.Count(len(s.Set)))
	if unjudged := render.Unjudged(e.Result); unjudged != "" {
		text += " " + unjudged
	}
	if s.Conservative && s.Best != e.BaselineIndex {
		text += fmt.Sprintf(" That may be more than need be; --baseline %d can narrow them.", s.Best)
	}
	return text
}
