package draw

import (
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/rngapi"
)

// Int draws an integer from low to high, both included, without the bias that
// [rngapi.Stream.Int] has over a wide range: the chances of two values differ by
// less than one part in a billion. It takes three uniforms and does not rise
// with them. Only for a range of over 2^32 values may it take three more.
// Its twin is draw_integer.
func Int(s *rngapi.Stream, low, high int) int {
	if low > high {
		panic(fmt.Errorf("int: low (%d) must not be above high (%d)", low, high))
	}
	span := uint64(int64(high)) - uint64(int64(low))
	var offset uint64
	for range 64 { // a try fails less than half the time
		// As digits in an odd base, three draws span 2^90, whose low 64 bits are even.
		var bits uint64
		for range 3 {
			bits = bits*(1<<30+1) + uint64(s.Int(0, 1<<30-1))
		}
		offset = bits
		if span < math.MaxUint64 {
			offset %= span + 1
		}
		// The last, incomplete round of remainders is too short to matter in a narrow range.
		if span < 1<<32 || bits-offset <= math.MaxUint64-span {
			break
		}
	}
	return low + int(offset)
}

// Choice draws an index with a chance in proportion to its weight. Weights are
// not negative, and their sum is positive and finite. It reads them all, so for
// many weights that never change, make a law once with [distapi.NewChoice].
func Choice(s *rngapi.Stream, weights []float64) int {
	total := 0.0
	for i, weight := range weights {
		if !(weight >= 0) {
			panic(fmt.Errorf("choice: weights[%d] must be finite and not negative, not %g", i, weight))
		}
		total += weight
	}
	if total == 0 || math.IsInf(total, 1) {
		panic(fmt.Errorf("choice: the sum of the weights must be positive and finite, not %g", total))
	}
	// Counting the partial sums below the target keeps all lanes in one loop.
	target := float64(s.Uniform() * total)
	index, sum := 0, 0.0
	for _, weight := range weights {
		sum += weight
		if sum < target || sum == 0 {
			index++
		}
	}
	return index
}

// Empirical draws one of the observations, each with the same chance. It rises
// with its uniform if they are sorted. [distapi.NewEmpirical] sorts them, and
// has the other functions of a law.
func Empirical(s *rngapi.Stream, observations []float64) float64 {
	if len(observations) == 0 {
		panic("empirical: there must be at least one observation")
	}
	return observations[s.Int(0, len(observations)-1)]
}
