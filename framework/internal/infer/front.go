package infer

import (
	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/internal/api"
)

// front has the configurations that no other beats on two objectives, by their estimates. With bounds, only the feasible take part.
func front(d *design.Design, figures *tally.Figures, verdicts []api.Feasibility) (front []int) {
	second, sign := d.Second()
	if second < 0 {
		return nil
	}
	var configs []int
	var costs [][2]float64
	for config, verdict := range verdicts {
		a, b := figures.Own(config, d.Chosen), figures.Own(config, second)
		if a.Undefined+b.Undefined == "" && (verdict == "" || verdict == api.Feasible) {
			configs, costs = append(configs, config), append(costs, [2]float64{d.Sign() * a.Mean, sign * b.Mean})
		}
	}
	for _, i := range search.Front(costs) {
		front = append(front, configs[i])
	}
	return front
}
