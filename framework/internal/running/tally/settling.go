package tally

import (
	"github.com/tirage-sim/tirage/framework/internal/statistics/drift"
	"github.com/tirage-sim/tirage/internal/simulated/timeline"
)

// courseOutputs lists the sets of outputs whose covariances a drift.Course asks for. A design that reads only some estimates has none.
func (d *Design) courseOutputs() (sets [][]int) {
	for i := 0; i < len(d.Model.Courses) && d.Only == nil; i++ {
		var later []int
		for period := range timeline.Periods {
			sum := int(d.Model.Courses[i].FirstOutput) + timeline.Sums + period
			if both := []int{sum, sum + timeline.Periods}; period < timeline.Early {
				sets = append(sets, both)
			} else {
				later = append(later, both...)
			}
		}
		sets = append(sets, later)
	}
	return sets
}

// course reads one of the model's courses for a slot.
func (d *Design) course(g groupTotal, slot, index int) drift.Course {
	first := slot*g.shape.Outputs + int(d.Model.Courses[index].FirstOutput)
	means, sums := (*timeline.Course)(g.Moments[first:]), first+timeline.Sums
	return drift.Course{Span: means.Span(), N: g.N, Means: means[timeline.Sums:], Covariance: func(a, b int) float64 {
		return g.shape.Covariance(g.Node, sums+a, sums+b)
	}}
}

// doubtDrift marks the figures of each tally that has not settled. That goes before any other doubt, since no n lifts it.
func (d *Design) doubtDrift(g groupTotal, r reading) {
	for i := 0; i < len(d.Model.Courses) && d.Only == nil; i++ {
		for slot, figures := range r.figures {
			for k := range figures {
				if f := &figures[k]; f.Undefined == "" && d.Estimates[r.first+k].Tally == d.Model.Courses[i].Tally {
					if doubt := d.course(g, slot, i).Doubt(); doubt != "" {
						f.Doubt, f.Drifts = doubt, true
					}
				}
			}
		}
	}
}

// Courses are the baseline's, in the order of the model's.
func (f *Figures) Courses() (all []drift.Course) {
	for i := 0; i < len(f.design.Model.Courses) && f.design.Only == nil; i++ {
		all = append(all, f.design.course(f.totals[0], 0, i))
	}
	return all
}
