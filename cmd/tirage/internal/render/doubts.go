package render

import (
	"fmt"

	"github.com/tirage-sim/tirage/framework"
)

// Doubts has a sentence for each estimate whose interval is in doubt in some configuration.
func Doubts(r *framework.Result) (sentences []string) {
	for _, q := range r.Quantities {
		var doubted []int
		for config, c := range r.Configs {
			if c.Doubtful[q.Name] != "" {
				doubted = append(doubted, config)
			}
		}
		if doubted == nil {
			continue
		}
		where := ""
		if len(r.Configs) > 1 {
			where = " at " + Label(r, doubted[0])
		}
		if len(doubted) > 1 {
			where += fmt.Sprintf(" (and %s more)", Count(len(doubted)-1))
		}
		sentences = append(sentences, fmt.Sprintf("For %s%s, %s. If it depends on rare events, its interval may be far too narrow; raise -n.",
			q.Name, where, r.Configs[doubted[0]].Doubtful[q.Name]))
	}
	return sentences
}
