package fit

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"
)

// Correlation is that of observations some rows apart, by their ranks.
type Correlation struct {
	Lag   int     `json:"lag"`
	Value float64 `json:"value"`
}

// correlation gives the strongest, if chance does not explain it. It joins a test of
// neighbours to Ljung and Box's of more lags, and errs for about 1 in 100 independent samples.
func correlation(data []float64, s sample) *Correlation {
	const level, negligible = 0.005, 0.03
	ranks, variance := make([]float64, len(data)), 0.0
	for i, x := range data {
		first, _ := slices.BinarySearch(s, x)
		end := sort.Search(len(s), func(j int) bool { return s[j] > x })
		ranks[i] = (float64(first+end) - s.n()) / 2
		variance += ranks[i] * ranks[i]
	}
	var strongest Correlation
	lags, sum, found := min(24, len(s)/8+1), 0.0, false
	for lag := 1; lag <= lags; lag++ {
		r := 0.0
		for i, rank := range ranks[lag:] {
			r += rank * ranks[i] / variance
		}
		if math.Abs(r) > math.Abs(strongest.Value) {
			strongest = Correlation{lag, r}
		}
		sum += s.n() * (s.n() + 2) * r * r / (s.n() - float64(lag))
		found = found || lag == 1 && distuv.ChiSquared{K: 1}.Survival(sum) < level
	}
	if (found || distuv.ChiSquared{K: float64(lags)}.Survival(sum) < level/2) && math.Abs(strongest.Value) > negligible {
		return &strongest
	}
	return nil
}

// block is how many successive observations to resample together: the length that is
// best for the mean of a first-order autoregression (Politis and White, 2004), for each lag.
func (c *Correlation) block(n int) int {
	if c == nil {
		return 1
	}
	r := math.Abs(c.Value)
	return min(c.Lag*int(math.Ceil(math.Cbrt(6*float64(n)*math.Pow(r/(1-r*r), 2)))), max(n/4, 1))
}

func isSorted(data []float64) bool {
	return slices.IsSorted(data) || sort.IsSorted(sort.Reverse(sort.Float64Slice(data)))
}
