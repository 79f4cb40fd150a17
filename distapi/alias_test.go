package distapi_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
)

func aliasLaw(t testing.TB, weights []float64) distapi.Alias {
	t.Helper()
	a, err := distapi.NewAlias(weights)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// gridSource gives the midpoints of size equal parts of (0, 1), in order.
type gridSource struct{ drawn, size float64 }

func (g *gridSource) Uniform() float64 {
	g.drawn++
	return (g.drawn - 0.5) / g.size
}

func TestAliasGivesEachOutcomeItsShareOfTheUniforms(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 1))
	const draws = 1 << 18
	for _, n := range []int{1, 2, 3, 7, 10, 33, 100} {
		weights := unevenWeights(r, n)
		a, grid := aliasLaw(t, weights), &gridSource{size: draws}
		counts, total := make([]float64, n), 0.0
		for range draws {
			counts[int(a.Sample(grid))]++
		}
		if grid.drawn != draws {
			t.Fatalf("%d samples took %v uniforms", draws, grid.drawn)
		}
		for _, weight := range weights {
			total += weight
		}
		for i, weight := range weights {
			// An outcome has at most n pieces, and the grid miscounts each by at most 1.
			if want := draws * weight / total; math.Abs(counts[i]-want) > float64(n) || weight == 0 && counts[i] > 0 {
				t.Errorf("%d outcomes: %d came %v times, want %v", n, i, counts[i], want)
			}
			if got := a.Density(float64(i)); math.Abs(got-weight/total) > 1e-14*got {
				t.Errorf("%d outcomes: the mass of %d is %v, want %v", n, i, got, weight/total)
			}
		}
	}
}

func TestAliasDescribesTheSameLawAsDiscrete(t *testing.T) {
	weights := []float64{1, 0, 5, 2}
	describe := func(d distapi.Distribution) [6]float64 {
		return [...]float64{d.CDF(2), d.Survival(2), d.Quantile(0.2), d.Mean(), d.Variance(), d.StdDev()}
	}
	if got, want := describe(aliasLaw(t, weights)), describe(discreteLaw(t, []float64{0, 1, 2, 3}, weights)); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}
