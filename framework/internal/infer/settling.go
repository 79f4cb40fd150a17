package infer

import (
	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/simulated/timeline"
)

// settling has the baseline's tallies over simulated time, without those that were given no times.
func settling(d *design.Design, figures *tally.Figures, intervals *Intervals) (all []api.Settling) {
	for i, course := range figures.Courses() {
		s := api.Settling{Tally: d.Model.Courses[i].Tally, Warmup: course.Warmup}
		for period := range timeline.Periods {
			if mean, variance, defined := course.Period(period); defined {
				f := tally.Figure{N: course.N, Freedom: course.N - 1, Mean: mean, Variance: variance}
				s.Periods = append(s.Periods, api.Period{From: course.Start(period), To: course.Start(period + 1), Estimate: intervals.Estimate(f)})
			}
		}
		if s.Periods != nil {
			all = append(all, s)
		}
	}
	return all
}
