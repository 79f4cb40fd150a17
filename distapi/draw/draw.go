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
	"github.com/tirage-sim/tirage/rngapi"
)

// Uniform draws a real number between finite bounds lower < upper.
func Uniform(s *rngapi.Stream, lower, upper float64) float64 {
	return distapi.MustUniform(lower, upper).Quantile(s.Uniform())
}

// Exponential draws from the exponential law whose mean is 1/rate.
func Exponential(s *rngapi.Stream, rate float64) float64 {
	return must(distapi.NewExponential(rate)).Quantile(s.Uniform())
}

// Normal draws from the normal law with mean mu and standard deviation sigma.
// With a sigma of 0 it gives mu, and still takes a uniform, so that later draws
// stay in step across a sweep of sigma.
func Normal(s *rngapi.Stream, mu, sigma float64) float64 {
	if !isNormal(mu, sigma) {
		must(distapi.NewNormal(mu, sigma))
	}
	return math.FMA(sigma, distapi.StandardNormalQuantile(s.Uniform()), mu)
}

// Lognormal draws the exponential of [Normal], so that a sigma of 0 gives e^mu.
func Lognormal(s *rngapi.Stream, mu, sigma float64) float64 {
	if !isNormal(mu, sigma) {
		must(distapi.NewLognormal(mu, sigma))
	}
	return distapi.Exp(math.FMA(sigma, distapi.StandardNormalQuantile(s.Uniform()), mu))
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
func Gamma(s *rngapi.Stream, shape, rate float64) float64 {
	return must(distapi.NewGamma(shape, rate)).Quantile(s.Uniform())
}

// Weibull draws from the law with P(X > x) = exp(-(x/scale)^shape).
func Weibull(s *rngapi.Stream, shape, scale float64) float64 {
	return must(distapi.NewWeibull(shape, scale)).Quantile(s.Uniform())
}

// Poisson draws a count with a mean from 0 to 1e9.
func Poisson(s *rngapi.Stream, mean float64) int {
	return int(must(distapi.NewPoisson(mean)).Quantile(s.Uniform()))
}

// must serves only the draws whose kernel twins are written by hand: the
// translator takes neither generics nor errors.
func must[Law distapi.Distribution](law Law, err error) Law {
	if err != nil {
		panic(err)
	}
	return law
}
