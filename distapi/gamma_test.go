package distapi_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
)

func gammaLaw(t testing.TB, shape, rate float64) distapi.Gamma {
	t.Helper()
	g, err := distapi.NewGamma(shape, rate)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func logUniformBetween(r *rand.Rand, low, high float64) float64 {
	return math.Exp(math.Log(low) + r.Float64()*(math.Log(high)-math.Log(low)))
}

// probabilityWithTails is as often far out in either tail as in the bulk.
func probabilityWithTails(r *rand.Rand) float64 {
	switch r.IntN(4) {
	case 0:
		return logUniformBetween(r, 1e-300, 0.5)
	case 1:
		return logUniformBetween(r, 1e-16, 0.5)
	case 2:
		return 1 - logUniformBetween(r, 1e-16, 0.5)
	}
	return (float64(r.Uint32()) + 0.5) / (1 << 32)
}

func TestGammaQuantileInvertsBothTails(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200_000 {
		shape, u := logUniformBetween(r, 0.01, 1e6), probabilityWithTails(r)
		g := gammaLaw(t, shape, logUniformBetween(r, 1e-3, 1e3))
		x := g.Quantile(u)
		low, high := x*(1-1e-11)-1e-320, x*(1+1e-11)+1e-320
		bracketed := g.CDF(low) <= u && u <= g.CDF(high)
		if u > 0.5 {
			bracketed = g.Survival(high) <= 1-u && 1-u <= g.Survival(low)
		}
		if !bracketed {
			t.Fatalf("shape %v: Quantile(%v) = %v, where the cdf is %v", shape, u, x, g.CDF(x))
		}
	}
}

func TestGammaQuantileRisesWithEachStepOfAStream(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 50_000 {
		shape, u := logUniformBetween(r, 0.01, 1e6), min(probabilityWithTails(r), 1-0x1p-31)
		g := gammaLaw(t, shape, 1)
		if x, next := g.Quantile(u), g.Quantile(u+0x1p-32); !(x <= next) {
			t.Fatalf("shape %v: the quantile falls from %v to %v after u = %v", shape, x, next, u)
		}
	}
}

func TestGammaAtTheEdges(t *testing.T) {
	inf := math.Inf(1)
	g := gammaLaw(t, 9, 0.5)
	for name, c := range map[string][2]float64{
		"density at 0, shape below 1": {gammaLaw(t, 0.5, 3).Density(0), inf},
		"density at 0, shape 1":       {gammaLaw(t, 1, 3).Density(0), 3},
		"density at 0, shape above 1": {g.Density(0), 0},
		"density at infinity":         {g.Density(inf), 0},
		"density of a tiny x":         {gammaLaw(t, 2, 1).Density(1e-200), 1e-200},
		"cdf below 0":                 {g.CDF(-1), 0},
		"cdf of a huge x":             {g.CDF(math.MaxFloat64), 1},
		"cdf of a tiny x":             {gammaLaw(t, 100, 1e-200).CDF(1e-200), 0},
		"survival at infinity":        {g.Survival(inf), 0},
		"cdf if x rate underflows":    {gammaLaw(t, 0.5, 1e-200).CDF(1e-200), 2e-200 / math.SqrtPi},
		"and its quantile":            {gammaLaw(t, 0.5, 1e-200).Quantile(2e-200 / math.SqrtPi), 1e-200},
		"quantile of 0":               {g.Quantile(0), 0},
		"quantile of 1":               {g.Quantile(1), inf},
		"mean":                        {g.Mean(), 18},
		"variance":                    {g.Variance(), 36},
		"standard deviation":          {g.StdDev(), 6},
	} {
		if got, want := c[0], c[1]; got != want && !(math.Abs(got/want-1) < 1e-12) {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestNewGammaNamesTheBadParameter(t *testing.T) {
	for _, bad := range []float64{0, -1, math.NaN(), math.Inf(1), 0.0099, 1e6 + 1} {
		if _, err := distapi.NewGamma(bad, 1); err == nil || !strings.Contains(err.Error(), "shape") {
			t.Errorf("shape %v: error %v", bad, err)
		}
	}
	for _, bad := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		if _, err := distapi.NewGamma(1, bad); err == nil || !strings.Contains(err.Error(), "rate") {
			t.Errorf("rate %v: error %v", bad, err)
		}
	}
}
