package report

import (
	"fmt"
	"strings"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
)

// summary is the answer in plain words. The results that need more words than these have them in their verdict.
func (e *experiment) summary() string {
	subject := e.subject()
	if x, explored := e.Exploration[e.Estimate]; explored {
		text := fmt.Sprintf("Given what is uncertain, %s could be anything from %s.", subject, e.amount(render.SpreadText(x), e.Estimate))
		if ranked := render.Ranked(x); len(ranked) > 1 {
			text += " The input that matters most is " + e.called(ranked[0]) + "."
		}
		return text
	}
	switch {
	case len(e.ranking) == 0 || e.Explored != nil:
		return ""
	case e.Nearest != nil:
		return "Nothing that was tried is shown to meet " + strings.Join(e.SubjectTo, " and ") + "."
	case len(e.Front) > 0:
		return e.frontSummary()
	case e.Calibration != nil && len(e.Swept) > 0 && e.Selection != nil:
		return "The closest match to the targets that was found is " + e.choice(e.Selection.Best) + "."
	case e.Front != nil || e.Calibration != nil:
		return ""
	case e.Selection != nil && (len(e.Configs) > 1 || e.Search != nil):
		return fmt.Sprintf("The best choice found is %s, where %s is %s.", e.choice(e.Selection.Best), subject, e.giveOrTake(e.Selection.Best))
	case len(e.Configs) == 1:
		return fmt.Sprintf("The simulation puts %s at %s.", subject, e.giveOrTake(0)) + e.largestEffect()
	}
	first, last := e.ranking[len(e.ranking)-1], e.ranking[0]
	first, last = min(first, last), max(first, last) // the two extremes, in the order of the sweep
	text := fmt.Sprintf("With %s, %s is %s. With %s it is %s.", e.choice(first), subject, e.giveOrTake(first), e.choice(last), e.giveOrTake(last))
	if len(e.Configs) != 2 {
		return text
	} else if d, defined := e.difference(1 - e.BaselineIndex); defined && d.CI[0] <= 0 && d.CI[1] >= 0 {
		text += " That difference could be chance."
	}
	return text
}

func (e *experiment) frontSummary() string {
	second, first, last := e.quoted(render.Second(e.Result)), e.Front[0], e.Front[len(e.Front)-1]
	if first == last {
		return fmt.Sprintf("The best choice found for both %s and %s is %s.", e.subject(), second, e.choice(first))
	}
	return fmt.Sprintf("No one choice is best for both %s and %s. The best found for the first is %s, and for the second %s.", e.subject(), second, e.choice(first), e.choice(last))
}

// largestEffect is a further sentence for a run with several derivatives, if the largest is clear of 0.
func (e *experiment) largestEffect() string {
	if effects := e.rankedEffects(); len(effects) > 1 && effects[0].CI[0]*effects[0].CI[1] > 0 {
		return " For a change of 1%, what moves it most is " + e.called(effects[0].Name) + "."
	}
	return ""
}

// subject says what the chosen estimate is, in words that fit into a sentence.
func (e *experiment) subject() string { return e.quoted(e.Estimate) }

func (e *experiment) quoted(name string) string { return "“" + e.called(name) + "”" }

func (e *experiment) giveOrTake(config int) string {
	own, defined := e.chosen(config)
	if !defined {
		return "undefined"
	}
	mean, half := render.Rounded(own)
	switch {
	case e.Configs[config].Doubtful[e.Estimate] != "":
		return "about " + e.amount(mean, e.Estimate) + ", though how sure that is cannot be told"
	case own.CI[0] == own.CI[1]:
		return e.amount(mean, e.Estimate)
	}
	return e.amount(mean, e.Estimate) + ", give or take " + half
}

// choice names a configuration by the labels of what varies.
func (e *experiment) choice(config int) string {
	if len(e.Swept) > 4 || len(e.Swept) == 0 {
		return e.label(config)
	}
	var parts []string
	for _, name := range e.Swept {
		parts = append(parts, e.called(name)+" "+e.amount(e.Configs[config].Params[name].String(), name))
	}
	return strings.Join(parts, " and ")
}
