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
	own := func(c framework.Config, name string) string { return c.Doubtful[name] }
	difference := func(c framework.Config, name string) string {
		if c.Doubtful[name]+r.Configs[r.BaselineIndex].Doubtful[name] != "" {
			return ""
		}
		return c.Differences[name].Doubtful
	}
	for _, g := range groups(r) {
		sentences = slices.Concat(sentences, doubt(r, g, "", own), doubt(r, g, "the difference in ", difference))
	}
	// The advice is given once, after the first reason that names no mend of its own.
	if i := slices.IndexFunc(sentences, func(s string) bool { return !strings.Contains(s, "; ") }); i >= 0 {
		sentences[i] += " If it depends on rare events, its interval may be far too narrow; raise -n."
	}
	if r.SkewUnknown {
		sentences = append(sentences, "An older release stored some of this work, so it is not known whether the sample is too skewed for its intervals.")
	}
	return sentences
}

// doubt tells of the first reason that it finds, if any, and counts the others.
func doubt(r *framework.Result, p Profile, what string, reason func(c framework.Config, name string) string) []string {
	var subject, why string
	count := 0
	for config, c := range r.Configs {
		for _, q := range p.Elements {
			found := reason(c, q.Name)
			if found == "" {
				continue
			}
			if count++; count == 1 {
				if subject, why = what+q.Name, found; len(r.Configs) > 1 {
					subject += " at " + Label(r, config)
				}
			}
		}
	}
	if count == 0 {
		return nil
	} else if count > 1 {
		subject += fmt.Sprintf(" (and %s more)", Count(count-1))
	}
	return []string{fmt.Sprintf("For %s, %s.", subject, why)}
}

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
