package draw_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

// followsCDF is Kolmogorov and Smirnov's test, at some of the draws and a level under 1e-4. It passes over those that round to 0.
func followsCDF(t *testing.T, name string, sample func(*rngapi.Stream) float64, cdf func(float64) float64) {
	t.Helper()
	s, draws := rngapi.MRG32k3a.DefaultState().Stream(), make([]float64, 100_000)
	for i := range draws {
		draws[i] = sample(&s)
	}
	slices.Sort(draws)
	n := float64(len(draws))
	for i := len(draws) - 1; i >= 0; i -= 500 {
		if x := draws[i]; !(x >= 0) || x > 1e-300 && !(math.Abs(cdf(x)-float64(i)/n) < 2.3/math.Sqrt(n)) {
			t.Errorf("%s: %v of the draws are under %v, want %v", name, float64(i)/n, x, cdf(x))
			return
		}
	}
}

func gammaCDF(shape, x float64) float64 {
	switch {
	case shape < 0.01: // P(a, x) = P(a + 1, x) + x^a e^-x / Γ(a + 1)
		return gammaCDF(shape+1, x) + math.Pow(x, shape)*math.Exp(-x)/math.Gamma(shape+1)
	case shape > 1e6:
		return math.Erfc((shape-x)/math.Sqrt(2*shape)) / 2
	}
	law, _ := distapi.NewGamma(shape, 1)
	return law.CDF(x)
}

func TestGammaByRejectionHasTheGammaLaw(t *testing.T) {
	for _, shape := range []float64{0.001, 0.05, 0.999, 1, 2.5, 300, 1e18} {
		followsCDF(t, fmt.Sprint("shape ", shape),
			func(s *rngapi.Stream) float64 { return draw.GammaByRejection(s, shape, 4) },
			func(x float64) float64 { return gammaCDF(shape, 4*x) })
	}
}

func TestNoncentralChiSquaredIsAPoissonMixtureOfGammas(t *testing.T) {
	for _, c := range [][2]float64{{0.002, 1}, {0.96, 0}, {0.96, 0.3}, {0.96, 7}, {1, 2}, {3.5, 4}, {40, 150}} {
		df, noncentrality := c[0], c[1]
		count, _ := distapi.NewPoisson(noncentrality / 2)
		followsCDF(t, fmt.Sprint(c),
			func(s *rngapi.Stream) float64 { return draw.NoncentralChiSquared(s, df, noncentrality) },
			func(x float64) (sum float64) {
				for k := 0.0; k < 30+noncentrality; k++ {
					sum += count.Density(k) * gammaCDF(df/2+k, x/2)
				}
				return sum
			})
	}
}

func TestRejectionRefusesInvalidParameters(t *testing.T) {
	s := rngapi.MRG32k3a.DefaultState().Stream()
	if x := draw.GammaByRejection(&s, 0.001, 0); !math.IsInf(x, 1) {
		t.Errorf("a rate of 0 gives %v", x)
	}
	for _, sample := range []func(*rngapi.Stream, float64, float64) float64{draw.GammaByRejection, draw.NoncentralChiSquared} {
		for _, c := range [][2]float64{{0.0009, 1}, {math.NaN(), 1}, {math.Inf(1), 1}, {1, -1}, {1, math.NaN()}, {1, math.Inf(1)}} {
			func() {
				defer func() {
					if message := fmt.Sprint(recover()); !strings.Contains(message, "must be from") {
						t.Errorf("%v: the panic is %s", c, message)
					}
				}()
				sample(&s, c[0], c[1])
			}()
		}
	}
}
