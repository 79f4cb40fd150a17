package framework

import (
	"context"

	"github.com/tirage-sim/tirage/internal/fault"
)

// Replay computes one replication of one of a result's configurations alone, and
// returns its outputs in the order of [Description.Outputs]. In the layout
// single it must also run those before it.
func (h *Host) Replay(ctx context.Context, r *Result, config int, replication uint64) ([]float64, error) {
	d, err := h.designStored(ctx, r.Definition(), r.ModelVersion, false)
	if err != nil {
		return nil, err
	}
	defer d.Model.Close()
	if config < 0 || config >= d.Sweep.Len {
		return nil, fault.Inputf("there is no configuration %d; they count from 0 to %d", config, d.Sweep.Len-1)
	}
	if config < len(r.Configs) {
		then := r.Configs[config].Params
		if name := changedParameter(then, d.params(config)); name != "" {
			return nil, fault.Inputf("the default of %s was %v in that run; restore it in model %s", name, then[name], r.Model)
		}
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

// designStored designs an experiment from a file, whose model must still have the stored version, if any.
func (h *Host) designStored(ctx context.Context, e Experiment, modelVersion string, sharded bool) (*design, error) {
	d, err := h.design(ctx, e, designOptions{stored: true, sharded: sharded})
	if err == nil && modelVersion != "" && d.Model.Version != modelVersion {
		d.Model.Close()
		return nil, fault.Inputf("model %s has version %s, but the run was made with version %s; restore its source or register that version",
			e.Model, d.Model.Version, modelVersion)
	}
	return d, err
}
