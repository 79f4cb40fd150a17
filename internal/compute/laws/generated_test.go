package laws_test

import (
	"math"
	"slices"
	"testing"

	"github.com/tirage-sim/tirage/internal/compute/devicetest"
	"github.com/tirage-sim/tirage/internal/compute/laws"
)

// generatedExamples reach each method of the laws whose twins are generated from their Go.
func generatedExamples() []example {
	beta := func(a, b float64) example { return example{"beta", params{"alpha": {a}, "beta": {b}}} }
	binomial := func(n, p float64) example { return example{"binomial", params{"trials": {n}, "prob": {p}}} }
	negative := func(r, p float64) example { return example{"negative-binomial", params{"successes": {r}, "prob": {p}}} }
	return []example{
		beta(2, 5), beta(0.3, 4), beta(400, 9000),
		{"student-t", params{"df": {2.5}}}, {"student-t", params{"df": {1000}}},
		{"triangular", params{"lower": {0}, "mode": {1}, "upper": {4}}}, {"triangular", params{"mode": {0}}},
		{"pareto", params{"shape": {1.5}, "scale": {2}}},
		binomial(20, 0.25), binomial(5000, 0.002), binomial(1e9, 0.45), binomial(9, 1),
		negative(1, 0.25), negative(2.5, 0.4), negative(300, 0.05),
	}
}

func TestGeneratedTwinsGiveTheHostsBits(t *testing.T) {
	d := devicetest.Open(t)
	bench{t, d, 16, false}.checkBits(generatedExamples(), 500)
	// Builds are slow, so one family stands for all in one lane.
	bench{t, d, 1, false}.checkBits(generatedExamples()[:3], 500)
}

func TestGeneratedTwinsRefuseInvalidParameters(t *testing.T) {
	b := bench{t, devicetest.Open(t), 16, false}
	for name, cases := range map[string][][]float64{
		"beta": {{0, 1}, {1, math.NaN()}}, "student-t": {{0}}, "triangular": {{0, 2, 1}}, "pareto": {{1, 0}},
		"binomial": {{2.5, 0.5}, {-1, 0.5}, {math.NaN(), 0.5}, {3, 2}}, "negative-binomial": {{1, 0}},
	} {
		law := newLaw(t, name, nil)
		eachCall(law, func(_ laws.Function, call laws.Call) {
			for _, call.Args = range cases {
				got := b.run(law, call, []float64{-1, 0, 0.3, 1, 5})
				if slices.ContainsFunc(got, func(y float64) bool { return !math.IsNaN(y) }) {
					t.Errorf("%s with args %v gives %v", call.Expression, call.Args, got)
				}
			}
		})
	}
	law := newLaw(t, "binomial", params{"trials": {1e12}})
	call, _ := law.Call(laws.Draw, false)
	if got := b.run(law, call, []float64{0})[0]; !math.IsNaN(got) {
		t.Errorf("a count too large for an integer came out as %v", got)
	}
}
