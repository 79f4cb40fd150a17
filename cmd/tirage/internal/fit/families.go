package fit

import (
	"errors"
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/compute/laws"
)

// family is a law to fit. Its name and those of its parameters are those of package laws, unless it has build.
type family struct {
	name     string
	params   []string
	code     string // with a %s for the stream and for each parameter
	support  support
	estimate estimator
	// farOut is the log of the density, for where the density itself underflows.
	farOut func(p []float64, x float64) float64
	// A likelihood that is not smooth at its peak has a formula for its errors, or else takes them from simulated samples of up to some size.
	simulated int
	stdErrors func(p []float64, n float64) []float64
	edges     []int // the parameters that are fitted by the least or the greatest observation
	build     func(p []float64) (distapi.Distribution, error)
}

type support struct {
	has   func(float64) bool
	needs string
	whole bool
}

var (
	anywhere    = support{has: func(float64) bool { return true }}
	notNegative = support{has: func(x float64) bool { return x >= 0 }, needs: "numbers from 0 up"}
	positive    = support{has: func(x float64) bool { return x > 0 }, needs: "numbers above 0"}
	shares      = support{has: func(x float64) bool { return x > 0 && x < 1 }, needs: "numbers between 0 and 1"}
	integers    = support{has: isWhole, needs: "whole numbers", whole: true}
	counts      = support{has: func(x float64) bool { return x >= 0 && isWhole(x) }, needs: "whole numbers from 0 up", whole: true}
)

func isWhole(x float64) bool { return x == math.Trunc(x) && math.Abs(x) < 1<<52 }

func logNormalDensity(mu, sigma, x float64) float64 {
	z := (x - mu) / sigma
	return -z*z/2 - math.Log(sigma*math.Sqrt(2*math.Pi))
}

func errorsOfEnds(p []float64, n float64) []float64 {
	return []float64{(p[1] - p[0]) / n, (p[1] - p[0]) / n}
}

func families() []family {
	return []family{{
		name: "normal", params: []string{"mu", "sigma"}, code: "draw.Normal(%s, %s, %s)", support: anywhere, estimate: normal,
		farOut: func(p []float64, x float64) float64 { return logNormalDensity(p[0], p[1], x) },
	}, {
		name: "lognormal", params: []string{"mu", "sigma"}, code: "draw.Lognormal(%s, %s, %s)", support: positive, estimate: lognormal,
		farOut: func(p []float64, x float64) float64 { return logNormalDensity(p[0], p[1], math.Log(x)) - math.Log(x) },
	}, {
		name: "exponential", params: []string{"rate"}, code: "draw.Exponential(%s, %s)", support: notNegative, estimate: exponential,
		farOut: func(p []float64, x float64) float64 { return math.Log(p[0]) - p[0]*x },
	}, {
		name: "gamma", params: []string{"shape", "rate"}, code: "draw.Gamma(%s, %s, %s)", support: positive, estimate: gamma,
		farOut: func(p []float64, x float64) float64 {
			return p[0]*math.Log(p[1]*x) - p[1]*x - math.Log(x) - logGamma(p[0])
		},
	}, {
		name: "weibull", params: []string{"shape", "scale"}, code: "draw.Weibull(%s, %s, %s)", support: positive, estimate: weibull,
		farOut: func(p []float64, x float64) float64 {
			return math.Log(p[0]/x) + p[0]*math.Log(x/p[1]) - math.Pow(x/p[1], p[0])
		},
	}, {
		name: "pareto", params: []string{"shape", "scale"}, code: "draw.Pareto(%s, %s, %s)", support: positive, estimate: pareto, edges: []int{1},
		stdErrors: func(p []float64, n float64) []float64 { return []float64{p[0] / math.Sqrt(n), p[1] / (n * p[0])} },
	}, {
		name: "beta", params: []string{"alpha", "beta"}, code: "draw.Beta(%s, %s, %s)", support: shares, estimate: beta,
	}, {
		name: "uniform", params: []string{"lower", "upper"}, code: "draw.Uniform(%s, %s, %s)", support: anywhere, estimate: ends,
		edges: []int{0, 1}, stdErrors: errorsOfEnds,
	}, {
		name: "triangular", params: []string{"lower", "mode", "upper"}, code: "draw.Triangular(%s, %s, %s, %s)", support: anywhere, estimate: triangular,
		simulated: mostSimulated,
	}, {
		name: "truncated-normal", params: []string{"mu", "sigma"}, code: "draw.TruncatedNormal(%s, %s, %s, 0, math.Inf(1))", support: notNegative, estimate: truncatedNormal,
		build: func(p []float64) (distapi.Distribution, error) {
			return distapi.NewTruncatedNormal(p[0], p[1], 0, math.Inf(1))
		},
	}, {
		name: "student-t", params: []string{"df"}, code: "draw.StudentT(%s, %s)", support: anywhere, estimate: studentT,
	}, {
		name: "scaled-t", params: []string{"mu", "sigma", "df"}, code: "%[2]s + %[3]s*draw.StudentT(%[1]s, %[4]s)", support: anywhere, estimate: scaledT,
		build: func(p []float64) (distapi.Distribution, error) {
			t, err := distapi.NewStudentT(p[2])
			if !(p[1] > 1e-12*math.Abs(p[0])) {
				err = errNoPeak
			}
			return scaled{t, p[0], p[1]}, err
		},
	}, {
		name: "poisson", params: []string{"mean"}, code: "draw.Poisson(%s, %s)", support: counts, estimate: poisson,
		farOut: func(p []float64, x float64) float64 { return x*math.Log(p[0]) - p[0] - logGamma(x+1) },
	}, {
		name: "negative-binomial", params: []string{"successes", "prob"}, code: "draw.NegativeBinomial(%s, %s, %s)", support: counts, estimate: negativeBinomial,
	}, {
		name: "binomial", params: []string{"trials", "prob"}, code: "draw.Binomial(%s, %s, %s)", support: counts, estimate: binomial,
		simulated: 20000,
	}, {
		name: "int", params: []string{"low", "high"}, code: "draw.Int(%s, %s, %s)", support: integers, estimate: ends, edges: []int{0, 1}, stdErrors: errorsOfEnds,
		build: func(p []float64) (distapi.Distribution, error) {
			u, err := distapi.NewUniform(p[0], p[1]+1)
			return floored{u}, err
		},
	}}
}

