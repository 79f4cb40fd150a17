package distapi_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
)

type namedLaw struct {
	name string
	distapi.Distribution
	discrete bool
}

// everyLaw lists the laws that are sampled by inversion. A new one belongs here.
func everyLaw() []namedLaw {
	inf := math.Inf(1)
	return []namedLaw{
		{"normal", must(distapi.NewNormal(100, 10)), false},
		{"lognormal", must(distapi.NewLognormal(1, 0.5)), false},
		{"exponential", must(distapi.NewExponential(0.5)), false},
		{"uniform", must(distapi.NewUniform(-1, 3)), false},
		{"weibull", must(distapi.NewWeibull(1.5, 2)), false},
		{"truncated-normal", must(distapi.NewTruncatedNormal(50, 10, 0, inf)), false},
		{"truncated-normal-far", must(distapi.NewTruncatedNormal(40, 1, -inf, 0)), false},
		{"truncated-normal-both-sides", must(distapi.NewTruncatedNormal(-1, 2, 0, 3)), false},
		{"piecewise-linear", unevenSlices(), false},
		{"gamma", must(distapi.NewGamma(9, 0.5)), false},
		{"gamma-small-shape", must(distapi.NewGamma(0.5, 1)), false},
		{"beta", must(distapi.NewBeta(2, 5)), false},
		{"beta-small-shapes", must(distapi.NewBeta(0.6, 0.9)), false},
		{"beta-large-shapes", must(distapi.NewBeta(400, 9000)), false},
		{"student-t", must(distapi.NewStudentT(12.5)), false},
		{"triangular", must(distapi.NewTriangular(2, 5, 9)), false},
		{"triangular-mode-on-a-bound", must(distapi.NewTriangular(0, 0, 2)), false},
		{"pareto", must(distapi.NewPareto(100, 2)), false},
		{"binomial", must(distapi.NewBinomial(20, 0.3)), true},
		{"binomial-many-trials", must(distapi.NewBinomial(5000, 0.45)), true},
		{"negative-binomial", must(distapi.NewNegativeBinomial(12.5, 0.4)), true},
		{"poisson", must(distapi.NewPoisson(50)), true},
		{"poisson-table", must(distapi.NewPoisson(50)).Table(), true},
		{"discrete", must(distapi.NewDiscrete([]float64{-1, 0.5, 2, 7}, []float64{1, 4, 0, 3})), true},
	}
}

func forEveryLaw(t *testing.T, test func(t *testing.T, d namedLaw)) {
	for _, d := range everyLaw() {
		t.Run(d.name, func(t *testing.T) { test(t, d) })
	}
}

// risingProbabilities returns uniforms of 32 bits, half of them in the tails.
func risingProbabilities() []float64 {
	r := rand.New(rand.NewPCG(1, 2))
	var us []float64
	for range 1000 {
		tail := (float64(r.Uint32()>>r.IntN(32)) + 0.5) / (1 << 32)
		us = append(us, tail, 1-tail, (float64(r.Uint32())+0.5)/(1<<32))
	}
	slices.Sort(us)
	return us
}

// cyclicSource deals its uniforms over and over, and counts them.
type cyclicSource struct {
	uniforms []float64 // a power of two of them
	drawn    int
}

func newCyclicSource(size int) *cyclicSource {
	r := rand.New(rand.NewPCG(3, 4))
	s := &cyclicSource{uniforms: make([]float64, size)}
	for i := range s.uniforms {
		s.uniforms[i] = (float64(r.Uint32()) + 0.5) / (1 << 32)
	}
	return s
}

func (s *cyclicSource) Uniform() float64 {
	s.drawn++
	return s.uniforms[(s.drawn-1)&(len(s.uniforms)-1)]
}

func checkInversion(t *testing.T, d distapi.Distribution, u float64) {
	t.Helper()
	// The neighbours of x must lie on either side of u, whether the cdf jumps or not.
	x := d.Quantile(u)
	before, after := math.Nextafter(x, math.Inf(-1)), math.Nextafter(x, math.Inf(1))
	const slack = 1 + 1e-10
	if !(d.CDF(before) <= u*slack && u <= d.CDF(after)*slack) {
		t.Fatalf("%v: CDF(Quantile(%v)) = %v", d, u, d.CDF(x))
	}
	if !(d.Survival(after) <= (1-u)*slack && 1-u <= d.Survival(before)*slack) {
		t.Fatalf("%v: Survival(Quantile(1 - %v)) = %v", d, 1-u, d.Survival(x))
	}
}

