package distapi

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// The steps cluster at every scale and sit on the edges of cells, to reach
// plain cells, subcells, ties and bisection alike.
func TestGuideAgreesWithBisection(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 1))
	for _, n := range []int{1, 2, 3, 50, 256, 257, 1024, 5000} {
		for range 10 {
			cdf := []float64{1}
			for len(cdf) < n {
				step := r.Float64()
				switch r.IntN(3) {
				case 0:
					step = float64(r.IntN(1<<14+1)) / (1 << 14)
				case 1:
					step = cdf[r.IntN(len(cdf))] * (1 - math.Ldexp(step, -r.IntN(55)))
				}
				cdf = append(cdf, step)
			}
			slices.Sort(cdf)
			g := newGuide(7, cdf)
			for _, step := range append(slices.Clone(cdf), 0) {
				for _, u := range []float64{
					step, math.Nextafter(step, 0), math.Nextafter(step, 1), step - 0x1p-31, step + 0x1p-31, r.Float64(),
				} {
					if want, _ := slices.BinarySearch(cdf, u); u >= 0 && u < 1 && g.find(u) != 7+want {
						t.Fatalf("%d outcomes, u %v: found %d, want %d", n, u, g.find(u), 7+want)
					}
				}
			}
		}
	}
}

// A guide that sent everything to bisection would be right, and useless.
func TestPoissonGuideSeldomNeedsASecondRead(t *testing.T) {
	for _, mean := range []float64{2, 18, 50, 100, 500} {
		g := Poisson{mean}.Table().guide
		count := int(uint32(guideCrowded) >> g.shift)
		if crowded := (len(g.cells) - count) / guideSubcells; crowded > count/100 {
			t.Errorf("mean %v: %d of %d cells are crowded", mean, crowded, count)
		}
	}
}
