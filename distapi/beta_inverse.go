package distapi

import "math"

// maxLogitSteps is a safeguard: no arguments are known to need more than 5.
const maxLogitSteps = 20

// logitQuantile returns log(x/y) at the point with the given positive
// probabilities below and above it, of which the smaller has all its digits.
//
// The logarithm of either tail is concave in the logit, for all shapes, so
// Halley's method finds the point from any start. Neither underflows.
func (s betaShapes) logitQuantile(below, above float64) float64 {
	a, b := s.a, s.b
	logBelow, logAbove := Log(below), Log(above)
	logBeta := -math.FMA(a, Log1p(b/a), math.FMA(b, Log1p(a/b), Log(s.scale)))
	low, high := leastLogit(a, b, logBeta, logBelow), -leastLogit(b, a, logBeta, logAbove)

	var logit float64
	switch {
	case min(a, b) >= 1:
		logit = guessLogit(a, b, math.Copysign(StandardNormalQuantile(min(below, above)), below-above))
	case below < 0.05 || above >= 0.05 && a < b:
		logit = low
	default:
		logit = high
	}
	logit = clamp(logit, low, high)

	// The error that remains is about the cube of the last step.
	smallStep := 1e-5 * min(math.Sqrt(1/a+1/b), 1)
	for range maxLogitSteps {
		p := betaPointOfLogit(logit)
		factor, exponent, upper := s.tail(p)
		target, slope := logBelow, s.scale/factor
		if upper {
			target, slope = logAbove, -slope
		}
		newton := (target - Log(factor) - exponent) / slope
		step := newton / clamp(math.FMA(0.5*newton, s.shortfall(p)-slope, 1), 0.5, 4)
		previous := logit
		logit = clamp(logit+step, low, high)
		if !(math.Abs(logit-previous) > smallStep) {
			break
		}
	}
	return logit
}

// leastLogit returns a bound under the logit whose lower tail is Exp(logTail).
func leastLogit(a, b, logBeta, logTail float64) float64 {
	// The tail is below (x/y)^a / (a B(a, b)), and close to that near 0.
	bound := (logTail + Log(a) + logBeta) / a
	// Where a is much the larger, Chernoff's bound on y is closer.
	c := -logTail / b
	if y := float64(b / (a + b) * (1 + c + math.Sqrt(c*(c+2)))); y < 0.9 && logTail < -0.5 {
		return max(bound, Log((1-y)/y))
	}
	return bound
}

// guessLogit approximates the quantile that matches a normal one, z, for shapes
// from 1 up. It is formula 26.5.22 of Abramowitz and Stegun.
func guessLogit(a, b, z float64) float64 {
	ra, rb := 1/(a+a-1), 1/(b+b-1)
	h, bend := 2/(ra+rb), math.FMA(z, z, -3)/6
	half := math.FMA(rb-ra, bend+5.0/6-2/(3*h), z*math.Sqrt(h+bend)/h)
	return math.FMA(2, half, Log(a/b))
}
