package store

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/place"
	"github.com/tirage-sim/tirage/internal/api"
)

// Witness is a model's fingerprint, with the device that it was taken on.
type Witness struct {
	api.Fingerprint
	Device string
}

// Witness is that of the stored work.
func (e Experiment) Witness() Witness {
	w := Witness{api.Fingerprint{Code: e.Code, Data: e.Data}, e.Device}
	if e.State != nil {
		w.Probe = e.State.Probe
	}
	return w
}

// Probe takes the witness of the model as it is now, from the first block of some configurations.
func Probe(ctx context.Context, d *design.Design, p *place.Placement, configs []int) (Witness, error) {
	probe, err := d.RunProbe(ctx, p, configs)
	return Witness{api.Fingerprint{Code: d.Digests.Code, Data: d.Digests.Data, Probe: probe}, p.String()}, err
}

// differ reports whether two digests are known, and not the same.
func differ(a, b string) bool { return a != "" && b != "" && a != b }

func otherData(a, b Witness) bool { return a.Code != "" && a.Code == b.Code && a.Data != b.Data }

const changedData = "the model has prepared other data, so its Go code or a file that it reads has changed"

// OtherModel says how two pieces of work show that the model has changed between them, or is empty.
func OtherModel(d *design.Design, a, b Witness) string {
	if otherData(a, b) {
		return changedData
	}
	if config, differs := a.Probe.Differs(b.Probe, d.Single && a.Device != b.Device); differs {
		return fmt.Sprintf("the model's first replications%s give other values, so its code or its data has changed", d.Sweep.Label(config))
	}
	return ""
}

// ChangeSince is OtherModel for work that cannot be retraced. It gives a notice if a doubt remains.
func ChangeSince(ctx context.Context, then Witness, d *design.Design, p *place.Placement, configs []int) (change string, err error) {
	now, err := Probe(ctx, d, p, configs)
	if err != nil {
		return "", err
	}
	if change = OtherModel(d, then, now); change == "" && differ(then.Code, now.Code) {
		noteUnproven(d)
	}
	return change, nil
}

// Nearest is the probed configuration that is closest to one, or none.
func (w Witness) Nearest(config, configs int) []int {
	probed := slices.DeleteFunc(slices.Sorted(maps.Keys(w.Probe)), func(c int) bool { return c < 0 || c >= configs })
	distance := func(c int) int { return max(c-config, config-c) }
	slices.SortStableFunc(probed, func(a, b int) int { return distance(a) - distance(b) })
	return probed[:min(len(probed), 1)]
}
