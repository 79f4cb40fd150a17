package distapi

import (
	"fmt"
	"math"
)

const (
	minGammaShape = 0.01
	maxGammaShape = 1e6
)

// Gamma is the law whose density is proportional to x^(shape-1) e^(-rate x) for x > 0.
type Gamma struct {
	shape gammaShape
	rate  float64
}

// NewGamma returns the gamma law with a shape from 0.01 to 1e6 and a positive
// rate, the reciprocal of the scale.
func NewGamma(shape, rate float64) (Gamma, error) {
	if !(shape >= minGammaShape && shape <= maxGammaShape) {
		return Gamma{}, fmt.Errorf("gamma: shape must be from %g to %g, not %g", minGammaShape, maxGammaShape, shape)
	}
	if err := requirePositive("gamma", "rate", rate); err != nil {
		return Gamma{}, err
	}
	return Gamma{newGammaShape(shape), rate}, nil
}

// Density returns the density at x. At 0 it is infinite for shapes below 1.
func (g Gamma) Density(x float64) float64 {
	a := g.shape.a
	switch {
	case math.IsNaN(x):
		return x
	case x == 0 && a < 1:
		return math.Inf(1)
	case x == 0 && a == 1:
		return g.rate
	case x <= 0 || x*g.rate > math.MaxFloat64:
		return 0
	}
	// Dividing by x inside Exp saves densities whose numerator would underflow.
	factor, exponent := a*g.shape.scale, g.exponent(x)-Log(x)
	return mendDensity(factor*Exp(exponent), exponent, factor, 1)
}

// CDF returns P(X <= x).
func (g Gamma) CDF(x float64) float64 {
	cdf, _ := g.tails(x)
	return cdf
}

// Survival returns P(X > x).
func (g Gamma) Survival(x float64) float64 {
	_, survival := g.tails(x)
	return survival
}

func (g Gamma) tails(x float64) (cdf, survival float64) {
	y := float64(x * g.rate)
	switch {
	case math.IsNaN(x):
		return x, x
	case x <= 0:
		return 0, 1
	case y > math.MaxFloat64:
		return 1, 0
	}
	exponent := g.exponent(x)
	factor, upper := g.shape.tail(y, exponent)
	tail := float64(factor * Exp(exponent))
	if upper {
		return 1 - tail, tail
	}
	return tail, 1 - tail
}

// exponent is the shape's exponent at x * rate, even if that product underflows.
func (g Gamma) exponent(x float64) float64 {
	y := float64(x * g.rate)
	if y < minNormal && g.shape.a < largeShape {
		return float64(g.shape.a * (Log(x) + Log(g.rate)))
	}
	return g.shape.exponent(y)
}

// Quantile returns the x with CDF(x) = u, or 0 if that is too small for a float64.
// It costs about as much as three calls of CDF.
func (g Gamma) Quantile(u float64) float64 {
	switch {
	case u == 0:
		return 0
	case u == 1:
		return math.Inf(1)
	case !(u > 0 && u < 1):
		return math.NaN()
	}
	s, a := g.shape, g.shape.a

	// Near 0 the cdf is x^a / Γ(a+1). Solving that gives a lower bound, which is
	// the answer itself once e^-x rounds to 1.
	logBound := (Log(u) - Log(s.scale)) / a
	if a >= largeShape {
		logBound += Log(a) - 1
	}
	if logBound < -40 {
		return Exp(logBound - Log(g.rate))
	}
	bound := Exp(logBound)

	// Wilson and Hilferty: the cube root of X is nearly normal.
	spread := 1 / (3 * math.Sqrt(a))
	root := math.FMA(spread, StandardNormalQuantile(u)-spread, 1)
	x := max(a*root*root*root, math.FMA(bound, bound/(a+1), bound))
	for range maxHalleySteps {
		step := s.halleyStep(x, u)
		x = float64(x * Exp(step))
		// The error that remains is about the cube of the step.
		if math.Abs(step) < 3e-6*min(spread, 1) {
			break
		}
	}
	return x / g.rate
}

// maxHalleySteps is a safeguard: no shape and u are known to need more than 4.
const maxHalleySteps = 10

// halleyStep returns what to add to log x to bring P(a, x) to u. It works on
// the logarithm of a tail, which is concave in log x and never underflows.
func (s gammaShape) halleyStep(x, u float64) float64 {
	exponent := s.exponent(x)
	factor, upper := s.tail(x, exponent)
	target, slope := u, s.a*s.scale/factor
	if upper {
		target, slope = 1-u, -slope
	}
	newton := (Log(target) - Log(factor) - exponent) / slope
	return newton / max(math.FMA(0.5*newton, s.a-x-slope, 1), 0.5)
}

// Mean returns shape / rate.
func (g Gamma) Mean() float64 { return g.shape.a / g.rate }

// Variance returns shape / rate².
func (g Gamma) Variance() float64 { return g.Mean() / g.rate }

// StdDev returns the standard deviation.
func (g Gamma) StdDev() float64 { return math.Sqrt(g.shape.a) / g.rate }

// Sample returns the quantile of one uniform.
func (g Gamma) Sample(src Source) float64 { return g.Quantile(src.Uniform()) }

// DeviceData returns the Table that draw_gamma_table and the gamma_table functions read.
func (g Gamma) DeviceData() (reals []float64, words []uint32) {
	return []float64{g.shape.a, g.rate, g.shape.scale}, []uint32{gammaTable}
}
