package render

import (
	"fmt"
	"strings"

	"github.com/tirage-sim/tirage/framework"
)

// Edge warns if the best has the lowest or the highest of a swept number, or is empty.
// Two values are a comparison and have no inside, so it takes three.
func Edge(r *framework.Result) string {
	if r.Selection == nil || r.Front != nil {
		return ""
	} else if r.Search != nil {
		return onBound(r)
	}
	var edges []string
	for _, name := range r.Swept {
		best := r.Configs[r.Selection.Best].Params[name]
		lower, higher := map[float64]bool{}, map[float64]bool{}
		for _, c := range r.Configs { // choices and lists all have the Number 0
			if x := c.Params[name].Number; x < best.Number {
				lower[x] = true
			} else if x > best.Number {
				higher[x] = true
			}
		}
		if len(lower) == 0 && len(higher) > 1 {
			edges = append(edges, fmt.Sprintf("%s=%v is the lowest tried", name, best))
		} else if len(higher) == 0 && len(lower) > 1 {
			edges = append(edges, fmt.Sprintf("%s=%v is the highest tried", name, best))
		}
	}
	if edges == nil {
		return ""
	}
	return "The best is on the edge of the sweep: " + strings.Join(edges, ", and ") + ". If the model allows values beyond, they may be better."
}