var errNoPeak = errors.New("its likelihood has no peak, since too many observations are equal")

func (f family) law(p []float64) (distapi.Distribution, error) {
	if f.build != nil {
		return f.build(p)
	}
	given := map[string][]float64{}
	for i, name := range f.params {
		given[name] = p[i : i+1]
	}
	return laws.New(f.name, given)
}

// logLikelihood is that of one observation, on average. It is NaN for parameters that the law refuses.
func (f family) logLikelihood(p []float64, s sample) float64 {
	law, err := f.law(p)
	if err != nil {
		return math.NaN()
	}
	return s.meanOf(func(x float64) float64 {
		if density := law.Density(x); density > 1e-300 || f.farOut == nil {
			return math.Log(density)
		}
		return f.farOut(p, x)
	})
}

// scaled is the law of mu + sigma*X.
type scaled struct {
	x         distapi.Distribution
	mu, sigma float64
}

func (s scaled) Density(x float64) float64         { return s.x.Density((x-s.mu)/s.sigma) / s.sigma }
func (s scaled) CDF(x float64) float64             { return s.x.CDF((x - s.mu) / s.sigma) }
func (s scaled) Survival(x float64) float64        { return s.x.Survival((x - s.mu) / s.sigma) }
func (s scaled) Quantile(u float64) float64        { return s.mu + s.sigma*s.x.Quantile(u) }
func (s scaled) Mean() float64                     { return s.mu + s.sigma*s.x.Mean() }
func (s scaled) Variance() float64                 { return s.sigma * s.sigma * s.x.Variance() }
func (s scaled) StdDev() float64                   { return s.sigma * s.x.StdDev() }
func (s scaled) Sample(src distapi.Source) float64 { return s.Quantile(src.Uniform()) }

// floored is the law of the whole part of a uniform variable between whole numbers.
type floored struct{ x distapi.Uniform }

func (f floored) Density(x float64) float64  { return f.x.Density(x + 0.5) }
func (f floored) CDF(x float64) float64      { return f.x.CDF(math.Floor(x) + 1) }
func (f floored) Survival(x float64) float64 { return f.x.Survival(math.Floor(x) + 1) }
func (f floored) Quantile(u float64) float64 {
	return min(math.Floor(f.x.Quantile(u)), f.x.Quantile(1)-1)
}
func (f floored) Mean() float64                     { return f.x.Mean() - 0.5 }
func (f floored) Variance() float64                 { return f.x.Variance() - 1.0/12 }
func (f floored) StdDev() float64                   { return math.Sqrt(f.Variance()) }
func (f floored) Sample(src distapi.Source) float64 { return f.Quantile(src.Uniform()) }
