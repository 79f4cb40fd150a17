package rngtest

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/rngapi"
	"github.com/tirage-sim/tirage/rngapi/classic"
)

func streamsOf(base rngapi.State) Source {
	return func(stream, substream uint64, n int) ([]float64, error) {
		s := base.Generator().Jump(int64(stream), int64(substream)).Apply(base).Stream()
		u := make([]float64, n)
		s.Fill(u)
		return u, nil
	}
}

func classicSource(name string) Source {
	return func(stream, substream uint64, n int) ([]float64, error) {
		s, err := classic.Open(name, classic.Options{Stream: stream, Substream: substream})
		if err != nil {
			return nil, err
		}
		u := make([]float64, n)
		s.Fill(u)
		return u, nil
	}
}

// ideal draws from a cipher, which owes nothing to the generators under test.
func ideal(seed, stream, substream uint64, n int) []float64 {
	random := rand.New(rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8), byte(stream), byte(substream)}))
	u := make([]float64, n)
	for i := range u {
		u[i] = random.Float64()
	}
	return u
}

func run(t testing.TB, source Source, n int) []Result {
	t.Helper()
	results, err := Run(source, n)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func verdictOf(results []Result, name string) Verdict {
	return results[slices.IndexFunc(results, func(r Result) bool { return r.Name == name })].Verdict
}

func TestMainGeneratorsPass(t *testing.T) {
	for _, g := range rngapi.Generators() {
		t.Run(g.String(), func(t *testing.T) {
			t.Parallel()
			n := DefaultDraws
			if g != rngapi.MRG32k3a {
				n /= 16 // to keep the test short
			}
			if results := run(t, streamsOf(g.DefaultState()), n); Worst(results) != Pass {
				t.Error(results)
			}
		})
	}
}

func TestRANDUFails(t *testing.T) {
	t.Parallel()
	results := run(t, classicSource("randu"), DefaultDraws/16)
	if Worst(results) != Failed || verdictOf(results, "serial 3D") != Failed {
		t.Error(results)
	}
}

func TestCreatedTwistersWithOneSeedAreIndependent(t *testing.T) {
	t.Parallel()
	results := run(t, func(stream, substream uint64, n int) ([]float64, error) {
		return classicSource(fmt.Sprint("dcmt:", stream))(0, substream, n)
	}, MinDraws)
	if Worst(results) != Pass {
		t.Error(results)
	}
}

// The smallest size is where the limiting laws fit worst.
func TestPValuesAreUniform(t *testing.T) {
	t.Parallel()
	const runs = 100
	pValues := map[string][]float64{}
	for seed := range uint64(runs) {
		for _, r := range run(t, func(stream, substream uint64, n int) ([]float64, error) {
			return ideal(seed, stream, substream, n), nil
		}, MinDraws) {
			pValues[r.Name] = append(pValues[r.Name], r.P)
		}
	}
	for name, p := range pValues {
		if fit := kolmogorovSmirnov(p); fit < 1e-3 {
			t.Errorf("%s: the p-values are not uniform (p = %g)", name, fit)
		}
	}
}

func fraction(x float64) float64 { return x - math.Floor(x) }

func TestEachTestOfOneStreamCatchesItsDefect(t *testing.T) {
	for _, c := range []struct {
		test, unmoved string
		spoil         func(u []float64, i int) float64
	}{
		{"chi-square", "Kolmogorov-Smirnov", func(u []float64, i int) float64 { return (math.Floor(u[i]*512) + fraction(u[i]*512)*0.9) / 512 }},
		{"chi-square", "", func(u []float64, i int) float64 { return fraction(float64(i) * math.Phi) }}, // too even
		{"Kolmogorov-Smirnov", "chi-square", func(u []float64, i int) float64 { return math.Pow(u[i], 1.045) }},
		{"serial 2D", "chi-square", func(u []float64, i int) float64 {
			if i%16 == 1 {
				return u[i-1]
			}
			return u[i]
		}},
		{"serial 3D", "serial 2D", func(u []float64, i int) float64 {
			if i%3 == 2 {
				return fraction(u[i-1] + u[i-2])
			}
			return u[i]
		}},
		{"collision", "serial 3D", func(u []float64, i int) float64 { return u[i%(len(u)-1000)] }},
		{"birthday spacings", "serial 2D", func(u []float64, i int) float64 {
			if i == 0 {
				return 1.0 / (1<<31 - 1)
			}
			return math.Mod(16807*math.Round(u[i-1]*(1<<31-1)), 1<<31-1) / (1<<31 - 1)
		}},
	} {
		results := run(t, func(stream, substream uint64, n int) ([]float64, error) {
			u := ideal(0, stream, substream, n)
			for i := 0; stream+substream == 0 && i < n; i++ {
				u[i] = c.spoil(u, i)
			}
			return u, nil
		}, MinDraws)
		if verdictOf(results, c.test) != Failed || c.unmoved != "" && verdictOf(results, c.unmoved) != Pass {
			t.Errorf("want %s to fail and %q to pass: %v", c.test, c.unmoved, results)
		}
	}
}

func TestEachTestOfNeighboursCatchesItsDefect(t *testing.T) {
	// Each defect remakes sequence 5 from sequences 3 and 4 and itself.
	for test, spoil := range map[string]func(a, b, own []float64, i int) float64{
		"correlation": func(_, b, own []float64, i int) float64 { return (math.Floor(2*b[i]) + own[i]) / 2 },
		"pairs":       func(_, b, own []float64, i int) float64 { return (math.Floor(fraction(4*b[i])*2) + own[i]) / 2 },
		"triples":     func(a, b, _ []float64, i int) float64 { return fraction(a[i] + b[i]) },
		"overlap":     func(a, _, _ []float64, i int) float64 { return a[(i+777)%len(a)] },
	} {
		for kind, step := range map[string][2]uint64{"streams": {1, 0}, "substreams": {0, 1}} {
			results := run(t, func(stream, substream uint64, n int) ([]float64, error) {
				u := ideal(0, stream, substream, n)
				if stream == 5*step[0] && substream == 5*step[1] {
					a, b := ideal(0, 3*step[0], 3*step[1], n), ideal(0, 4*step[0], 4*step[1], n)
					for i := range u {
						u[i] = spoil(a, b, u, i)
					}
				}
				return u, nil
			}, MinDraws)
			for _, r := range results {
				if r.Name == kind+": "+test && r.Verdict != Failed || !strings.HasPrefix(r.Name, kind) && r.Verdict != Pass {
					t.Errorf("with the defect for %s: %s, got %v", kind, test, r)
				}
			}
		}
	}
}

func TestAConstantFailsEveryTest(t *testing.T) {
	for _, r := range run(t, func(_, _ uint64, n int) ([]float64, error) { return make([]float64, n), nil }, MinDraws) {
		if r.Verdict != Failed || math.IsNaN(r.P) {
			t.Error(r)
		}
	}
}

// The expected values are SciPy's.
func TestTails(t *testing.T) {
	for _, c := range [][2]float64{
		{kolmogorovSurvival(0.4), 0.9971923267772983},
		{kolmogorovSurvival(0.99), 0.2808738392255489},
		{kolmogorovSurvival(1.01), 0.25943416909359746},
		{kolmogorovSurvival(4), 2.532833109818835e-14},
		{poissonP(0, 2), 0.8646647167633873},
		{poissonP(0, 0.1), 0.5},
		{poissonP(20, 32), 0.9840595243653739},
		{poissonP(100, 32), 6.488551089433936e-22},
	} {
		if math.Abs(c[0]-c[1]) > 1e-10*c[1] {
			t.Errorf("got %v, want %v", c[0], c[1])
		}
	}
}

func TestVerdicts(t *testing.T) {
	for p, want := range map[float64]Verdict{
		0: Failed, 9e-11: Failed, 2e-10: Suspect, 9e-5: Suspect, 2e-4: Pass, 1 - 2e-4: Pass, 1 - 9e-5: Suspect, 1 - 9e-11: Failed,
	} {
		r := judge("", p)
		if pass := judge("", 0.5); r.Verdict != want || Worst([]Result{pass, r, pass}) != want {
			t.Errorf("p = %v is %s, want %s", p, r.Verdict, want)
		}
	}
}

func TestBadSourcesAndSizes(t *testing.T) {
	for want, source := range map[string]Source{
		"device lost":     func(_, _ uint64, n int) ([]float64, error) { return nil, errors.New("device lost") },
		"got 1 draws":     func(_, _ uint64, n int) ([]float64, error) { return []float64{0.5}, nil },
		"NaN, outside":    func(_, _ uint64, n int) ([]float64, error) { return slices.Repeat([]float64{math.NaN()}, n), nil },
		"is 1, outside [": func(_, _ uint64, n int) ([]float64, error) { return slices.Repeat([]float64{1}, n), nil },
	} {
		if _, err := Run(source, MinDraws); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
	for _, n := range []int{MinDraws - 1, MaxDraws + 1} {
		if _, err := Run(nil, n); err == nil {
			t.Errorf("accepted %d draws", n)
		}
	}
}

func BenchmarkRun(b *testing.B) {
	for b.Loop() {
		run(b, streamsOf(rngapi.MRG32k3a.DefaultState()), DefaultDraws)
	}
}