func TestTruncatedQuantileInvertsWhereverTheBoundsAre(t *testing.T) {
	r, us := rand.New(rand.NewPCG(9, 10)), append(risingProbabilities(), 1e-280, 1e-30)
	for range 5000 {
		sigma, width := math.Pow(10, 6*r.Float64()-3), math.Pow(10, 8*r.Float64()-6)
		mu := sigma * math.Copysign(math.Pow(10, 5*r.Float64()-2), r.NormFloat64())
		if r.IntN(3) == 0 {
			width = math.Inf(1)
		}
		d := must(distapi.NewTruncatedNormal(mu, sigma, 0, sigma*width))
		for range 20 {
			checkInversion(t, d, us[r.IntN(len(us))])
		}
	}
}

func TestQuantileInvertsBothTails(t *testing.T) {
	forEveryLaw(t, func(t *testing.T, d namedLaw) {
		for _, u := range risingProbabilities() {
			checkInversion(t, d, u)
		}
	})
}

func TestFunctionsAreMonotoneAndTailsAddUpToOne(t *testing.T) {
	forEveryLaw(t, func(t *testing.T, d namedLaw) {
		previous := math.Inf(-1)
		for _, u := range risingProbabilities() {
			x := d.Quantile(u)
			if !(x >= previous && d.CDF(x) >= d.CDF(previous) && d.Survival(x) <= d.Survival(previous)) {
				t.Fatalf("not monotone from %v to %v, at u = %v", previous, x, u)
			}
			if sum := d.CDF(x) + d.Survival(x); !(math.Abs(sum-1) < 1e-14) {
				t.Fatalf("CDF + Survival = %v at %v", sum, x)
			}
			previous = x
		}
	})
}

func TestDensityIsTheGrowthOfTheCDF(t *testing.T) {
	forEveryLaw(t, func(t *testing.T, d namedLaw) {
		for u := 0.013; u < 1; u += 0.02 {
			x, h := d.Quantile(u), 1e-7*d.StdDev()
			want := d.CDF(x+h) - d.CDF(x-h)
			if !d.discrete {
				want /= 2 * h
			}
			if !(relativeGap(d.Density(x), want) < 1e-5) {
				t.Fatalf("Density(%v) = %v, want %v", x, d.Density(x), want)
			}
		}
	})
}

func TestMomentsAreThoseOfTheQuantiles(t *testing.T) {
	forEveryLaw(t, func(t *testing.T, d namedLaw) {
		const n = 50_000
		mean, stdDev := d.Mean(), d.StdDev()
		var first, second float64
		for i := range n {
			z := (d.Quantile((float64(i)+0.5)/n) - mean) / stdDev
			first, second = first+z/n, second+z*z/n
		}
		if !(math.Abs(first) < 1e-4 && math.Abs(second-1) < 1e-3) {
			t.Errorf("standardised quantiles have mean %v and variance %v", first, second)
		}
		if !(relativeGap(d.Variance(), stdDev*stdDev) < 1e-15) {
			t.Errorf("variance %v, but standard deviation %v", d.Variance(), stdDev)
		}
	})
}

func TestSampleInvertsOneUniformWithoutAllocating(t *testing.T) {
	forEveryLaw(t, func(t *testing.T, d namedLaw) {
		src := newCyclicSource(256)
		for i, u := range src.uniforms {
			if x := d.Sample(src); x != d.Quantile(u) || src.drawn != i+1 {
				t.Fatalf("sample %d is %v after %d uniforms, want %v", i+1, x, src.drawn, d.Quantile(u))
			}
		}
		if n := testing.AllocsPerRun(100, func() { d.Sample(src) }); n != 0 {
			t.Errorf("%v allocations for each sample", n)
		}
	})
}

func TestEveryLawAtTheEdges(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	forEveryLaw(t, func(t *testing.T, d namedLaw) {
		for _, x := range []float64{-inf, -1e300, 1e300, inf} {
			cdf := min(max(x, 0), 1)
			if d.Density(x) != 0 || d.CDF(x) != cdf || d.Survival(x) != 1-cdf {
				t.Errorf("at %v: density %v, cdf %v, survival %v", x, d.Density(x), d.CDF(x), d.Survival(x))
			}
		}
		for i, got := range []float64{d.Density(nan), d.CDF(nan), d.Survival(nan), d.Quantile(nan), d.Quantile(-1e-9), d.Quantile(1 + 1e-9)} {
			if !math.IsNaN(got) {
				t.Errorf("case %d gives %v, want NaN", i, got)
			}
		}
		low, high := d.Quantile(0), d.Quantile(1)
		if !(low <= d.Quantile(math.SmallestNonzeroFloat64) && d.Quantile(1-0x1p-53) <= high && d.Survival(high) == 0) {
			t.Errorf("the support is not from %v to %v", low, high)
		}
	})
}

func BenchmarkSample(b *testing.B) {
	for _, d := range everyLaw() {
		b.Run(d.name, func(b *testing.B) {
			src := newCyclicSource(1 << 14)
			for b.Loop() {
				d.Sample(src)
			}
		})
	}
}
