package infer

import (
	"cmp"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
	"github.com/tirage-sim/tirage/internal/api"
)

// Misfit compares the configurations of a run with a design's targets. How the errors of
// different estimates go together is not kept, so those of its sums are upper bounds.
type Misfit struct {
	d         *design.Design
	figures   *tally.Figures
	estimates []int // of the targets
}

// NewMisfit is given the figures of all the targets' estimates.
func NewMisfit(d *design.Design, figures *tally.Figures) Misfit {
	m, places := Misfit{d: d, figures: figures}, map[string]int{}
	for i, e := range d.Estimates {
		places[e.Name] = i
	}
	for _, t := range d.Targets {
		m.estimates = append(m.estimates, places[t.Name])
	}
	return m
}

// Of is the sum of a configuration's squared residuals, and those residuals. They are nil if one is undefined.
func (m Misfit) Of(config int) (sum search.Reading, residuals []float64) {
	for k, estimate := range m.estimates {
		f := m.figures.Own(config, estimate)
		r, spread := f.Mean-m.d.Targets[k].Value, StdError(f)+f.Blur
		if f.Undefined != "" || math.Abs(r) > 1e150 {
			return search.Reading{}, nil
		}
		sum.Mean, sum.StdError, sum.Freedom = sum.Mean+float64(r*r), sum.StdError+float64((2*math.Abs(r)+spread)*spread), f.Freedom
		residuals = append(residuals, r)
	}
	return sum, residuals
}

// Lag is the sum of squares of configuration a less that of b. Both must have one.
func (m Misfit) Lag(a, b int) (lag search.Reading) {
	for k, estimate := range m.estimates {
		x, y := m.figures.Own(a, estimate), m.figures.Own(b, estimate)
		apart, _ := m.figures.Difference(a, b, estimate)
		both := x.Mean + y.Mean - float64(2*m.d.Targets[k].Value)
		lag.Mean += float64(apart.Mean * both)
		lag.StdError += float64(math.Abs(both)*(StdError(apart)+apart.Blur)) + float64(math.Abs(apart.Mean)*(StdError(x)+StdError(y)))
		lag.Freedom, lag.Doubted = apart.Freedom, lag.Doubted || apart.Doubt != ""
	}
	return lag
}

// calibration is selection for a match. It also tells how near the best comes.
func calibration(d *design.Design, figures *tally.Figures, verdicts []api.Feasibility, intervals *Intervals) (*api.Selection, *api.Calibration) {
	m, sums := NewMisfit(d, figures), make([]float64, d.Sweep.Len)
	var ranking []int
	for config := range sums {
		if sum, residuals := m.Of(config); residuals != nil && verdicts[config] != api.Infeasible {
			sums[config], ranking = sum.Mean, append(ranking, config)
		}
	}
	nearer := func(a, b int) int { return cmp.Compare(sums[a], sums[b]) }
	if !d.Finalists {
		slices.SortStableFunc(ranking, nearer)
	}
	first := slices.IndexFunc(ranking, func(config int) bool { return verdicts[config] != api.Undecided })
	if first < 0 {
		return nil, nil
	}
	best := ranking[first]
	s, others := &api.Selection{Best: best, Set: []int{best}}, slices.Delete(ranking, first, first+1)
	slices.SortStableFunc(others, nearer)
	for _, config := range others {
		if lag := m.Lag(config, best); lag.Mean <= student.Above(risk(d)/float64(len(others)), lag.Freedom)*lag.StdError {
			s.Set = append(s.Set, config)
		} else if lag.Doubted {
			s.Set, s.Unjudged = append(s.Set, config), append(s.Unjudged, config)
		}
	}
	c := &api.Calibration{Squares: sums}
	for config := range sums {
		sum, residuals := m.Of(config)
		if sums[config] = sum.Mean; residuals == nil {
			sums[config] = -1
		}
	}
	for k, t := range d.Targets {
		e := intervals.Estimate(figures.Own(best, m.estimates[k]))
		e.Mean, e.CI = e.Mean-t.Value, [2]float64{e.CI[0] - t.Value, e.CI[1] - t.Value}
		c.Residuals = append(c.Residuals, api.Residual{Name: t.Name, Target: t.Value, Estimate: e})
	}
	return s, c
}
