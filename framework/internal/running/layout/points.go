package layout

import (
	"math/bits"

	"github.com/tirage-sim/tirage/internal/splitmix"
)

// Points maps replications to Sobol' points.
// The scramblings take turns, each with a run of 2^RunBits points, so the first
// Scramblings 2^k replications hold the first 2^k points of each, from a whole run on.
// kernels/tirage/sobol.cl does the same.
type Points struct {
	Scramblings uint64
	RunBits     int
	Seed        uint64
}

// NewPoints has runs of a block, unless a scrambling has fewer points than that.
func NewPoints(n, scramblings, block, seed uint64) Points {
	return Points{scramblings, bits.Len64(min(n/scramblings, block)) - 1, seed}
}

// Run is how many replications in a row belong to one scrambling.
func (p Points) Run() uint64 { return 1 << p.RunBits }

// At is the point of a replication.
func (p Points) At(replication uint64) (scrambling uint64, index uint32) {
	run := replication >> p.RunBits
	return run % p.Scramblings, uint32(run/p.Scramblings<<p.RunBits + replication%p.Run())
}

// SeedAt is that of the scramblings of a configuration with this first stream, so
// that independent streams mean independent scramblings. Stream 0 has Seed itself.
func (p Points) SeedAt(stream uint64) uint64 {
	return p.Seed ^ splitmix.Mix(stream)
}
