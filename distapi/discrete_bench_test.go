package distapi_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
)

// cheapSource is a linear congruential generator, so that benchmarks time the
// law and not the uniforms, yet the processor cannot learn the branches.
type cheapSource uint64

func (s *cheapSource) Uniform() float64 {
	*s = *s*6364136223846793005 + 1
	return (float64(uint32(*s>>32)) + 0.5) / (1 << 32)
}

func timeSamples(b *testing.B, name string, law distapi.Distribution) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		src := new(cheapSource)
		for b.Loop() {
			law.Sample(src)
		}
	})
}

func BenchmarkPoisson(b *testing.B) {
	for _, mean := range []float64{2, 100, 500, 1e9} {
		p := poissonLaw(b, mean)
		timeSamples(b, fmt.Sprintf("mean=%g/table=no", mean), p)
		timeSamples(b, fmt.Sprintf("mean=%g/table=yes", mean), p.Table())
	}
}

func BenchmarkPoissonTableBuild(b *testing.B) {
	for _, mean := range []float64{18, 500, 1e9} {
		p := poissonLaw(b, mean)
		b.Run(fmt.Sprintf("mean=%g", mean), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				p.Table()
			}
		})
	}
}

func BenchmarkGamma(b *testing.B) {
	for _, shape := range []float64{0.125, 1, 9, 1000} {
		timeSamples(b, fmt.Sprintf("shape=%g", shape), gammaLaw(b, shape, 1))
	}
}

func BenchmarkFiniteLaws(b *testing.B) {
	r := rand.New(rand.NewPCG(6, 1))
	for _, n := range []int{10, 1000, 100_000} {
		values, weights := make([]float64, n), make([]float64, n)
		for i := range n {
			values[i], weights[i] = float64(i), r.Float64()
		}
		timeSamples(b, fmt.Sprintf("outcomes=%d/law=discrete", n), discreteLaw(b, values, weights))
		timeSamples(b, fmt.Sprintf("outcomes=%d/law=alias", n), aliasLaw(b, weights))
	}
}
