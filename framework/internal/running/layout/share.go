package layout

import (
	"math/bits"

	"github.com/tirage-sim/tirage/rngapi"
)

// Share is the range of streams of one among count independent experiments.
// They start at 0, 1/2, 1/4, 3/4, 1/8... of the generator's streams, so an
// experiment keeps its start when others change, fail or are appended.
func Share(g rngapi.Generator, index, count int) (first, end uint64) {
	streamBits, _, _ := g.Capacity()
	first = bits.Reverse64(uint64(index)) >> (64 - streamBits)
	size := uint64(1) << streamBits >> bits.Len(uint(count-1))
	return first, min(first+size, g.Streams())
}
