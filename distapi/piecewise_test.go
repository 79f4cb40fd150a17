package distapi_test

import (
	"math"
	"slices"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
)

// unevenSlices has rising, flat, falling and zero slices, and an area of 16.5 before scaling.
func unevenSlices() distapi.PiecewiseLinear {
	return must(distapi.NewPiecewiseLinear(
		[]float64{-3, 0, 2, 3, 5, 6, 7, 9, 10, 12},
		[]float64{0, 0, 4, 4, 0, 0, 1, 2, 0, 0}))
}

// narrowSpike often makes hit-miss give up.
func narrowSpike() distapi.PiecewiseLinear {
	return must(distapi.NewPiecewiseLinear([]float64{0, 1e-4, 2e-4, 1}, []float64{0, 1, 0, 1e-4}))
}

type densitySampler func(distapi.Source) (x, density float64)

func piecewiseSamplers(d distapi.PiecewiseLinear) map[string]densitySampler {
	return map[string]densitySampler{"inverse": d.SampleInverse, "geometric": d.SampleGeometric, "hit_miss": d.SampleHitMiss}
}

func TestPiecewiseLinearKnownValues(t *testing.T) {
	d := unevenSlices()
	triangle := must(distapi.NewPiecewiseLinear([]float64{0, 3}, []float64{5, 0}))
	for i, c := range [][2]float64{
		{d.Density(1), 2 / 16.5}, {d.Density(5.5), 0}, {d.CDF(2.5), 6 / 16.5}, {d.Survival(5.5), 4.5 / 16.5},
		{d.Quantile(0), 0}, {d.Quantile(1 / 16.5), 1}, {d.Quantile(d.CDF(5.5)), 5}, {d.Quantile(1), 10},
		{triangle.Mean(), 1}, {triangle.Variance(), 0.5},
		{triangle.Quantile(1e-200), 1.5e-200}, {triangle.Quantile(1 - 0x1p-52), 3 - 3*0x1p-26},
	} {
		if !(relativeGap(c[0], c[1]) < 1e-15) {
			t.Errorf("case %d gives %v, want %v", i, c[0], c[1])
		}
	}
}

func TestPiecewiseSamplersFollowTheLaw(t *testing.T) {
	for _, c := range []struct {
		d distapi.PiecewiseLinear
		n int
	}{{unevenSlices(), 20_000}, {narrowSpike(), 500}} {
		for name, sample := range piecewiseSamplers(c.d) {
			src := newCyclicSource(1 << 20)
			levels := make([]float64, c.n)
			for i := range levels {
				x, density := sample(src)
				if !(density > 0 && relativeGap(density, c.d.Density(x)) < 1e-10) {
					t.Fatalf("%s: density %v at %v, want %v", name, density, x, c.d.Density(x))
				}
				levels[i] = c.d.CDF(x)
			}
			slices.Sort(levels)
			n := float64(c.n)
			for i, level := range levels { // Kolmogorov and Smirnov's test, at the 0.1% level
				if math.Abs(level-(float64(i)+0.5)/n) > 1.95/math.Sqrt(n) {
					t.Fatalf("%s: sample %d of %d has a cdf of %v", name, i, c.n, level)
				}
			}
			if each, fixed := map[string]int{"inverse": 1, "geometric": 3}[name]; fixed && src.drawn != each*c.n {
				t.Errorf("%s: %d uniforms for %d samples", name, src.drawn, c.n)
			}
			if allocations := testing.AllocsPerRun(10, func() { sample(src) }); allocations != 0 {
				t.Errorf("%s: %v allocations for each sample", name, allocations)
			}
		}
	}
}

func TestSampleInverseHasAPositiveDensityOnAKnotOfHeightZero(t *testing.T) {
	d := must(distapi.NewPiecewiseLinear([]float64{-1, 0, 1}, []float64{1, 0, 1}))
	if x, density := d.SampleInverse(&cyclicSource{uniforms: []float64{0.5}}); x != 0 || !(density > 0) {
		t.Errorf("got %v with density %v", x, density)
	}
}
