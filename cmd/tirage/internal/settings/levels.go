package settings

import (
	"fmt"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// levels reads OUTPUT=LEVEL,... Another OUTPUT= may follow a comma, which is how a list in a study arrives.
func levels(name, usage string, field func(*framework.Experiment) *[]framework.Levels) Setting {
	return Setting{
		Name: name, Usage: usage,
		Set: func(d *Draft, text string) error {
			var all []framework.Levels
			for item := range strings.SplitSeq(text, ",") {
				if output, level, named := strings.Cut(item, "="); named {
					all, item = append(all, framework.Levels{Output: strings.TrimSpace(output)}), level
				} else if all == nil {
					return fmt.Errorf("%.50q names no output; write it like loss=0.5,0.99", text)
				}
				level, _, err := parse.Share(item)
				if err != nil || level <= 0 || level >= 1 {
					return fmt.Errorf("%.50q is no level; give one between 0 and 1, like 0.99 or 99%%", item)
				}
				all[len(all)-1].Levels = append(all[len(all)-1].Levels, level)
			}
			*field(&d.Experiment) = append(*field(&d.Experiment), all...)
			return nil
		},
		Get: func(e framework.Experiment) string {
			var items []string
			for _, l := range *field(&e) {
				prefix := l.Output + "="
				for _, level := range l.Levels {
					items, prefix = append(items, prefix+parse.Format(level)), ""
				}
			}
			return strings.Join(items, ",")
		},
	}
}
