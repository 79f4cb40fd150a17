package framework

import (
	"context"

	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Replay computes one replication of one of a result's configurations alone, and
// returns its outputs in the order of [Description.Outputs]. In the layout
// single it must also run those before it.
func (h *Host) Replay(ctx context.Context, r *Result, config int, replication uint64) ([]float64, error) {
	d, err := h.designResult(ctx, r)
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
	p, err := h.place(ctx, d)
	if err != nil {
		return nil, ofModel(r.Model, err)
	}
	defer p.Close()
	if r.Fingerprint != nil {
		then := witness{r.Fingerprint.fingerprint, r.Device}
		now, err := d.witness(ctx, p, then.nearest(config, d.Sweep.Len))
		if err != nil {
			return nil, ofModel(r.Model, err)
		}
		if change := h.otherModel(d, then, now); change != "" {
			return nil, ofModel(r.Model, fault.Inputf("the result is of another model: %s; restore it%s, or run again", change, listedIn(r)))
		}
	}
	outputs, err := d.Replay(ctx, p, config, replication)
	return outputs, ofModel(r.Model, err)
}

func listedIn(r *Result) string {
	if r.Registry == "" {
		return ""
	}
	return " as --registry " + r.Registry + " had it"
}

// FindConfig returns the index of one of a result's configurations, given as [Experiment.Baseline] is.
func (h *Host) FindConfig(ctx context.Context, r *Result, choice string) (int, error) {
	d, err := h.designResult(ctx, r)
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

func (h *Host) designResult(ctx context.Context, r *Result) (*design, error) {
	stored := savedExperiment{Definition: r.lastRun(), ModelVersion: r.ModelVersion}
	if len(r.Configs) > 0 {
		stored.First = r.Configs[0].Params
	}
	return h.designStored(ctx, stored, false)
}

// designStored designs an experiment from a file, whose model must still have the stored version and defaults, if any.
func (h *Host) designStored(ctx context.Context, stored savedExperiment, sharded bool) (*design, error) {
	model := stored.Definition.Model
	d, err := h.design(ctx, stored.Definition, designOptions{stored: true, sharded: sharded, first: stored.First})
	if err != nil {
		return nil, err
	}
	if stored.ModelVersion != "" && d.Model.Version != stored.ModelVersion {
		err = fault.Inputf("model %s has version %s, but the run was made with version %s; restore its source or register that version",
			model, d.Model.Version, stored.ModelVersion)
	} else if name := changedParameter(stored.First, d.params(0)); name != "" {
		err = fault.Inputf("the default of %s was %v in that run; restore it in model %s", name, stored.First[name], model)
	}
	if err != nil {
		d.Model.Close()
		return nil, err
	}
	return d, nil
}
