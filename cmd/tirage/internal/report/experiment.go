package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

// standing is how a configuration came out of the selection.
type standing int

const (
	infeasible standing = iota - 1
	unmarked
	contender
	best
)

// String is also the standing's class in page.css.
func (s standing) String() string {
	return [...]string{"infeasible", "", "contender", "best"}[s-infeasible]
}

// key lists the marks among some standings, the best first.
func key(standings []standing) []standing {
	return slices.DeleteFunc([]standing{best, contender, infeasible}, func(s standing) bool { return !slices.Contains(standings, s) })
}

// experiment is a result with at least one configuration, and what several parts of the page need of it.
type experiment struct {
	*framework.Result
	standings []standing // by configuration

	plainEstimates []framework.Quantity
	arrayEstimates []render.Profile
	rowLabels      map[string][]string // of the tables that have been asked about

	// ranking has the configurations whose chosen estimate is defined: the
	// highest first, or the lowest if that is the goal.
	ranking []int
}

func newExperiment(r *framework.Result) *experiment {
	e := &experiment{Result: r, standings: make([]standing, len(r.Configs)), rowLabels: map[string][]string{}}
	e.plainEstimates, e.arrayEstimates = render.Split(r)
	for config, c := range r.Configs {
		if c.Feasibility == framework.Infeasible {
			e.standings[config] = infeasible
		}
	}
	if s := r.Selection; s != nil {
		for _, config := range s.Set {
			e.standings[config] = contender
		}
		e.standings[s.Best] = best
	}
	merits := make([]float64, len(r.Configs))
	for config := range r.Configs {
		if own, defined := e.chosen(config); defined {
			e.ranking = append(e.ranking, config)
			merits[config] = own.Mean
			if r.Minimize != "" {
				merits[config] = -own.Mean
			}
		}
	}
	slices.SortFunc(e.ranking, func(a, b int) int { return cmp.Or(cmp.Compare(merits[b], merits[a]), a-b) })
	return e
}

// eligible is the first of the ranking that are not infeasible, at most so many.
func (e *experiment) eligible(most int) []int {
	configs := slices.DeleteFunc(slices.Clone(e.ranking), func(config int) bool { return e.standings[config] == infeasible })
	return configs[:min(len(configs), most)]
}

// chosen returns the estimate that the figures follow.
func (e *experiment) chosen(config int) (_ framework.Estimate, defined bool) {
	own, defined := e.Configs[config].Estimates[e.Estimate]
	return own, defined
}

func (e *experiment) difference(config int) (_ framework.Estimate, defined bool) {
	if config == e.BaselineIndex {
		_, defined = e.chosen(config)
		return framework.Estimate{}, defined
	}
	d, defined := e.Configs[config].Differences[e.Estimate]
	return d.Estimate, defined
}

func (e *experiment) label(config int) string {
	return cmp.Or(render.Label(e.Result, config), fmt.Sprint("#", config))
}

func (e *experiment) level() string { return render.Percent(e.Confidence) }
