package draw_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

type stream = rngapi.Stream

func newStream() *stream {
	s := rngapi.MRG32k3a.DefaultState().Stream()
	return &s
}

// A twin is a draw and the constructor of its law, as functions of two parameters.
type twin struct {
	draw func(s *stream, a, b float64) float64
	law  func(a, b float64) (distapi.Distribution, error)
}

func lawOf[Law distapi.Distribution](construct func(a, b float64) (Law, error)) func(a, b float64) (distapi.Distribution, error) {
	return func(a, b float64) (distapi.Distribution, error) { return construct(a, b) }
}

var twins = map[string]twin{
	"uniform":   {draw.Uniform, lawOf(distapi.NewUniform)},
	"normal":    {draw.Normal, lawOf(distapi.NewNormal)},
	"lognormal": {draw.Lognormal, lawOf(distapi.NewLognormal)},
	"gamma":     {draw.Gamma, lawOf(distapi.NewGamma)},
	"weibull":   {draw.Weibull, lawOf(distapi.NewWeibull)},
	"beta":      {draw.Beta, lawOf(distapi.NewBeta)},
	"pareto":    {draw.Pareto, lawOf(distapi.NewPareto)},
	"triangular": {
		func(s *stream, a, b float64) float64 { return draw.Triangular(s, a, 1, b) },
		func(a, b float64) (distapi.Distribution, error) { return distapi.NewTriangular(a, 1, b) },
	},
	"student-t": {
		func(s *stream, a, _ float64) float64 { return draw.StudentT(s, a) },
		func(a, _ float64) (distapi.Distribution, error) { return distapi.NewStudentT(a) },
	},
	"binomial": {
		func(s *stream, a, b float64) float64 { return float64(draw.Binomial(s, int(a), b)) },
		func(a, b float64) (distapi.Distribution, error) { return distapi.NewBinomial(int(a), b) },
	},
	"negative binomial": {
		func(s *stream, a, b float64) float64 { return float64(draw.NegativeBinomial(s, a, b)) },
		lawOf(distapi.NewNegativeBinomial),
	},
	"exponential": {
		func(s *stream, a, _ float64) float64 { return draw.Exponential(s, a) },
		func(a, _ float64) (distapi.Distribution, error) { return distapi.NewExponential(a) },
	},
	"poisson": {
		func(s *stream, a, _ float64) float64 { return float64(draw.Poisson(s, a)) },
		func(a, _ float64) (distapi.Distribution, error) { return distapi.NewPoisson(a) },
	},
	"truncated normal": {
		func(s *stream, a, b float64) float64 { return draw.TruncatedNormal(s, 1, 2, a, b) },
		func(a, b float64) (distapi.Distribution, error) { return distapi.NewTruncatedNormal(1, 2, a, b) },
	},
}

func panicOf(f func()) (message string) {
	defer func() { message = fmt.Sprint(recover()) }()
	f()
	return
}

func TestDrawsHaveTheBitsAndErrorsOfTheirLaws(t *testing.T) {
	values := []float64{math.NaN(), math.Inf(-1), -1e308, -1, 0, 0.3, 1, 2, 40, 1e10, 1e308, math.Inf(1)}
	for name, twin := range twins {
		for _, a := range values {
			for _, b := range values {
				if b == 0 && (name == "normal" || name == "lognormal") || a == 0 && name == "exponential" || b == 0 && name == "gamma" {
					continue
				}
				s, same := newStream(), newStream()
				law, err := twin.law(a, b)
				if err != nil {
					if got := panicOf(func() { twin.draw(s, a, b) }); got != err.Error() {
						t.Errorf("%s(%v, %v) panics with %q, want %q", name, a, b, got, err)
					}
					continue
				}
				for range 20 {
					if got, want := twin.draw(s, a, b), law.Sample(same); got != want {
						t.Fatalf("%s(%v, %v) = %v, want %v", name, a, b, got, want)
					}
				}
			}
		}
	}
}

func TestDrawsAllocateNothing(t *testing.T) {
	s := newStream()
	for name, twin := range twins {
		a, b := 0.3, 1.0
		if _, err := twin.law(a, b); err != nil {
			a, b = 40, 0.3
		}
		if n := testing.AllocsPerRun(10, func() { twin.draw(s, a, b) }); n != 0 {
			t.Errorf("%s allocates %v times", name, n)
		}
	}
}

func TestSigmaZeroGivesTheConstantAndTakesAUniform(t *testing.T) {
	s, same := newStream(), newStream()
	if x, y := draw.Normal(s, 3, 0), draw.Lognormal(s, 3, 0); x != 3 || y != distapi.Exp(3) {
		t.Errorf("got %v and %v, want 3 and e^3", x, y)
	}
	same.Fill(make([]float64, 2))
	if s.State() != same.State() {
		t.Error("the two draws did not take two uniforms")
	}
}

func TestARateOfZeroGivesAnInfiniteWaitAndTakesAUniform(t *testing.T) {
	s, same := newStream(), newStream()
	for _, rate := range []float64{0, math.Copysign(0, -1)} {
		if x, y := draw.Exponential(s, rate), draw.Gamma(s, 2, rate); !math.IsInf(x, 1) || !math.IsInf(y, 1) {
			t.Errorf("a rate of %v gives %v and %v", rate, x, y)
		}
	}
	same.Fill(make([]float64, 4))
	if s.State() != same.State() {
		t.Error("the four draws did not take four uniforms")
	}
	if got := panicOf(func() { draw.Gamma(s, -1, 0) }); !strings.Contains(got, "shape") {
		t.Errorf("an invalid shape gives %q", got)
	}
}
