package sampling

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi/sobol"
)

const defaultScramblings, mostScramblings = 16, 4096

// scrambled takes Sobol' points, in several independent scramblings.
type scrambled struct{ layout.Points }

func newSobol(c Choice, seed uint64) Scheme {
	return scrambled{layout.NewPoints(c.N, uint64(c.Randomizations), summary.Block, seed)}
}

func settleSobol(c Choice) (Choice, error) {
	c.Randomizations = cmp.Or(c.Randomizations, defaultScramblings)
	scramblings := uint64(c.Randomizations)
	if c.Randomizations < 2 || c.Randomizations > mostScramblings {
		return c, fmt.Errorf("randomizations is %d; give 2 to %d, since the interval comes from their spread", c.Randomizations, mostScramblings)
	}
	if c.N > scramblings*sobol.MaxPoints {
		return c, fmt.Errorf("n is %d, but each of the %d scramblings has only 2^32 Sobol' points; lower n or raise randomizations", c.N, scramblings)
	}
	c.N = balanced(c.N, scramblings)
	return c, nil
}

// balanced rounds n up to the scramblings times a power of two, since only such a set of points is balanced.
func balanced(n, scramblings uint64) uint64 {
	rounded := scramblings
	for rounded < min(n, 1<<63) {
		rounded *= 2
	}
	return rounded
}

func (s scrambled) Parts() Parts                  { return Parts{s.Scramblings, s.RunBits} }
func (s scrambled) NextLook(blocks uint64) uint64 { return balanced(blocks, s.Scramblings) }

// LeastN has a vector of points for each scrambling, so that samples of all sizes have one kernel.
func (s scrambled) LeastN() uint64 { return 16 * s.Scramblings }

func (scrambled) CheckLayout(m layout.Map) error {
	if m.Sequential() {
		return errors.New("the layout single has one stream for all replications, where Sobol' points give each its own; use another layout")
	}
	return nil
}

func (scrambled) CheckPlugin(model *wire.Declaration) error {
	if !model.TakesPoints {
		return errors.New("its plugin is too old to draw Sobol' points by itself; build it again with this release, or drop --points sobol")
	}
	return nil
}

func (s scrambled) Kernel() Kernel {
	return Kernel{
		Defines: []string{fmt.Sprint("TIRAGE_SOBOL_DIMENSIONS ", sobol.MaxDimensions)},
		Words:   slices.Concat(clsource.Points(s.Scramblings, s.RunBits, s.Seed), clsource.Directions()),
		InStep:  true,
	}
}

func (s scrambled) Request(r *wire.ReplicateRequest, stream func(task int) uint64) {
	r.Scramblings, r.RunBits = uint32(s.Scramblings), uint32(s.RunBits)
	for i, task := range r.Tasks {
		task.Seed = s.SeedAt(stream(i))
	}
}
