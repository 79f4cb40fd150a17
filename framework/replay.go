package framework

import (
	"context"

	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Replay computes one replication of one of a result's configurations alone, and
// returns its outputs in the order of [Description.Outputs]. In the layout
// single it must also run those before it.
func (h *Host) Replay(ctx context.Context, r *Result, config int, replication uint64) ([]float64, error) {
	stored := savedExperiment{Definition: r.Definition(), ModelVersion: r.ModelVersion}
	if len(r.Configs) > 0 {
		stored.First = r.Configs[0].Params
	}
	d, err := h.designStored(ctx, stored, false)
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
	outputs, err := d.Replay(ctx, p, config, replication)
	return outputs, ofModel(r.Model, err)
}

// designStored designs an experiment from a file, whose model must still have the stored version and defaults, if any.
func (h *Host) designStored(ctx context.Context, stored savedExperiment, sharded bool) (*design, error) {
	model := stored.Definition.Model
	d, err := h.design(ctx, stored.Definition, designOptions{stored: true, sharded: sharded})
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
