package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework"
)

// Doubts has a sentence for each estimate or profile whose interval is in doubt in
// some configuration, and one for its differences if they have a cause of their own.
func Doubts(r *framework.Result) (sentences []string) {
	if len(r.Configs) == 0 {
		return nil
	} else if r.Explored != nil { // its one configuration is only for comparison
		return explorationDoubts(r)
	}
	all, baseline := groups(r), r.Config(r.BaselineIndex)
	own, differences := make([]doubts, len(all)), make([]doubts, len(all))
	for config := range r.Configs {
		c := r.Config(config)
		for i, g := range all {
			for _, q := range g.Elements {
				own[i].add(config, q.Name, c.Doubtful[q.Name])
				if c.Doubtful[q.Name]+baseline.Doubtful[q.Name] == "" {
					differences[i].add(config, q.Name, c.Differences[q.Name].Doubtful)
				}
			}
		}
	}
	own, differences = summedUp(own), summedUp(differences)
	for i := range all {
		sentences = slices.Concat(sentences, own[i].tell(r, ""), differences[i].tell(r, "the difference in "))
	}
	sentences = slices.Concat(sentences, derivativeDoubts(r), slopeDoubts(r))
	// The advice is given once, after the first reason that names no mend of its own.
	if i := slices.IndexFunc(sentences, func(s string) bool { return !namesMend(s) }); i >= 0 {
		sentences[i] += " If it depends on rare events, its interval may be far too narrow; raise -n."
	}
	if r.SkewUnknown {
		sentences = append(sentences, "An older release stored some of this work, so it is not known whether the sample is too skewed for its intervals.")
	}
	return sentences
}

// doubts keeps the first of some reasons, and counts all.
type doubts struct {
	count, config int
	estimate, why string
}

func (d *doubts) add(config int, estimate, why string) {
	if why == "" {
		return
	}
	d.count++
	if d.count == 1 {
		d.config, d.estimate, d.why = config, estimate, why
	}
}

// mostDoubts is how many estimates or profiles get a sentence each.
const mostDoubts = 6

// summedUp lets the first of many doubts count the others with its reason, or if neither names a mend, with any.
func summedUp(all []doubts) []doubts {
	if len(slices.DeleteFunc(slices.Clone(all), func(d doubts) bool { return d.count == 0 })) <= mostDoubts {
		return all
	}
	for i, d := range all {
		first := slices.IndexFunc(all[:i], func(other doubts) bool {
			return other.count > 0 && (other.why == d.why || !namesMend(other.why) && !namesMend(d.why))
		})
		if first >= 0 {
			all[first].count, all[i].count = all[first].count+d.count, 0
		}
	}
	return all
}

// tell gives a sentence, if there is a reason.
func (d doubts) tell(r *framework.Result, what string) []string {
	if d.count == 0 {
		return nil
	}
	subject := what + d.estimate
	if len(r.Configs) > 1 {
		subject += " at " + Label(r, d.config)
	}
	if d.count > 1 {
		subject += fmt.Sprintf(" (and %s more)", Count(d.count-1))
	}
	return []string{fmt.Sprintf("For %s, %s.", subject, d.why)}
}

func namesMend(reason string) bool { return strings.Contains(reason, "; ") }

// Unjudged says how many of a selection's set are there for want of a sound comparison, or is empty.
func Unjudged(r *framework.Result) string {
	count := len(r.Selection.Unjudged)
	if len(r.Selection.Set) <= 1 { // an older release left out those that are undefined
		for _, c := range r.Configs {
			if c.Undefined[r.Estimate] != "" {
				count++
			}
		}
	}
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("%s could not be ruled out, since the estimate is undefined or the comparison is in doubt.", Count(count))
}
