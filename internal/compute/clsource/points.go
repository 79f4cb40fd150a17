package clsource

import (
	"math/bits"
	"sync"

	"github.com/tirage-sim/tirage/rngapi/sobol"
)

// Points is what sobol.cl expects after the words of the origin, and before the Directions.
func Points(scramblings uint64, runBits int, seed uint64) []uint32 {
	return []uint32{uint32(scramblings), uint32(runBits), uint32(seed), uint32(seed >> 32)}
}

// Directions reads direction k off the point whose Gray code has only bit k.
var Directions = sync.OnceValue(func() []uint32 {
	set, _ := sobol.New(sobol.MaxDimensions)
	words := make([]uint32, 32*sobol.MaxDimensions)
	for i := range words {
		words[i] = bits.Reverse32(uint32(set.Coordinate(1<<(i%32+1)-1, i/32) * (1 << 32)))
	}
	return words
})
