package framework

import (
	"cmp"
	"context"
	"io"
	"os"
	"slices"
	"strconv"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/plugins"
	"github.com/tirage-sim/tirage/framework/internal/store"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Replay computes one replication of one of a result's configurations alone, and
// returns its outputs in the order of [Description.Outputs]. In the layout
// single it must also run those before it.
func (h *Host) Replay(ctx context.Context, r *Result, config int, replication uint64) ([]float64, error) {
	return h.replay(ctx, r, config, replication, "")
}

// Trace is [Host.Replay] for a model that uses package events/process. It also writes a
// table of the replication's events, up to its failure if it fails.
func (h *Host) Trace(ctx context.Context, r *Result, config int, replication uint64, events io.Writer) ([]float64, error) {
	file, err := os.CreateTemp("", "tirage-trace")
	if err != nil {
		return nil, err
	}
	defer os.Remove(file.Name())
	defer file.Close()
	outputs, err := h.replay(ctx, r, config, replication, file.Name())
	_, unwritten := io.Copy(events, file)
	return outputs, cmp.Or(err, unwritten)
}

func (h *Host) replay(ctx context.Context, r *Result, config int, replication uint64, traceFile string) ([]float64, error) {
	call := h.forCall()
	d, err := designResult(ctx, call.Models, r)
	if err != nil {
		return nil, err
	}
	defer d.Model.Close()
	if config < 0 || config >= d.Sweep.Len {
		return nil, fault.Inputf("there is no configuration %d; they count from 0 to %d", config, d.Sweep.Len-1)
	}
	if replication >= d.N {
		return nil, fault.Inputf("there is no replication %d; they count from 0 to %d", replication, d.N-1)
	}
	if traceFile != "" && !d.Model.Kernel.OfProcesses() {
		return nil, fault.Inputf("model %s does not use package events/process, so it has no events to trace; drop --trace", r.Model)
	}
	p, err := call.Placer.Place(ctx, d)
	if err != nil {
		return nil, fault.OfModel(r.Model, err)
	}
	defer p.Close()
	if r.Fingerprint != nil {
		then := store.Witness{Fingerprint: *r.Fingerprint, Device: r.Device}
		change, err := store.ChangeSince(ctx, then, d, p, then.Nearest(config, d.Sweep.Len))
		if err != nil {
			return nil, fault.OfModel(r.Model, err)
		}
		if change != "" {
			return nil, fault.OfModel(r.Model, fault.Inputf("the result is of another model: %s; restore it%s, or run again", change, listedIn(r)))
		}
	}
	outputs, err := d.Replay(ctx, p, config, replication, traceFile)
	return outputs, fault.OfModel(r.Model, err)
}

func listedIn(r *Result) string {
	if r.Registry == "" {
		return ""
	}
	return " as --registry " + r.Registry + " had it"
}

// FindConfig returns the index of one of a result's configurations, given as [Experiment.Baseline] is.
func (h *Host) FindConfig(ctx context.Context, r *Result, choice string) (int, error) {
	if config := slices.IndexFunc(r.Configs, func(c Config) bool { return c.Name == choice }); config >= 0 && choice != "" {
		return config, nil
	}
	d, err := designResult(ctx, h.forCall().Models, r)
	if err != nil {
		return 0, err
	}
	defer d.Model.Close()
	config, err := d.Sweep.Find(choice)
	if err != nil {
		return 0, fault.Input(err)
	}
	return config, nil
}

// designResult designs the run that gave a result's estimates: for a search, that of its finalists.
func designResult(ctx context.Context, models plugins.Loader, r *Result) (*design.Design, error) {
	e, options := r.Definition(), design.Options{}
	if len(r.Configs) > 0 {
		options.First = r.Configs[0].Params
	}
	e.Match, e.Start = nil, nil // their data may have moved
	if r.Search != nil {
		e.N, e.Vary, e.Budget, options.Points = r.Search.FinalN, nil, 0, &design.Points{Names: r.Swept, Configs: r.Configs}
	}
	if r.Scenarios != "" { // the result has the rows, so the file is not needed
		names := slices.Compact(slices.Sorted(slices.Values(slices.Concat(r.Swept, r.OfScenarios))))
		e.Params = slices.DeleteFunc(slices.Clone(e.Params), func(p Param) bool { return slices.Contains(names, p.Name) })
		e.Baseline, options.Points = strconv.Itoa(r.BaselineIndex), &design.Points{Names: names, Configs: r.Configs}
	}
	return design.Stored(ctx, models, e, r.ModelVersion, options)
}
