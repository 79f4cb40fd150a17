package framework

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/rngapi"
	"github.com/tirage-sim/tirage/rngapi/sobol"
)

const (
	defaultRandomizations = 16
	maxRandomizations     = 4096
	maxScrambledFigures   = 1 << 24 // outputs of all configurations and scramblings together
)

// withPoints checks the kind of points, and rounds n up for Sobol's. Random
// points are left unnamed, as they are in the files from before there was a choice.
func (e Experiment) withPoints() (Experiment, error) {
	switch kind := strings.ToLower(strings.TrimSpace(e.Points)); kind {
	case "", "random":
		if e.Points = ""; e.Randomizations != 0 {
			return e, errors.New("randomizations are scramblings of Sobol' points; add --points sobol, or leave them out")
		}
		return e, nil
	case "sobol":
		e.Points, e.Randomizations = kind, cmp.Or(e.Randomizations, defaultRandomizations)
	default:
		return e, suggest.Unknown("kind of points", e.Points, []string{"random", "sobol"})
	}
	scramblings := uint64(e.Randomizations)
	if e.Randomizations < 2 || e.Randomizations > maxRandomizations {
		return e, fmt.Errorf("randomizations is %d; give 2 to %d, since the interval comes from their spread", e.Randomizations, maxRandomizations)
	}
	if e.N > scramblings*sobol.MaxPoints {
		return e, fmt.Errorf("n is %d, but each of the %d scramblings has only 2^32 Sobol' points; lower n or raise randomizations", e.N, scramblings)
	}
	e.N = sobolN(e.N, scramblings)
	return e, nil
}

// sobolN rounds n up to the scramblings times a power of two, since only such a set of points is balanced.
func sobolN(n, scramblings uint64) uint64 {
	rounded := max(scramblings, 1)
	for rounded < min(n, 1<<63) {
		rounded *= 2
	}
	return rounded
}

// points has the scramblings that `tirage rng draw` prints for the same seed.
func (e Experiment) points(origin rngapi.State) layout.Points {
	if e.Points == "" {
		return layout.Points{}
	}
	var seed uint64
	if e.Seed != nil {
		seed = *e.Seed
	} else if origin != e.Generator.DefaultState() {
		digest := sha256.Sum256([]byte(origin.String()))
		seed = binary.LittleEndian.Uint64(digest[:])
	}
	return layout.NewPoints(e.N, uint64(e.Randomizations), summary.Block, seed)
}

func (d *design) checkPoints() error {
	switch figures := d.Points.Scramblings * uint64(d.Sweep.Len*len(d.Model.Outputs)); {
	case d.Points.Sobol() && d.Layout.Sequential():
		return errors.New("the layout single has one stream for all replications, where Sobol' points give each its own; use another layout")
	case figures > maxScrambledFigures:
		return fmt.Errorf("its outputs, configurations and scramblings make %d means, over the limit of %d; split the sweep or lower randomizations", figures, maxScrambledFigures)
	}
	return nil
}
