package classic

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
)

// split moves e to the start of a substream.
func split(e engine, stream, substream uint64) error {
	if stream == 0 && substream == 0 {
		return nil
	}
	bits, length := e.division()
	if max(stream, substream)>>bits != 0 {
		return fmt.Errorf("there is no stream %d, substream %d: each runs from 0 to %d", stream, substream, uint64(1)<<bits-1)
	}
	draws := bigOf(stream)
	draws.Lsh(draws, uint(bits)).Add(draws, bigOf(substream))
	e.advance(draws.Mul(draws, length))
	return nil
}

// maxWorkers bounds the draws that a leapfrogged twister steps over each time.
const maxWorkers = 1 << 20

// Leapfrog returns one worker's share when the coming draws are dealt out in
// turn: draws worker, worker + workers, worker + 2 workers and so on, counted
// from 0. The sequence itself does not move. There may be up to 2^20 workers.
//
// A share depends on the number of workers, and so do the results. A draw costs
// an LCG two steps, and a twister as many steps as there are workers.
func (s *Sequence) Leapfrog(worker, workers int) (*Sequence, error) {
	if most := int(maxWorkers / s.stride); workers < 1 || workers > most {
		return nil, fmt.Errorf("leapfrog takes from 1 to %d workers, not %d", most, workers)
	}
	if worker < 0 || worker >= workers {
		return nil, fmt.Errorf("there is no worker %d: they run from 0 to %d", worker, workers-1)
	}
	share := &Sequence{s.engine.clone(), s.stride * uint64(workers)}
	share.engine.advance(bigOf(uint64(worker) * s.stride))
	share.engine.setGap(share.stride - 1)
	return share, nil
}

// RandomlySpaced returns a copy of the sequence at a random point of its cycle.
// The source should be of another family, such as an rngapi stream. Copies made
// this way may overlap: see [OverlapProbability].
func (s *Sequence) RandomlySpaced(source rand.Source) *Sequence {
	spaced := s.Clone()
	spaced.engine.randomize(rand.New(source))
	return spaced
}

// OverlapProbability returns the chance that any two of n stretches of the
// given length overlap, when they start at random points of a cycle:
// 1 - (1 - n length / period)^(n-1). That is exact on a continuous circle and
// slightly high for whole numbers. A chance below about 1e-308 comes out as 0.
func OverlapProbability(period *big.Int, n, length uint64) float64 {
	if n < 2 || length == 0 {
		return 0
	}
	used := new(big.Int).Mul(bigOf(n), bigOf(length))
	if used.Cmp(period) >= 0 {
		return 1
	}
	share, _ := new(big.Rat).SetFrac(used, period).Float64()
	return -math.Expm1(float64(n-1) * math.Log1p(-share))
}
