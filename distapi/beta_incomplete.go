package distapi

import "math"

// This file holds the regularised incomplete beta function I(x; a, b) and its
// complement, on which the beta, Student, binomial and negative binomial laws rest.

const (
	// Below tinyShare, a betaPoint is known by its logarithm.
	tinyShare = 1e-30
	// With both shapes this large, the continued fraction is slow near the mean.
	largeBetaShape = 100
	// maxFractionTerms is a safeguard: no arguments are known to need more than 100.
	maxFractionTerms = 300
)

// A betaPoint is a point x of (0, 1) and y = 1 - x. The smaller has all its digits.
type betaPoint struct {
	x, y    float64
	logTiny float64 // the logarithm of one that is below tinyShare, and may have underflowed
}

func betaPointAt(x float64) betaPoint {
	p := betaPoint{x, 1 - x, 0}
	if x < tinyShare {
		p.logTiny = Log(x)
	}
	return p
}

// betaPointOfLogit returns the point with log(x/y) = logit.
func betaPointOfLogit(logit float64) betaPoint {
	logOdds := -math.Abs(logit)
	odds := Exp(logOdds)
	small, large := odds/(1+odds), 1/(1+odds)
	if logit > 0 {
		return betaPoint{large, small, logOdds}
	}
	return betaPoint{small, large, logOdds}
}

// betaShapes are two shapes with the part of the work that depends on them alone.
//
// Densities, masses and tails are all multiples of x^a y^b / B(a, b). That term
// is split as scale * Exp(exponent), where the exponent is 0 at the mean.
type betaShapes struct {
	a, b, scale float64
}

func newBetaShapes(a, b float64) betaShapes {
	return betaShapes{a, b, float64(gammaPeak(a) * (gammaPeak(b) / gammaPeak(a+b)))}
}

// gammaPeak returns a^a e^-a / Γ(a).
func gammaPeak(a float64) float64 {
	peak := float64(a * newGammaShape(a).scale)
	if a < largeShape {
		return float64(peak * Exp(math.FMA(a, Log(a), -a)))
	}
	return peak
}

// shortfall returns a y - b x, which is a + b times the distance from x up to the mean.
func (s betaShapes) shortfall(p betaPoint) float64 {
	sum := s.a + s.b
	lost := min(s.a, s.b) - (sum - max(s.a, s.b))
	if p.x <= p.y {
		return math.FMA(-lost, p.x, math.FMA(-sum, p.x, s.a))
	}
	return math.FMA(lost, p.y, math.FMA(sum, p.y, -s.b))
}

// exponent returns the logarithm of x^a y^b / B(a, b) / scale, in Loader's
// saddle-point form: two terms of one sign, so that nothing cancels.
func (s betaShapes) exponent(p betaPoint) float64 {
	shape, share, excess := s.a, p.x, -s.shortfall(p)
	sum := 0.0
	for range 2 {
		// Add shape log(1 + excess/shape) - excess, where shape + excess is (a + b) share.
		if v := excess / (shape + shape + excess); math.Abs(v) < 0.25 {
			sum = math.FMA(v, math.FMA(shape*square(v), atanhRemainder(square(v)), -excess), sum)
		} else {
			factor, logFactor := share, 0.0
			if share < tinyShare {
				factor, logFactor = 1, p.logTiny
			}
			sum += math.FMA(shape, Log(float64(factor*((s.a+s.b)/shape)))+logFactor, -excess)
		}
		shape, share, excess = s.b, p.y, -excess
	}
	return sum
}

// density returns factor times the beta density at x, for 0 < x < 1.
func (s betaShapes) density(x, factor float64) float64 {
	p := betaPointAt(x)
	return Exp(s.exponent(p) + (Log(float64(s.scale*factor/p.y)) - Log(x)))
}

// isUpper reports whether the tail that lies away from the bulk of the law is
// the upper one. The other is then large enough to be taken from 1.
func (s betaShapes) isUpper(p betaPoint) bool { return s.shortfall(p) < p.x-p.y }

// tails returns the probabilities below and above p.
func (s betaShapes) tails(p betaPoint) (below, above float64) {
	if s.a == s.b && p.x == p.y {
		return 0.5, 0.5
	}
	factor, exponent, upper := s.tail(p)
	tail := float64(factor * Exp(exponent))
	if upper {
		return 1 - tail, tail
	}
	return tail, 1 - tail
}

// tail returns the tail that isUpper picks, as factor * Exp(exponent).
func (s betaShapes) tail(p betaPoint) (factor, exponent float64, upper bool) {
	return s.tailFactor(p), s.exponent(p), s.isUpper(p)
}

func (s betaShapes) tailFactor(p betaPoint) float64 {
	a, b, x, y, shortfall := s.a, s.b, p.x, p.y, s.shortfall(p)
	if s.isUpper(p) {
		a, b, x, y, shortfall = b, a, y, x, -shortfall
	}
	// Near the mean, integrate out to three deviations, where the fraction is quick.
	strip, fall := 0.0, 1.0
	if far := float64(3 * math.Sqrt(a*(b/(a+b)))); shortfall < far && min(a, b) >= largeBetaShape {
		width := (far - shortfall) / (a + b)
		strip, fall = betaStrip(a+b, x, y, shortfall, width)
		x, y, shortfall = x-width, y+width, far
	}
	return float64(s.scale * (strip + fall/betaFraction(a, b, x, y, shortfall)))
}

// betaStrip returns the probability between x - width and x, and the value of
// x^a y^b / B(a, b) at x - width, both over that value at x. It sums the Taylor
// series of the density, whose differential equation gives each term from two.
func betaStrip(shapeSum, x, y, shortfall, width float64) (strip, fall float64) {
	p, q, unit := width/x, width/y, width/(x*y)
	slope := float64(-unit * (shortfall + (x - y)))
	previous, term, height, area := 0.0, 1.0, 1.0, 1.0
	for n := 0.0; n < 100 && math.Abs(term)+math.Abs(previous) > negligibleTerm; n++ {
		previous, term = term, math.FMA(math.FMA(p-q, n, slope), term, -p*(q*(shapeSum-1-n))*previous)/(n+1)
		height += term
		area += term / (n + 2)
	}
	return float64(unit * area), float64(height * (1 - p) * (1 + q))
}

// betaFraction returns x^a y^b / B(a, b) over I(x; a, b). It is the continued
// fraction of DiDonato and Morris, which keeps its digits when one shape is
// huge, summed by Steed's method.
func betaFraction(a, b, x, y, shortfall float64) float64 {
	sum := float64(a / (a + 1) * (shortfall + 1))
	var term, ratio float64
	for m := 1.0; m <= maxFractionTerms; m++ {
		odd := a + (m + m - 1)
		common := float64(m * ((b - m) * x / odd))
		numerator := float64(common * ((a + (m - 1)) / odd) * ((a + b + (m - 1)) * x))
		denominator := math.FMA((a+m)/(odd+2), math.FMA(m, 1+y, shortfall+1), m+common)
		carried := float64(numerator * ratio)
		ratio = 1 / (denominator + carried)
		if m == 1 {
			term = float64(numerator * ratio)
		} else {
			term = float64(term * (-carried * ratio))
		}
		sum += term
		if !(math.Abs(term) > negligibleTerm*sum) {
			break
		}
	}
	return sum
}
