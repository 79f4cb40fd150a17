package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/notice"
	"github.com/tirage-sim/tirage/rngapi"
)

// design is an experiment that has been checked against its model. Its
// definition has every default spelled out, so it repeats the run anywhere.
type design struct {
	*tally.Design
	definition Experiment
	baseline   int
}

// designOptions say how an experiment fits into what is around it.
type designOptions struct {
	endStream uint64 // the end of its range of streams; 0 for the generator's last
	sharded   bool
	stored    bool // it comes from a file, so today's registry defaults do not apply
}

// design starts the experiment's plugin. Close the design's Model when done.
func (h *Host) design(ctx context.Context, e Experiment, options designOptions) (*design, error) {
	e, origin, err := e.withDefaults()
	if err != nil {
		return nil, fault.Input(err)
	}
	entry, model, err := h.open(ctx, e.Model)
	if err != nil {
		return nil, err
	}
	if options.stored {
		entry.Defaults = nil
	}
	d, err := newDesign(e, origin, model, entry.Defaults, options)
	if err != nil {
		model.Close()
		return nil, ofModel(e.Model, fault.Input(err))
	}
	for _, p := range model.Parameters {
		if !options.stored && d.Sweep.InVain(p) {
			h.notices.Once(notice.InVain, fmt.Sprintf("Model %s: %s has no effect here, only with %s", e.Model, p.Name, p.When))
		}
	}
	return d, nil
}

func newDesign(e Experiment, origin rngapi.State, model *plugin.Session, defaults []sweep.Setting, options designOptions) (*design, error) {
	w := backend.Work{Model: model, Antithetic: e.Antithetic}
	var err error
	if w.Sweep, err = newSweep(model, defaults, e.Params); err != nil {
		return nil, err
	}
	w.Layout, err = layout.New(e.Layout, layout.Run{
		Origin: origin, N: e.N, Roles: len(model.Streams), Configs: w.Sweep.Len, Independent: e.IRN,
		First: e.FirstStream, End: cmp.Or(options.endStream, e.Generator.Streams()),
	})
	if err != nil {
		return nil, err
	}
	e.Params, e.Layout, e.Estimate = storedParams(w.Sweep), w.Layout.Name, cmp.Or(e.Estimate, model.Estimates[0].Name)
	chosen := slices.Index(model.EstimateNames(), e.Estimate)
	if chosen < 0 {
		return nil, suggest.Unknown("estimate", e.Estimate, model.EstimateNames())
	}
	baseline, err := w.Sweep.Find(e.Baseline)
	if err != nil {
		return nil, fmt.Errorf("baseline: %v", err) // not %w: this is no setting of a parameter
	}
	d := &design{tally.NewDesign(w, e.N, baseline, chosen, e.Maximize+e.Minimize != ""), e, baseline}
	return d, d.checkCombination(options.sharded)
}

func (d *design) checkCombination(sharded bool) error {
	switch e := d.definition; {
	case e.N > maxN:
		return fmt.Errorf("n is %d, over the limit of 2^53", e.N)
	case e.Antithetic && d.Layout.Sequential():
		return errors.New("antithetic pairs need a substream each, which the layout single does not give; use another layout")
	case e.Antithetic && d.Folds():
		return errors.New("it estimates from raw values, and the means of antithetic pairs have another distribution; drop antithetic")
	case sharded && d.Layout.Sequential():
		return errors.New("the layout single cannot be sharded, since each replication starts where the last stopped; use another layout")
	case sharded && e.Tolerance != "":
		return errors.New("a run with a tolerance cannot be sharded, since no shard sees the whole interval; find n with a trial run")
	}
	return nil
}
