package infer

import (
	"cmp"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
	"github.com/tirage-sim/tirage/internal/api"
)

// selection is Gupta's subset selection with a Bonferroni bound. The true best
// is dropped only if one of the k-1 others beats it in a one-sided test at level
// risk / (k-1). A test that is in doubt, or cannot be made, drops nothing.
// With bounds, Best is among the feasible, and the undecided stay in the running.
func selection(d *design.Design, figures *tally.Figures, verdicts []api.Feasibility) *api.Selection {
	sign := -d.Sign()
	if d.Definition.Maximize+d.Definition.Minimize == "" {
		return nil
	}
	var ranking, undefined []int
	for config := range d.Sweep.Len {
		switch {
		case verdicts[config] == api.Infeasible:
		case figures.Own(config, d.Chosen).Undefined == "":
			ranking = append(ranking, config)
		default:
			undefined = append(undefined, config)
		}
	}
	better := func(a, b int) int {
		return cmp.Compare(sign*figures.Own(b, d.Chosen).Mean, sign*figures.Own(a, d.Chosen).Mean)
	}
	if !d.Finalists { // a search's answer owes nothing to the sample that estimates it
		slices.SortStableFunc(ranking, better)
	}
	first := slices.IndexFunc(ranking, func(config int) bool { return verdicts[config] != api.Undecided })
	if first < 0 {
		return nil
	}
	s := &api.Selection{Best: ranking[first], Set: []int{ranking[first]}}
	others := slices.Delete(ranking, first, first+1)
	slices.SortStableFunc(others, better)
	critical := 0.0
	for i, config := range others {
		lead, paired := figures.Difference(s.Best, config, d.Chosen)
		if i == 0 {
			critical = student.Above(risk(d)/float64(len(others)), lead.Freedom)
		}
		if sign*lead.Mean <= float64(critical*StdError(lead))+lead.Blur+lead.Jump {
			s.Set = append(s.Set, config)
			s.Conservative = s.Conservative || !paired && d.Layout.Common() && d.FromMoments(d.Chosen)
		} else if lead.Doubt != "" {
			s.Set, s.Unjudged = append(s.Set, config), append(s.Unjudged, config)
		}
	}
	s.Set, s.Unjudged = append(s.Set, undefined...), append(s.Unjudged, undefined...)
	return s
}

// risk is the chance of error that the comparisons may take, and the tests of the bounds as much
// again. A search has left half of the experiment's to its race.
func risk(d *design.Design) float64 {
	risk := 1 - d.Confidence
	if d.Bounds != nil {
		risk /= 2
	}
	if d.Finalists {
		risk /= 2
	}
	return risk
}
