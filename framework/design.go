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
	"github.com/tirage-sim/tirage/internal/lazy"
	"github.com/tirage-sim/tirage/internal/notice"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

// design is an experiment that has been checked against its model. Its
// definition has every default spelled out, so it repeats the run anywhere.
type design struct {
	*tally.Design
	definition Experiment
	registry   string // the file that lists the model, unless it is bundled
	digests    digests
	program    string // see Host.programOf; only if the work is stored
	aims
	roundedFrom uint64 // the n that was given, if Sobol' points need more
}

// designOptions say how an experiment fits into what is around it.
type designOptions struct {
	endStream uint64 // the end of its range of streams; 0 for the generator's last
	sharded   bool
	kept      bool // its work goes into a shard or a checkpoint
	stored    bool // it comes from a file, so today's registry defaults do not apply

	first map[string]Value // the stored parameters, whose data stand in for a file that has changed or moved
}

// design starts the experiment's plugin. Close the design's Model when done.
func (h *Host) design(ctx context.Context, e Experiment, options designOptions) (*design, error) {
	e, origin, err := e.withDefaults()
	if err != nil {
		return nil, fault.Input(err)
	}
	given := e.N
	if e, err = e.withPoints(); err != nil {
		return nil, fault.Input(err)
	}
	entry, model, err := h.open(ctx, e.Model)
	if err != nil {
		return nil, err
	}
	if options.stored {
		entry.Defaults = nil
	}
	d, err := newAimedDesign(ctx, e, origin, model, entry.Defaults, options)
	if err != nil {
		model.Close()
		return nil, ofModel(e.Model, fault.Input(err))
	}
	if givenByPath := entry.GoSource == e.Model; entry.Source != "bundled" && !givenByPath {
		d.registry = entry.Source
	}
	if given != e.N && e.Tolerance == "" {
		d.roundedFrom = given
	}
	if e.Confidence < 0.5 && !options.stored {
		h.notices.Once(notice.Input, fmt.Sprintf("With a confidence of %v most intervals will miss; for an error rate of %[1]v, give %.10g", e.Confidence, 1-e.Confidence))
	}
	for _, line := range d.Sweep.Notices {
		h.notices.Once(notice.Input, line)
	}
	for _, p := range model.Parameters {
		if !options.stored && d.Sweep.InVain(p) {
			h.notices.Once(notice.InVain, fmt.Sprintf("Model %s: %s has no effect here, only with %s", e.Model, p.Name, p.When))
		}
	}
	return d, nil
}

// designOf designs an experiment with these configurations.
func (e Experiment) designOf(configs sweep.Sweep, origin rngapi.State, model *plugin.Session, options designOptions) (*design, error) {
	w := backend.Work{Model: model, Sweep: configs, Points: e.points(origin), Antithetic: e.Antithetic}
	var err error
	w.Layout, err = layout.New(e.Layout, layout.Run{
		Origin: origin, N: e.N, Roles: len(model.Streams), Configs: w.Sweep.Len, Independent: e.IRN,
		First: e.FirstStream, End: cmp.Or(options.endStream, e.Generator.Streams()),
	})
	if err != nil {
		return nil, err
	}
	e.Params, e.Layout, e.Estimate = storedParams(w.Sweep), w.Layout.Name, cmp.Or(e.Estimate, model.Estimates[0].Name)
	goals := tally.Goals{N: e.N, Rank: e.Maximize+e.Minimize != "", Confidence: e.Confidence}
	if goals.Estimates, err = e.estimates(model.Declaration); err != nil {
		return nil, err
	}
	if count := len(goals.Estimates); count*w.Sweep.Len > maxFigures {
		return nil, fmt.Errorf("%d configurations of %d estimates each are over the limit of %d in all; split the sweep", w.Sweep.Len, count, maxFigures)
	}
	if goals.Chosen, err = findEstimate(goals.Estimates, e.Estimate); err != nil {
		return nil, err
	}
	if goals.Baseline, err = w.Sweep.Find(e.Baseline); err != nil {
		return nil, fmt.Errorf("baseline: %v", err) // not %w: this is no setting of a parameter
	}
	d := &design{Design: tally.NewDesign(w, goals), definition: e}
	return d, d.checkCombination(options.sharded)
}

var sketchedName = lazy.Regexp(`^(.+)_(q|es)(0\.\d+)$`)

func findEstimate(all []*wire.Estimate, name string) (int, error) {
	names := (&wire.Declaration{Estimates: all}).EstimateNames()
	if i := slices.Index(names, name); i >= 0 {
		return i, nil
	}
	if m := sketchedName().FindStringSubmatch(name); m != nil {
		flag := map[string]string{"q": "quantile", "es": "shortfall"}[m[2]]
		return 0, fmt.Errorf("there is no estimate %.100s; add it with --%s %.70s=%.30s", name, flag, m[1], m[3])
	}
	if first := wire.Indexed(name, 0); slices.Contains(names, first) {
		return 0, fmt.Errorf("the estimate %s is an array; name one element, as in %s", name, first)
	}
	return 0, suggest.Unknown("estimate", name, wire.Abridge(names))
}

// single reports whether the outputs are computed in single precision. That is settled by Host.place.
func (d *design) single() bool { return d.definition.Precision == "single" }

func (d *design) checkCombination(sharded bool) error {
	switch e := d.definition; {
	case e.N > maxN:
		return fmt.Errorf("n is %d, over the limit of 2^53", e.N)
	case e.Antithetic && d.Layout.Sequential():
		return errors.New("antithetic pairs need a substream each, which the layout single does not give; use another layout")
	case e.Antithetic && d.Folds():
		return errors.New("it estimates from raw values, and the means of antithetic pairs have another distribution; drop antithetic")
	case e.Antithetic && d.SketchBytes() > 0:
		return errors.New("the means of antithetic pairs have other quantiles and shortfalls than the output; drop antithetic")
	case d.SketchBytes() > maxSketchBytes:
		return fmt.Errorf("its quantiles and shortfalls could take %.1f GiB, over the limit of %d; split the sweep, or ask for those of fewer outputs",
			d.SketchBytes()/(1<<30), maxSketchBytes>>30)
	case sharded && d.Layout.Sequential():
		return errors.New("the layout single cannot be sharded, since each replication starts where the last stopped; use another layout")
	case sharded && e.Tolerance != "":
		return errors.New("a run with a tolerance cannot be sharded, since no shard sees the whole interval; find n with a trial run")
	}
	return d.checkPoints()
}
