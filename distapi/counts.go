package distapi

import "math"

// searchCount returns the smallest count whose cdf is at least u, which that of above is.
// It strides away from the guess k, twice as far each time, until it has passed the answer, and then bisects.
func searchCount(cdf func(float64) float64, k, above, u float64) float64 {
	below := -1.0 // cdf(below) < u <= cdf(above)
	for stride := 1.0; above-below > 1 && stride < 0x1p120; stride += stride {
		if cdf(k) >= u {
			above = k
			k = max(k-stride, math.Floor((below+above)/2))
		} else {
			below = k
			k = min(k+stride, math.Floor((below+above)/2))
		}
	}
	return above
}
