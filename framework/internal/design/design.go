// Package design checks an experiment against its model, and fixes its configurations, streams and estimates.
package design

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/plugins"
	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/plugins/registry"
	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Design is an experiment that has been checked against its model.
type Design struct {
	*tally.Design
	Definition    api.Experiment // with every default spelled out, so that it repeats the run anywhere
	RoundedFrom   uint64         // the n that was given, if its sampling needs more
	DefaultN      bool           // no n was given
	DefaultBudget bool           // and no budget
	Options       Options
	Entry         registry.Entry
	Program       string          // a digest of a plugin that Tirage has not built, if the work is stored
	Digests       backend.Digests // once it is placed

	Conditions []Condition
	Bounds     []Bound
	Targets    []Target // of a match
	Skipped    api.Skipped

	// Finalists means that the configurations are in a search's order of preference.
	Finalists bool

	// Base, if set, is the design that this one extends.
	Base *Design

	// Spare is how many replications a budget leaves for checks, which no method needs.
	Spare uint64
}

// Options say how an experiment fits into what is around it.
type Options struct {
	EndStream uint64 // the end of its range of streams; 0 for the generator's last
	Sharded   bool
	Kept      bool // its work goes into a shard or a checkpoint

	Stored    bool                 // it comes from a file, so today's registry defaults do not apply
	First     map[string]api.Value // the stored parameters, whose data stand in for a file that has changed or moved
	Scenarios *sweep.Scenarios     // the stored rows, which do so too
	Points    *Points              // the stored configurations, if a method chose them

	Purpose tally.Purpose
}

// New starts the experiment's plugin. Close the design's Model when done.
func New(ctx context.Context, models plugins.Loader, given api.Experiment, options Options) (*Design, error) {
	e, err := withDefaults(given)
	if err != nil {
		return nil, fault.Input(err)
	}
	unrounded := e.N
	if e, err = Sampled(e); err != nil {
		return nil, fault.Input(err)
	}
	entry, model, err := models.Open(ctx, e.Model)
	if err != nil {
		return nil, err
	}
	if options.Stored {
		entry.Defaults = nil
	}
	var d *Design
	model, configs, err := Configure(ctx, model, entry.Defaults, e.Params, options.First)
	if err == nil {
		d, err = fit(ctx, e, model, configs, options)
	}
	if err != nil {
		model.Close()
		return nil, fault.OfModel(e.Model, fault.Input(err))
	}
	d.Entry, d.DefaultN, d.Spare = entry, given.N == 0, math.MaxUint64
	d.DefaultBudget = given.Budget == 0
	if options.Kept && entry.GoSource == "" {
		d.Program = entry.Command.Digest()
	}
	if unrounded != e.N && e.Tolerance == "" {
		d.RoundedFrom = unrounded
	}
	d.notify(models.Notices)
	return d, nil
}

// fit makes the configurations. Those of a search are only what stays fixed, so no condition sifts them.
func fit(ctx context.Context, e api.Experiment, model *plugin.Session, configs sweep.Sweep, options Options) (_ *Design, err error) {
	if options.Points != nil {
		configs, err = options.Points.on(configs)
	} else if e.Scenarios != "" {
		configs, err = withScenarios(&e, configs, model, options.Scenarios)
	}
	if err != nil {
		return nil, err
	}
	conditions, err := readConditions(&e, model, configs)
	if err != nil {
		return nil, err
	}
	targets, notices, err := readTargets(&e, model)
	if err != nil {
		return nil, err
	}
	configs.Notices = append(configs.Notices, notices...)
	if e.Vary != nil && options.Stored {
		return nil, errors.New("a search has no configurations until it has run; fix the parameters with -p in place of --vary")
	}
	var skipped api.Skipped
	sifted := e.SubjectTo != nil && e.Vary == nil
	if sifted {
		if configs, skipped.Excluded, err = meeting(configs, conditions); err != nil {
			return nil, err
		}
	}
	d, err := of(e, configs, model, options)
	if err == nil && sifted {
		d, err = d.withoutRefused(ctx, &skipped)
	}
	if err != nil {
		return nil, err
	}
	d.Conditions, d.Skipped, d.Targets = conditions, skipped, targets
	d.Bounds, err = d.findBounds()
	return d, err
}

func (d *Design) notify(notices *notice.Board) {
	e, fresh := d.Definition, !d.Options.Stored
	if e.Confidence < 0.5 && fresh {
		notices.Once(notice.Input, fmt.Sprintf("With a confidence of %v most intervals will miss; for an error rate of %[1]v, give %.10g", e.Confidence, 1-e.Confidence))
	}
	for _, line := range d.Sweep.Notices {
		notices.Once(notice.Input, line)
	}
	for _, p := range d.Model.Parameters {
		if fresh && d.Sweep.InVain(p) {
			notices.Once(notice.InVain, fmt.Sprintf("Model %s: %s has no effect here, only with %s", e.Model, p.Name, p.When))
		}
	}
}

