package framework

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
)

// Fingerprint tells whether a model still is the one that made a result.
// docs/formats.md describes its JSON.
type Fingerprint struct{ fingerprint }

// fingerprint identifies a model by what it does, so that it survives a rebuild,
// another machine, and a new kernel with the same results. Older files lack any of its parts.
type fingerprint struct {
	digests
	Probe tally.Probe `json:"probe,omitempty"`
}

// digests are those of backend.Plans.
type digests struct {
	Code string `json:"code,omitempty"`
	Data string `json:"data,omitempty"`
}

func (d *design) notePlans(plans *backend.Plans) {
	d.digests.Code, d.digests.Data = plans.Digests(d.Work)
}

// witness is a fingerprint with the device that it was taken on.
type witness struct {
	fingerprint
	device string
}

func (e savedExperiment) witness() witness {
	w := witness{fingerprint{digests: e.digests}, e.Device}
	if e.State != nil {
		w.Probe = e.State.Probe
	}
	return w
}

func (d *design) unprobed(p placement) witness {
	return witness{fingerprint{digests: d.digests}, p.String()}
}

// witness probes some configurations of the model as it is now.
func (d *design) witness(ctx context.Context, p placement, configs []int) (witness, error) {
	w := d.unprobed(p)
	var err error
	w.Probe, err = d.RunProbe(ctx, p, configs)
	return w, err
}

func (a digests) otherCode(b digests) bool { return a.Code != "" && b.Code != "" && a.Code != b.Code }

func (a digests) otherData(b digests) bool {
	return a.Code != "" && a.Code == b.Code && a.Data != b.Data
}

const otherData = "the model has prepared other data, so its Go code or a file that it reads has changed"

// otherModel says how two pieces of work show that the model has changed between them, or is empty.
func (d *design) otherModel(a, b witness) string {
	if a.otherData(b.digests) {
		return otherData
	}
	if config, differs := a.Probe.Differs(b.Probe, d.single() && a.device != b.device); differs {
		return fmt.Sprintf("the model's first replications%s give other values, so its code or its data has changed", d.Sweep.Label(config))
	}
	return ""
}

// otherModel is that of the design, for work that cannot be retraced. It gives a notice if a doubt remains.
func (h *Host) otherModel(d *design, a, b witness) string {
	change := d.otherModel(a, b)
	if change == "" && a.otherCode(b.digests) {
		h.noteUnproven(d)
	}
	return change
}

// probe runs the model's first block, unless the job will do so anyway and has no stored work to compare it with.
func (j *job) probe(ctx context.Context, stored *tally.State) (witness, error) {
	w := j.design.unprobed(j.placement)
	begun := stored != nil && slices.ContainsFunc(stored.Groups, func(g tally.GroupState) bool { return len(g.Forest) > 0 })
	if j.tally.Begin == 0 && !begun || j.tally.Begin == j.tally.End {
		return w, nil
	}
	err := j.timed(ctx, j.waited, func(ctx context.Context) (err error) {
		w, err = j.design.witness(ctx, j.placement, j.design.Probed())
		return ofModel(j.given.Model, err)
	})
	return w, err
}

// nearest is the probed configuration that is closest to one, or none.
func (f fingerprint) nearest(config, configs int) []int {
	probed := slices.DeleteFunc(slices.Sorted(maps.Keys(f.Probe)), func(c int) bool { return c < 0 || c >= configs })
	distance := func(c int) int { return max(c-config, config-c) }
	slices.SortStableFunc(probed, func(a, b int) int { return distance(a) - distance(b) })
	return probed[:min(len(probed), 1)]
}
