package framework

import (
	"cmp"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
)

// selection is Gupta's subset selection with a Bonferroni bound. The true best
// is dropped only if one of the k-1 others beats it in a one-sided test at level
// (1 - confidence) / (k-1). A test that is in doubt, or cannot be made, drops nothing.
func (d *design) selection(figures *tally.Figures) *Selection {
	e, sign := d.definition, 1.0
	if e.Minimize != "" {
		sign = -1
	} else if e.Maximize == "" {
		return nil
	}
	var ranking, undefined []int
	for config := range d.Sweep.Len {
		if figures.Own(config, d.Chosen).Undefined == "" {
			ranking = append(ranking, config)
		} else {
			undefined = append(undefined, config)
		}
	}
	if ranking == nil {
		return nil
	}
	slices.SortStableFunc(ranking, func(a, b int) int {
		return cmp.Compare(sign*figures.Own(b, d.Chosen).Mean, sign*figures.Own(a, d.Chosen).Mean)
	})
	s := &Selection{Best: ranking[0], Set: []int{ranking[0]}}
	critical := 0.0
	for i, config := range ranking[1:] {
		lead, paired := figures.Difference(s.Best, config, d.Chosen)
		if i == 0 {
			critical = student.Above((1-e.Confidence)/float64(len(ranking)-1), lead.Freedom)
		}
		if sign*lead.Mean <= float64(critical*stdError(lead))+lead.Blur+lead.Jump {
			s.Set = append(s.Set, config)
			s.Conservative = s.Conservative || !paired && d.Layout.Common() && !tally.Sketched(d.Estimates[d.Chosen])
		} else if lead.Doubt != "" {
			s.Set, s.Unjudged = append(s.Set, config), append(s.Unjudged, config)
		}
	}
	s.Set, s.Unjudged = append(s.Set, undefined...), append(s.Unjudged, undefined...)
	return s
}
