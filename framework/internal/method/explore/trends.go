package explore

import (
	"cmp"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/internal/api"
)

const mostTrends, mostBins = 24, 12

// trends average the estimate over the draws in which a number is in each of a few ranges.
func (n analysis) trends() (all []api.Trend) {
	for i, in := range n.inputs {
		for k, number := range in.numbers {
			if len(all) < mostTrends {
				all = append(all, n.trend(number, func(r row, side int) float64 { return r.draws[side][i][k] }))
			}
		}
	}
	return all
}

func (n analysis) trend(number sweep.Number, drawn func(r row, side int) float64) api.Trend {
	type draw struct {
		row      row
		at, gave float64
	}
	var draws []draw
	for _, r := range n.rows {
		for side := range mixed {
			if gave := n.value(r, side); !math.IsNaN(gave) {
				draws = append(draws, draw{r, drawn(r, side), gave})
			}
		}
	}
	slices.SortStableFunc(draws, func(x, y draw) int { return cmp.Compare(x.at, y.at) })
	size := max(len(draws)/mostBins, 2*n.scramblings)
	if distinct := len(slices.CompactFunc(slices.Clone(draws), func(x, y draw) bool { return x.at == y.at })); distinct <= mostBins || len(number.Names()) > 0 {
		size = 1
	}
	t := api.Trend{Name: number.Name}
	for len(draws) > 0 {
		end := size
		if len(draws) < 2*size {
			end = len(draws)
		}
		for end < len(draws) && draws[end].at == draws[end-1].at {
			end++
		}
		mean := n.newRatio()
		for _, d := range draws[:end] {
			mean.add(d.row, d.gave, 1)
		}
		t.Values, t.Means = append(t.Values, api.NewValue(number.Parameter, draws[end/2].at)), append(t.Means, n.estimate(mean))
		draws = draws[end:]
	}
	return t
}
