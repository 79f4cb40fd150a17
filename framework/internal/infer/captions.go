package infer

import (
	"cmp"
	"fmt"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// captions are the model's, and those that quantiles and shortfalls take from their outputs.
func captions(d *design.Design) (all map[string]api.Caption) {
	for name, c := range d.Model.Captions {
		all = With(all, name, api.Caption{Label: c.GetLabel(), Unit: c.GetUnit()})
	}
	for _, e := range d.Estimates {
		if _, own := all[e.Name]; own || e.Quantile+e.Shortfall == 0 {
			continue
		}
		output, _, element := wire.SplitIndex(cmp.Or(e.Tally, e.Outputs[0]))
		c, has := all[output]
		switch {
		case !has:
			continue
		case element || c.Label == "":
			c.Label = ""
		case e.Quantile != 0:
			c.Label += fmt.Sprintf(", %.6g%% quantile", 100*e.Quantile)
		default:
			c.Label += fmt.Sprintf(", mean of the highest %.6g%%", 100*(1-e.Shortfall))
		}
		all[e.Name] = c
	}
	return all
}
