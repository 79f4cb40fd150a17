package portable

import (
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/rngapi"
)

// These are the commonest draws without their messages, which only clutter a kernel.

func isPositive(x float64) bool { return x > 0 && x < math.Inf(1) }

func require(valid bool) {
	if !valid {
		panic("a parameter of a law is invalid")
	}
}

func drawExponential(s *rngapi.Stream, rate float64) float64 {
	require(rate >= 0 && rate < math.Inf(1))
	return -Log1p(-s.Uniform()) / math.Abs(rate) // a rate of -0 also gives +Inf
}

func drawNormal(s *rngapi.Stream, mu, sigma float64) float64 {
	require(math.Abs(mu) < math.Inf(1) && sigma >= 0 && sigma < math.Inf(1))
	return math.FMA(sigma, distapi.StandardNormalQuantile(s.Uniform()), mu)
}

func drawLognormal(s *rngapi.Stream, mu, sigma float64) float64 { return Exp(drawNormal(s, mu, sigma)) }

func drawWeibull(s *rngapi.Stream, shape, scale float64) float64 {
	require(isPositive(shape) && isPositive(scale))
	return float64(scale * Exp(Log(drawExponential(s, 1))/shape))
}
