package draw

import (
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/rngapi"
)

const minRejectionShape = 0.001

// GammaByRejection draws from the law of [Gamma] several times as fast, for any shape from 0.001 up.
// It takes a varying number of uniforms, so common random numbers fall out of step: give it a stream of its own.
// With a small shape a draw may round to 0, as nearly half do at 0.001. A rate of 0 gives +Inf.
func GammaByRejection(s *rngapi.Stream, shape, rate float64) float64 {
	if !(shape >= minRejectionShape && shape <= math.MaxFloat64 && rate >= 0 && rate <= math.MaxFloat64) {
		panic(fmt.Errorf("gamma by rejection: shape must be from %g up, rate from 0 up, and both finite, not %v and %v", minRejectionShape, shape, rate))
	}
	x := standardGamma(s, shape)
	if rate == 0 {
		return math.Inf(1)
	}
	return x / rate
}

// NoncentralChiSquared draws from the noncentral chi-square law, whose mean is df + noncentrality,
// for a df from 0.002 up, whole or not. Like [GammaByRejection], it takes a varying number of uniforms.
func NoncentralChiSquared(s *rngapi.Stream, df, noncentrality float64) float64 {
	if !(df >= 2*minRejectionShape && df <= math.MaxFloat64 && noncentrality >= 0 && noncentrality <= math.MaxFloat64) {
		panic(fmt.Errorf("noncentral chi-square: df must be from %g up, noncentrality from 0 up, and both finite, not %v and %v", 2*minRejectionShape, df, noncentrality))
	}
	// The law is a central one with 2 more degrees for each arrival of a Poisson process of rate 1/2, up to
	// the time noncentrality. Only the first arrival need be drawn: after it there is a whole degree
	// to spare, and one shifted normal takes that and all the time that is left.
	left := math.FMA(-2, Exponential(s, 1), noncentrality)
	shifted := Normal(s, 0, 1) + math.Sqrt(max(left, 0))
	if left > 0 {
		df++
	} else {
		shifted = 0
	}
	return math.FMA(shifted, shifted, 2*standardGamma(s, float64(0.5*df)))
}

// standardGamma is Marsaglia and Tsang's method (2000), which accepts over 95% of its tries.
func standardGamma(s *rngapi.Stream, shape float64) float64 {
	d, factor := shape-1.0/3, 1.0
	if shape < 1 { // then X is U^(1/shape) times a draw whose shape is 1 more
		d, factor = shape+2.0/3, distapi.Exp(-Exponential(s, 1)/shape)
	}
	spread := (1.0 / 3) / math.Sqrt(d)
	for {
		z, u := Normal(s, 0, 1), s.Uniform()
		w, zz := float64(spread*z), float64(z*z)
		growth := float64(w * math.FMA(w, w+3, 3)) // (1 + w)^3 - 1, kept apart from the 1 for the sake of large shapes
		if w > -1 && (u < math.FMA(-0.0331*zz, zz, 1) || distapi.Log(u) < math.FMA(d, math.FMA(3, distapi.Log1p(w), -growth), 0.5*zz)) {
			return float64(d * (1 + w) * (1 + w) * (1 + w) * factor)
		}
	}
}