// Derive designs another run of the same model, with the same bounds and set-up draws. Its settings are those of the configurations.
func (d *Design) Derive(e api.Experiment, configs sweep.Sweep, options Options) (*Design, error) {
	derived, err := of(e, configs, d.Model, options)
	if err != nil {
		return nil, fault.Input(err)
	}
	derived.Entry, derived.Bounds, derived.Targets = d.Entry, d.Bounds, d.Targets
	derived.Layout.Shift = d.Layout.Shift + e.FirstStream - d.Definition.FirstStream // see Aside
	return derived, nil
}

// Only is the design with some of its configurations.
func (d *Design) Only(configs []int) (*Design, error) {
	return d.Derive(d.Definition, d.Sweep.Only(configs), d.Options)
}

// Plain is the definition of a run that only compares its configurations with the first, on common numbers.
func (d *Design) Plain() api.Experiment {
	e := d.Definition
	e.Maximize, e.Minimize, e.Baseline, e.Tolerance, e.IRN = "", "", "", "", false
	e.AlsoMaximize, e.AlsoMinimize = "", ""
	return e
}

// Budgeted reports whether Spare sets any limit.
func (d *Design) Budgeted() bool { return d.Spare != math.MaxUint64 }

// SetPrecision settles what the experiment has left to the device.
func (d *Design) SetPrecision(precision string) {
	d.Definition.Precision, d.Single = precision, precision == "single"
	if d.Base != nil {
		d.Base.SetPrecision(precision)
	}
}

// of designs an experiment with these configurations.
func of(e api.Experiment, configs sweep.Sweep, model *plugin.Session, options Options) (*Design, error) {
	origin, err := Origin(e)
	if err != nil {
		return nil, err
	}
	w := backend.Work{Model: model, Sweep: configs, Sampling: samplingOf(e).Scheme(Seed(e, origin)), Antithetic: e.Antithetic}
	w.Layout, err = layout.New(e.Layout, layout.Run{
		Origin: origin, N: e.N, Roles: len(model.Streams), Configs: w.Sweep.Len, Independent: e.IRN,
		First: e.FirstStream, End: cmp.Or(options.EndStream, e.Generator.Streams()),
	})
	if err != nil {
		return nil, err
	}
	e.Params, e.Layout, e.Estimate = storedParams(w.Sweep), w.Layout.Name, cmp.Or(e.Estimate, model.Estimates[0].Name)
	goals := tally.Goals{N: e.N, Rank: e.Maximize+e.Minimize != "", Confidence: e.Confidence, Purpose: options.Purpose}
	if goals.Estimates, err = estimates(e, model.Declaration); err != nil {
		return nil, err
	}
	if count := len(goals.Estimates); count*w.Sweep.Len > maxFigures {
		return nil, fmt.Errorf("%d configurations of %d estimates each are over the limit of %d in all; split the sweep", w.Sweep.Len, count, maxFigures)
	}
	if goals.Chosen, err = findEstimate(goals.Estimates, e.Estimate); err != nil {
		return nil, err
	}
	if second := cmp.Or(e.AlsoMaximize, e.AlsoMinimize); second != "" {
		if _, err := findEstimate(goals.Estimates, second); err != nil {
			return nil, err
		}
	}
	if goals.Baseline, err = w.Sweep.Find(e.Baseline); err != nil {
		return nil, fmt.Errorf("baseline: %v", err) // not %w: this is no setting of a parameter
	}
	d := &Design{Design: tally.NewDesign(w, goals), Definition: e, Options: options}
	d.SetPrecision(e.Precision)
	return d, d.checkCombination()
}

// maxPartMeans limits the outputs of all configurations and scramblings together.
const maxPartMeans = 1 << 24

func (d *Design) checkCombination() error {
	switch e := d.Definition; {
	case e.N > MaxN:
		return fmt.Errorf("n is %d, over the limit of 2^53", e.N)
	case e.Antithetic && d.Layout.Sequential():
		return errors.New("antithetic pairs need a substream each, which the layout single does not give; use another layout")
	case e.Antithetic && d.Folds():
		return errors.New("it estimates from raw values, and the means of antithetic pairs have another distribution; drop antithetic")
	case e.Antithetic && slices.ContainsFunc(d.Estimates, func(e *wire.Estimate) bool { return e.OfTail() && e.Tally == "" }):
		return errors.New("the means of antithetic pairs have other quantiles and shortfalls than the output; drop antithetic")
	case e.Antithetic && d.Model.Weight != "" && slices.ContainsFunc(d.Estimates, (*wire.Estimate).Pooled):
		return errors.New("the twins of an antithetic pair have different weights, which the quantiles of a tally cannot keep apart; drop antithetic")
	case d.Bytes() > MaxSketchBytes:
		return fmt.Errorf("its quantiles and shortfalls could take %.1f GiB, over the limit of %d; split the sweep, or ask for those of fewer outputs",
			d.Bytes()/(1<<30), MaxSketchBytes>>30)
	case d.Options.Sharded && d.Layout.Sequential():
		return errors.New("the layout single cannot be sharded, since each replication starts where the last stopped; use another layout")
	}
	if means := d.Parts.Count * uint64(d.Sweep.Len*len(d.Model.Outputs)); d.Parts.Count > 1 && means > maxPartMeans {
		return fmt.Errorf("its outputs, configurations and scramblings make %d means, over the limit of %d; split the sweep or lower randomizations", means, maxPartMeans)
	}
	return d.Sampling.CheckLayout(d.Layout)
}
