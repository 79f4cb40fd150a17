package design

import (
	"cmp"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Extend is the design with another plugin of its model, which adds outputs and estimates after the model's own.
func (d *Design) Extend(model *plugin.Session) (*Design, error) {
	larger, err := of(d.Definition, d.Sweep, model, d.Options)
	if err != nil {
		return nil, fault.Input(err)
	}
	extended := *d
	extended.Design, extended.Base, extended.Bounds = larger.Design, d, slices.Clone(d.Bounds)
	for i, b := range d.Bounds {
		extended.Bounds[i].Estimate = extended.Find(d.Estimates[b.Estimate].Name)
	}
	return &extended, nil
}

// Own is the design as the experiment asks for it, without any extension.
func (d *Design) Own() *Design { return cmp.Or(d.Base, d) }

// Shown reports whether an estimate is one of Own's.
func (d *Design) Shown(estimate int) bool {
	return estimate < len(d.Own().Model.Estimates) || estimate >= len(d.Model.Estimates)
}

// Find is the index of an estimate, or -1.
func (d *Design) Find(name string) int {
	return slices.IndexFunc(d.Estimates, func(e *wire.Estimate) bool { return e.Name == name })
}

// Aside moves a run of some replications to the streams just below an end, which the experiment's own leave free. It returns their start.
func (d *Design) Aside(e *api.Experiment, end uint64) (start uint64, err error) {
	width, roles := max(d.Layout.Width, 1), uint64(max(len(d.Model.Streams), 1))
	if d.Layout.Name == "streams" || d.Layout.Name == "inverted" {
		width = e.N
	}
	if width >= (end-d.Definition.FirstStream)/roles {
		return 0, fault.Inputf("its runs have used up the streams of %v; use the layout substreams, an earlier first stream or another generator", e.Generator)
	}
	e.FirstStream = end - width*roles
	return e.FirstStream, nil
}
