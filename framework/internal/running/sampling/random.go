package sampling

import (
	"errors"
	"math/bits"

	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Random takes the streams' own uniforms.
type Random struct{}

// settleRandom leaves it unnamed, as it is in the files from before there was a choice.
func settleRandom(c Choice) (Choice, error) {
	if c.Randomizations != 0 {
		return c, errors.New("randomizations are scramblings of Sobol' points; add --points sobol, or leave them out")
	}
	return Choice{N: c.N}, nil
}

// NextLook is the first of 1, 2, ..., 16, 18, ..., 32, 36, ... Steps of at most an eighth waste little.
func (Random) NextLook(blocks uint64) uint64 {
	step := uint64(1) << max(bits.Len64(blocks)-4, 0)
	return (blocks + step - 1) / step * step
}

func (Random) Parts() Parts                                     { return Parts{1, bits.Len(summary.Block) - 1} }
func (Random) LeastN() uint64                                   { return 32 }
func (Random) CheckLayout(layout.Map) error                     { return nil }
func (Random) CheckPlugin(*wire.Declaration) error              { return nil }
func (Random) Kernel() Kernel                                   { return Kernel{} }
func (Random) Request(*wire.ReplicateRequest, func(int) uint64) {}
