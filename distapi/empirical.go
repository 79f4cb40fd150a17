package distapi

import (
	"fmt"
	"slices"
)

// NewChoice returns the law of an index, from 0, that is drawn with a chance in
// proportion to its weight. The weights are as for [NewDiscrete].
func NewChoice(weights []float64) (Discrete, error) {
	if err := checkDiscreteWeights(weights); err != nil {
		return Discrete{}, fmt.Errorf("choice: %w", err)
	}
	indexes := make([]float64, len(weights))
	for i := range indexes {
		indexes[i] = float64(i)
	}
	return newDiscrete(indexes, weights), nil
}

// NewEmpirical returns the law that gives each of 1 to 2^20 finite observations
// the same chance.
func NewEmpirical(observations []float64) (Discrete, error) {
	if n := len(observations); n == 0 || n > maxDiscreteOutcomes {
		return Discrete{}, fmt.Errorf("empirical: there must be from 1 to %d observations, not %d", maxDiscreteOutcomes, n)
	}
	for i, x := range observations {
		if !isFinite(x) {
			return Discrete{}, requireFinite("empirical", fmt.Sprintf("observations[%d]", i), x)
		}
	}
	return newDiscrete(observations, slices.Repeat([]float64{1}, len(observations))), nil
}
