package distapi_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
)

func discreteLaw(t testing.TB, values, weights []float64) distapi.Discrete {
	t.Helper()
	d, err := distapi.NewDiscrete(values, weights)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// unevenWeights span many scales. About a fifth are 0, but never the first.
func unevenWeights(r *rand.Rand, n int) []float64 {
	weights := make([]float64, n)
	for i := range weights {
		if i == 0 || r.IntN(5) > 0 {
			weights[i] = logUniformBetween(r, 1e-9, 1)
		}
	}
	return weights
}

func TestDiscreteSortsJoinsAndDropsValues(t *testing.T) {
	values, weights := []float64{5, -1, 9, 5, 2, -7}, []float64{1, 2, 0, 3, 2, 0}
	d := discreteLaw(t, values, weights)
	clear(values)
	clear(weights)
	for name, c := range map[string][2]float64{
		"mass of a repeated value": {d.Density(5), 0.5},
		"mass of no value":         {d.Density(3), 0},
		"cdf below the values":     {d.CDF(-2), 0},
		"cdf at a value":           {d.CDF(2), 0.5},
		"cdf between values":       {d.CDF(0), 0.25},
		"survival below":           {d.Survival(-2), 1},
		"survival at the last":     {d.Survival(5), 0},
		"quantile of 0":            {d.Quantile(0), -1},
		"quantile at a step":       {d.Quantile(0.5), 2},
		"quantile past a step":     {d.Quantile(math.Nextafter(0.5, 1)), 5},
		"quantile of 1":            {d.Quantile(1), 5},
		"mean":                     {d.Mean(), 2.75},
		"variance":                 {d.Variance(), 6.1875},
		"standard deviation":       {d.StdDev(), math.Sqrt(6.1875)},
	} {
		if c[0] != c[1] {
			t.Errorf("%s is %v, want %v", name, c[0], c[1])
		}
	}
}

func TestDiscreteKeepsExtremeScales(t *testing.T) {
	huge := discreteLaw(t, []float64{-1e300, 1e300}, []float64{math.MaxFloat64, math.MaxFloat64})
	if huge.CDF(0) != 0.5 || huge.StdDev() != 1e300 {
		t.Errorf("cdf %v and standard deviation %v, want 0.5 and 1e300", huge.CDF(0), huge.StdDev())
	}
	if got := discreteLaw(t, []float64{0, 1}, []float64{1, 1e-200}).Survival(0); got != 1e-200 {
		t.Errorf("survival %v, want 1e-200", got)
	}
}

func TestDiscreteAtItsLargestSize(t *testing.T) {
	const n = 1 << 20
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(i)
	}
	d := discreteLaw(t, values, slices.Repeat([]float64{0.1}, n))
	for i := 0.0; i < n; i += 1025 {
		if got := d.Quantile((i + 0.5) / n); got != i || math.Abs(d.CDF(i)*n/(i+1)-1) > 1e-15 {
			t.Fatalf("value %v: quantile %v, cdf %v", i, got, d.CDF(i))
		}
	}
}

func TestDiscreteQuantileIsTheFirstValueToReachU(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 1))
	for range 100 {
		values := make([]float64, 1+r.IntN(500))
		for i := range values {
			values[i] = float64(r.IntN(1000))
		}
		d := discreteLaw(t, values, unevenWeights(r, len(values)))
		for _, value := range values {
			for _, u := range aroundStep(d.CDF(value)) {
				if x := d.Quantile(u); u > 0 && u < 1 && !(d.CDF(x-1) < u && u <= d.CDF(x)) {
					t.Fatalf("Quantile(%v) = %v, where the cdf goes from %v to %v", u, x, d.CDF(x-1), d.CDF(x))
				}
			}
		}
	}
}

func TestBadWeightsAndValuesAreNamed(t *testing.T) {
	expect := func(err error, want string) {
		t.Helper()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
	for want, weights := range map[string][]float64{
		"not 0":            nil,
		"not 1048577":      make([]float64, 1<<20+1),
		"must be positive": {0, 0},
		"weights[0]":       {-1, 1},
		"weights[1]":       {1, math.NaN()},
		"weights[2]":       {1, 1, math.Inf(1)},
	} {
		_, err := distapi.NewDiscrete(make([]float64, len(weights)), weights)
		expect(err, want)
		_, err = distapi.NewAlias(weights)
		expect(err, want)
	}
	_, err := distapi.NewDiscrete([]float64{1, 2}, []float64{1})
	expect(err, "2 values and 1 weights")
	_, err = distapi.NewDiscrete([]float64{1, math.NaN()}, []float64{1, 1})
	expect(err, "values[1]")
}
