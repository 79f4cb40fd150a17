package distapi

import "math"

// The twin of this file is kernels/tirage/truncation.cl.

// A truncation is a normal curve between two bounds. Its heights and areas are
// scaled so that the highest point is 1, and distances are in standard
// deviations. Nothing then underflows, however far in a tail the bounds are.
type truncation struct{ mu, sigma, lower, upper float64 }

func (t truncation) mode() float64 { return clamp(t.mu, t.lower, t.upper) }

func (t truncation) distance(x, y float64) float64 { return math.Abs(x-y) / t.sigma }

// remoteness is the distance from mu to the nearest point between the bounds.
func (t truncation) remoteness() float64 { return t.distance(t.mode(), t.mu) }

func (t truncation) logHeight(x float64) float64 {
	return -normalDecay(t.remoteness(), t.distance(x, t.mode()))
}

func (t truncation) height(x float64) float64 { return Exp(t.logHeight(x)) }

// area returns the area under the curve between from and to.
func (t truncation) area(from, to float64) float64 {
	peak := clamp(t.mu, from, to)
	z := t.distance(peak, t.mu)
	sides := normalStrip(z, t.distance(peak, from)) + normalStrip(z, t.distance(peak, to))
	return float64(t.height(peak) * sides)
}

// normalDecay returns the fall of the standard normal log density from z to z + width.
func normalDecay(z, width float64) float64 { return float64(width * math.FMA(0.5, width, z)) }

// millsRatio returns P(Z > z) over the standard normal density at z, for z >= 0.
func millsRatio(z float64) float64 { return float64(erfcx(z*sqrtHalf) * (math.SqrtPi * sqrtHalf)) }

// normalStrip returns P(z < Z < z + width) over the standard normal density at
// z, for z and width >= 0.
func normalStrip(z, width float64) float64 {
	if width == 0 {
		return 0
	}
	if decay := normalDecay(z, width); !(decay < 0.125) {
		return math.FMA(-Exp(-decay), millsRatio(z+width), millsRatio(z))
	}
	// The two tails would cancel, so integrate the Taylor series of the density.
	slope, curvature := z*width, width*width
	previous, term, sum := 0.0, 1.0, 1.0
	for n := 1.0; n <= 20; n++ {
		previous, term = term, -math.FMA(slope, term, curvature*previous)/n
		sum += term / (n + 1)
	}
	return float64(width * sum)
}

// invert returns the point that has a share u of the total area on its left.
// It keeps its relative accuracy in the tails and as a distance from a bound.
func (t truncation) invert(u, total float64) float64 {
	switch {
	case !isProbability(u):
		return math.NaN()
	case u > 0.5:
		return 0 - truncation{-t.mu, t.sigma, -t.upper, -t.lower}.invertLeft(1-u, total)
	}
	return t.invertLeft(u, total)
}

// invertLeft is invert for u up to 0.5.
func (t truncation) invertLeft(u, total float64) float64 {
	if u == 0 {
		return t.lower
	}
	x := clamp(t.firstGuess(u, total), t.lower, t.upper)
	for range 2 {
		height := t.height(x)
		step := math.FMA(u, total, -t.area(t.lower, x)) / height
		// Where rounding or underflow rules Newton's step, the guess is better.
		if height > 0x1p-1000 && math.Abs(step) < 0.0625 {
			x = clamp(math.FMA(t.sigma, step, x), t.lower, t.upper)
		}
	}
	return x
}

// firstGuess is invert to three digits or more, for 0 < u <= 0.5.
func (t truncation) firstGuess(u, total float64) float64 {
	a, edge := t.distance(t.lower, t.mu), t.height(t.lower)
	if offset := u * total / edge; offset*(a+1) < 0x1p-8 {
		return math.FMA(t.sigma, offset, t.lower) // the curve is nearly flat this far
	}
	// Find the probability of the whole normal law beyond the answer, on the
	// side away from mu, as a logarithm since it may underflow.
	side := 1.0
	if t.lower > t.mu {
		side = -1
	}
	share := math.FMA(side, u, edge*millsRatio(a)/total)
	c := t.remoteness()
	logP := math.FMA(-0.5*c, c, Log(share)+Log(total*invSqrtTwoPi))
	z := -normalTailQuantile(logP)
	if logP > -8 {
		z = StandardNormalQuantile(Exp(logP))
	}
	return math.FMA(side*t.sigma, z, t.mu)
}

// moments returns the first two moments of (X - mode) / unit, by five-point
// Gauss-Legendre quadrature. The closed forms cancel when the bounds are close
// together or far in a tail.
func (t truncation) moments() (first, second, unit float64) {
	const panels, negligibleDecay = 256, 50
	nodes := [...]struct{ position, weight float64 }{
		{-0.906179845938664, 0.23692688505618908},
		{-0.5384693101056831, 0.47862867049936647},
		{0, 128.0 / 225},
		{0.5384693101056831, 0.47862867049936647},
		{0.906179845938664, 0.23692688505618908},
	}
	c := t.remoteness()
	reach := 2 * negligibleDecay / (c + math.Sqrt(math.FMA(c, c, 2*negligibleDecay)))
	left := min(t.distance(t.mode(), t.lower), reach)
	width := left + min(t.distance(t.mode(), t.upper), reach)
	var mass float64
	for panel := range panels {
		for _, node := range nodes {
			y := math.FMA(math.FMA(0.5, node.position, float64(panel)+0.5), 1.0/panels, -left/width)
			weight := float64(node.weight * Exp(-normalDecay(c, math.Abs(y)*width)))
			mass += weight
			first = math.FMA(weight, y, first)
			second = math.FMA(weight*y, y, second)
		}
	}
	return first / mass, second / mass, float64(width * t.sigma)
}
