package distapi_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
)

func poissonLaw(t testing.TB, mean float64) distapi.Poisson {
	t.Helper()
	p, err := distapi.NewPoisson(mean)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// aroundStep returns probabilities at a step of a cdf and at every scale of
// distance from it, which is where a shortcut would go wrong.
func aroundStep(step float64) []float64 {
	us := []float64{step, math.Nextafter(step, 0), math.Nextafter(step, 1)}
	for _, gap := range []float64{1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3} {
		us = append(us, step-gap*min(step, 1-step), step+gap*min(step, 1-step))
	}
	return us
}

func TestPoissonQuantileIsTheFirstCountToReachU(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	for i := range 30_000 {
		mean := logUniformBetween(r, 1e-3, 1e9)
		if i%2 == 0 {
			mean = logUniformBetween(r, 8, 200) // where the error bound of the guess is tightest
		}
		p, start := poissonLaw(t, mean), probabilityWithTails(r)
		for _, u := range append(aroundStep(p.CDF(p.Quantile(start))), start, 5e-324) {
			if k := p.Quantile(u); u < 1 && !(p.CDF(k-1) < u && u <= p.CDF(k) && k == math.Floor(k)) {
				t.Fatalf("mean %v: Quantile(%v) = %v, where the cdf goes from %v to %v", mean, u, k, p.CDF(k-1), p.CDF(k))
			}
		}
	}
}

func TestPoissonQuantileNearOneFollowsTheSurvival(t *testing.T) {
	for _, mean := range []float64{0.01, 2, 50, 1e5, 1e9} {
		p := poissonLaw(t, mean)
		for _, tail := range []float64{0x1p-53, 0x3p-53, 0x1p-45, 0x1p-33} {
			if k := p.Quantile(1 - tail); !(p.Survival(k) <= tail && tail < p.Survival(k-1)) {
				t.Errorf("mean %v: Quantile(1 - %v) = %v, where the survival is %v", mean, tail, k, p.Survival(k))
			}
		}
	}
}

func TestPoissonTableGivesTheSameQuantiles(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	means := []float64{0, 5e-324, 1e-12, math.Ln2, 16, 1e9}
	for range 100 {
		means = append(means, logUniformBetween(r, 0.01, 1e5))
	}
	for _, mean := range means {
		p := poissonLaw(t, mean)
		table := p.Table()
		us := append(aroundStep(0x1p-33), aroundStep(1-0x1p-33)...)
		for range 300 {
			u := probabilityWithTails(r)
			us = append(append(us, u), aroundStep(p.CDF(p.Quantile(u)))...)
		}
		for _, u := range append(us, 0, 1) {
			if got, want := table.Quantile(u), p.Quantile(u); got != want {
				t.Fatalf("mean %v, u %v: the table gives %v, want %v", mean, u, got, want)
			}
		}
	}
}

func TestPoissonAtTheEdges(t *testing.T) {
	inf := math.Inf(1)
	p, zero := poissonLaw(t, 4), poissonLaw(t, 0)
	for _, laws := range [][2]distapi.Distribution{{p, zero}, {p.Table(), zero.Table()}} {
		law, zero := laws[0], laws[1]
		for name, c := range map[string][2]float64{
			"mass between counts":   {law.Density(2.5), 0},
			"mass below 0":          {law.Density(-1), 0},
			"mass of a huge count":  {law.Density(math.MaxFloat64), 0},
			"mass at infinity":      {law.Density(inf), 0},
			"cdf between counts":    {law.CDF(2.5), p.CDF(2)},
			"cdf below 0":           {law.CDF(-0.5), 0},
			"cdf far out":           {law.CDF(100), 1},
			"cdf of a huge count":   {law.CDF(math.MaxFloat64), 1},
			"survival at infinity":  {law.Survival(inf), 0},
			"quantile of 0":         {law.Quantile(0), 0},
			"quantile of 1":         {law.Quantile(1), inf},
			"mean":                  {law.Mean(), 4},
			"variance":              {law.Variance(), 4},
			"standard deviation":    {law.StdDev(), 2},
			"mean 0: mass at 0":     {zero.Density(0), 1},
			"mean 0: mass at 1":     {zero.Density(1), 0},
			"mean 0: survival":      {zero.Survival(0), 0},
			"mean 0: quantile of 1": {zero.Quantile(1), 0},
		} {
			if c[0] != c[1] {
				t.Errorf("%T: %s is %v, want %v", law, name, c[0], c[1])
			}
		}
	}
}

func TestNewPoissonStatesItsLimits(t *testing.T) {
	for _, bad := range []float64{-1e-300, 1e9 + 1, math.NaN(), math.Inf(1)} {
		if _, err := distapi.NewPoisson(bad); err == nil || !strings.Contains(err.Error(), "from 0 to 1e+09") {
			t.Errorf("mean %v: error %v", bad, err)
		}
	}
}
