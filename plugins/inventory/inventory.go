// Package inventory is the model of a shop that tops its stock up to a level
// whenever it falls below a reorder point, if the order gets through.
package inventory

import (
	_ "embed"

	"github.com/tirage-sim/tirage/framework/model"
)

//go:embed inventory.cl
var kernel string

type params struct {
	Days         int     `default:"100" range:"[1, 1e9]" doc:"days in a replication"`
	ReorderPoint int     `default:"80" range:"[0, 1e9]" doc:"order when fewer units are left"`
	OrderUpTo    int     `default:"200" range:"[0, 1e9]" doc:"stock at the start and after an order"`
	Price        float64 `default:"2" range:"[0, inf)" doc:"earned per unit sold"`
	HoldingCost  float64 `default:"0.1" range:"[0, inf)" doc:"paid per unit left at the end of a day"`
	OrderCost    float64 `default:"10" range:"[0, inf)" doc:"paid per order that arrives"`
	UnitCost     float64 `default:"1" range:"[0, inf)" doc:"paid per unit that arrives"`
	ArrivalProb  float64 `default:"0.95" range:"[0, 1]" doc:"chance that an order arrives"`
	Demand       string  `default:"uniform" choices:"uniform,poisson,gamma-poisson,truncated-normal" doc:"law of a day's demand"`
	MaxDemand    int     `default:"100" range:"[0, 1e9]" when:"demand=uniform" doc:"the largest demand"`
	MeanDemand   float64 `default:"50" range:"[0, 1e9]" when:"demand=poisson,truncated-normal" doc:"the mean, before any truncation"`
	SDDemand     float64 `default:"10" range:"(0, 1e9]" when:"demand=truncated-normal" doc:"the standard deviation before truncation"`
	Shape        float64 `default:"9" range:"[0.01, 1e6]" when:"demand=gamma-poisson" doc:"shape of the law of the daily means"`
	Rate         float64 `default:"0.5" range:"(0, inf)" when:"demand=gamma-poisson" doc:"rate of the law of the daily means"`
}

// Model returns the model, for [model.Serve].
func Model() model.Model {
	return model.Spec[params]{
		Name:    "inventory",
		Version: "1",
		Doc:     "Daily profit of an (s, S) inventory policy with lost sales and unreliable orders",
		Streams: []string{"demand", "order"},
		Outputs: []string{"profit", "sold", "demanded"},
		Estimates: []model.Estimate{
			model.Mean("profit", "profit", "mean profit per day"),
			model.Ratio("fill_rate", "sold", "demanded", "total sold over total demanded"),
		},
		Kernel:  model.Kernel{File: "inventory.cl", Source: kernel, LaneSafe: true},
		Prepare: new(demands).prepare,
	}
}
