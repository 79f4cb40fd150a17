package design

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Configure makes a model's configurations, and exchanges its session for one whose outputs fit their data.
// Close the session that it returns, even after an error. For stored, see Options.First.
func Configure(ctx context.Context, model *plugin.Session, defaults []sweep.Setting, given []api.Param, stored map[string]api.Value) (*plugin.Session, sweep.Sweep, error) {
	configs, err := newSweep(model, defaults, given, stored)
	if err != nil {
		return model, configs, err
	}
	sizes := map[string]uint32{}
	for _, r := range model.Rows {
		if r.Parameter == "" {
			continue
		}
		rows := dataOf(r, model, configs).Rows()
		if rows >= wire.MaxOutputs {
			return model, configs, fmt.Errorf("%s has %d rows, and the output %s has a number for each, but all outputs together may have %d; sum them by group in a fixed array",
				r.Parameter, rows, r.Output, wire.MaxOutputs)
		}
		sizes[r.Parameter] = uint32(rows)
	}
	model, err = model.Sized(ctx, sizes)
	return model, configs, err
}

// dataOf is the array that an output follows, if any.
func dataOf(r *wire.Rows, model *plugin.Session, configs sweep.Sweep) param.Array {
	if i := slices.Index(model.Parameters.Names(), r.Parameter); i >= 0 {
		return configs.Array(i)
	}
	return param.Array{}
}

// Quantities names and explains some estimates. One of an element of an array has that element's label.
func Quantities(estimates []*wire.Estimate, model *plugin.Session, configs sweep.Sweep) (all []api.Quantity) {
	labels := map[string]string{}
	for _, r := range model.Rows {
		for i, label := range append(dataOf(r, model, configs).Labels(), r.Labels...) {
			labels[wire.Indexed(r.Output, i)] = label
		}
	}
	for _, e := range estimates {
		q := api.Quantity{Name: e.Name, Doc: e.Doc, Label: labels[e.Tally]}
		for _, output := range e.Outputs {
			if _, index, _ := wire.SplitIndex(output); q.Label == "" && strings.Contains(e.Name, wire.Indexed("", index)) {
				q.Label = labels[output]
			}
		}
		all = append(all, q)
	}
	return all
}
