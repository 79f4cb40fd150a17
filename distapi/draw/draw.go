// Package draw samples the laws of package distapi from bare parameters:
//
//	wait := draw.Exponential(s.Arrival, p.Rate)
//
// A draw inverts one uniform, has the bits of its law's Sample, and allocates
// nothing. Given invalid parameters it panics with the error of the law's
// constructor, which in a model fails the run at that replication.
//
// A model that calls these functions can be translated to a kernel. Where the
// parameters never change, a law made once in Prepare saves checking them at
// each draw.
package draw

import (
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/blockwise"
	"github.com/tirage-sim/tirage/rngapi"
)

// Uniform draws a real number between finite bounds lower < upper.
func Uniform(s *rngapi.Stream, lower, upper float64) float64 {
	return distapi.MustUniform(lower, upper).Quantile(s.Uniform())
}

// Exponential draws from the exponential law whose mean is 1/rate. With a rate of 0 the
// wait is +Inf. It still takes a uniform, so that later draws stay in step across a sweep.
func Exponential(s *rngapi.Stream, rate float64) float64 {
	if !(rate >= 0 && rate <= math.MaxFloat64) {
		must(distapi.NewExponential(rate))
	}
	wait, made := s.Ahead(blockwise.Exponential)
	if !made {
		wait = -distapi.Log1p(-s.Uniform())
	}
	return wait / math.Abs(rate) // a rate of -0 also gives +Inf
}

// Normal draws from the normal law with mean mu and standard deviation sigma.
// With a sigma of 0 it gives mu, and still takes a uniform, so that later draws
// stay in step across a sweep of sigma.
func Normal(s *rngapi.Stream, mu, sigma float64) float64 {
	if !isNormal(mu, sigma) {
		must(distapi.NewNormal(mu, sigma))
	}
	z, made := s.Ahead(blockwise.Normal)
	if !made {
		z = distapi.StandardNormalQuantile(s.Uniform())
	}
	return math.FMA(sigma, z, mu)
}

// Lognormal draws the exponential of [Normal], so that a sigma of 0 gives e^mu.
func Lognormal(s *rngapi.Stream, mu, sigma float64) float64 {
	if !isNormal(mu, sigma) {
		must(distapi.NewLognormal(mu, sigma))
	}
	return distapi.Exp(Normal(s, mu, sigma))
}

func isNormal(mu, sigma float64) bool {
	return math.Abs(mu) <= math.MaxFloat64 && sigma >= 0 && sigma <= math.MaxFloat64
}

// TruncatedNormal draws a normal variable given that it lies between lower and
// upper, either of which may be infinite.
func TruncatedNormal(s *rngapi.Stream, mu, sigma, lower, upper float64) float64 {
	return must(distapi.NewTruncatedNormal(mu, sigma, lower, upper)).Quantile(s.Uniform())
}

// Gamma draws from the gamma law whose mean is shape/rate, for a shape from 0.01 to 1e6.
// A rate of 0 gives +Inf, as it does for [Exponential].
func Gamma(s *rngapi.Stream, shape, rate float64) float64 {
	never := rate == 0
	if never {
		rate = 1
	}
	wait := must(distapi.NewGamma(shape, rate)).Quantile(s.Uniform())
	if never {
		wait = math.Inf(1)
	}
	return wait
}

// Weibull draws from the law with P(X > x) = exp(-(x/scale)^shape).
func Weibull(s *rngapi.Stream, shape, scale float64) float64 {
	return must(distapi.NewWeibull(shape, scale)).Quantile(s.Uniform())
}

// Poisson draws a count with a mean from 0 to 1e9.
func Poisson(s *rngapi.Stream, mean float64) int {
	return int(must(distapi.NewPoisson(mean)).Quantile(s.Uniform()))
}

// Beta draws a number from 0 to 1 whose mean is alpha / (alpha + beta), for shapes from 0.001 to 1e12.
func Beta(s *rngapi.Stream, alpha, beta float64) float64 {
	return distapi.MustBeta(alpha, beta).Quantile(s.Uniform())
}

// Triangular draws between lower and upper, from a density that peaks at mode.
func Triangular(s *rngapi.Stream, lower, mode, upper float64) float64 {
	return distapi.MustTriangular(lower, mode, upper).Quantile(s.Uniform())
}

// StudentT draws from Student's t law with 0.01 or more degrees of freedom.
func StudentT(s *rngapi.Stream, df float64) float64 {
	return distapi.MustStudentT(df).Quantile(s.Uniform())
}

// Pareto draws from the law with P(X > x) = (scale/x)^shape, from scale up.
func Pareto(s *rngapi.Stream, shape, scale float64) float64 {
	return distapi.MustPareto(shape, scale).Quantile(s.Uniform())
}

// Binomial draws the number of successes in up to 1e12 trials that each succeed with chance prob.
func Binomial(s *rngapi.Stream, trials int, prob float64) int {
	return int(distapi.MustBinomial(trials, prob).Quantile(s.Uniform()))
}

// NegativeBinomial draws the number of failures before so many successes, in
// trials that each succeed with chance prob.
func NegativeBinomial(s *rngapi.Stream, successes, prob float64) int {
	return int(distapi.MustNegativeBinomial(successes, prob).Quantile(s.Uniform()))
}

// MultivariateNormal sets x[i] to the law's variable i, from one uniform for
// each variable. Make the law once, in Prepare, and pass a
// slice of a local array, as in x[:].
func MultivariateNormal(s *rngapi.Stream, law distapi.MultivariateNormal, x []float64) {
	law.Sample(s, x)
}

// must serves only the draws whose kernel twins are written by hand: the
// translator takes neither generics nor errors.
func must[Law distapi.Distribution](law Law, err error) Law {
	if err != nil {
		panic(err)
	}
	return law
}
