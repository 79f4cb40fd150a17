package draw_test

import (
	"math"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/internal/compute/devicetest"
	"github.com/tirage-sim/tirage/internal/compute/probe"
	"github.com/tirage-sim/tirage/rngapi"
)

// share returns how often an event happens in 40,000 tries: within 0.01 of its chance.
func share(event func() bool) float64 {
	const tries = 40_000
	hits := 0
	for range tries {
		if event() {
			hits++
		}
	}
	return float64(hits) / tries
}

func TestIntIsEvenWhereStreamIntIsNot(t *testing.T) {
	const high = 1_717_986_834
	s := newStream()
	if got := share(func() bool { return s.Int(0, high)%2 == 0 }); math.Abs(got-0.5) < 0.05 {
		t.Errorf("Stream.Int is even %v of the time, so this range shows nothing", got)
	}
	for _, g := range rngapi.Generators() {
		s := g.Seed(1).Stream()
		for name, event := range map[string]func() bool{
			"even":              func() bool { return draw.Int(&s, 0, high)%2 == 0 },
			"in the lower half": func() bool { return draw.Int(&s, 0, high) <= high/2 },
			"the first of two":  func() bool { return draw.Int(&s, -4, -3) == -4 },
			"negative":          func() bool { return draw.Int(&s, math.MinInt, math.MaxInt) < 0 },
			// Remainders alone would favour the lower half two to one.
			"negative in two thirds of all": func() bool { return draw.Int(&s, math.MinInt/3*2, math.MaxInt/3*2) < 0 },
		} {
			if got := share(event); math.Abs(got-0.5) > 0.01 {
				t.Errorf("%v: %s %v of the time", g, name, got)
			}
		}
	}
}

func TestIntHasTheBitsOfItsKernelTwin(t *testing.T) {
	start, d := rngapi.MRG32k3a.Seed(1), devicetest.Open(t)
	for _, bounds := range [][2]int{{3, 3}, {-2, 5}, {0, 1_717_986_917}, {math.MinInt32, math.MaxInt32}} {
		got, err := probe.Map(t.Context(), d, probe.Function{
			Includes: []string{"integer.cl"}, Body: "return to_real(draw_integer(s, (int)args[0], (int)args[1]));",
			Args: []float64{float64(bounds[0]), float64(bounds[1])}, Start: &start,
		}, make([]float64, 500))
		if err != nil {
			t.Fatal(err)
		}
		s := start.Stream()
		for i := range got {
			if want := draw.Int(&s, bounds[0], bounds[1]); got[i] != float64(want) {
				t.Fatalf("%v: draw %d is %v, want %v", bounds, i, got[i], want)
			}
			s.NextSubstream()
		}
	}
}

func TestChoiceAndEmpiricalAgreeWithTheirLaws(t *testing.T) {
	weights, sorted := []float64{0, 0, 3, 0, 1, 0.5, 0}, []float64{-2, 1, 1, 4, 9}
	choice, _ := distapi.NewChoice(weights)
	empirical, _ := distapi.NewEmpirical([]float64{9, 1, -2, 4, 1})
	s, same := newStream(), newStream()
	for range 2000 {
		if got, want := draw.Choice(s, weights), choice.Sample(same); float64(got) != want {
			t.Fatalf("chose %v, want %v", got, want)
		}
		if got, want := draw.Empirical(s, sorted), empirical.Sample(same); got != want {
			t.Fatalf("drew %v, want %v", got, want)
		}
	}
	if choice.Density(2) != 3/4.5 || empirical.CDF(1) != 0.6 || empirical.Quantile(0.6) != 1 {
		t.Error(choice.Density(2), empirical.CDF(1), empirical.Quantile(0.6))
	}
	for range 20 {
		if got := draw.Choice(s, []float64{0, 5e-324, 0}); got != 1 {
			t.Fatalf("chose %d, which has no weight", got)
		}
	}
}

func TestChoicesNameTheBadInput(t *testing.T) {
	s := newStream()
	failure := func(_ distapi.Discrete, err error) func() { return func() { panic(err) } }
	for want, f := range map[string]func(){
		"low (2) must not be above":        func() { draw.Int(s, 2, 1) },
		"weights[1] must be":               func() { draw.Choice(s, []float64{1, math.NaN()}) },
		"positive and finite, not 0":       func() { draw.Choice(s, nil) },
		"positive and finite, not +Inf":    func() { draw.Choice(s, []float64{1e308, 1e308}) },
		"at least one observation":         func() { draw.Empirical(s, nil) },
		"choice: at least one weight":      failure(distapi.NewChoice([]float64{0})),
		"observations[1] must be a finite": failure(distapi.NewEmpirical([]float64{1, math.Inf(1)})),
		"1048576 observations, not 0":      failure(distapi.NewEmpirical(nil)),
	} {
		if got := panicOf(f); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
