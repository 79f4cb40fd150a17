package distapi

import "math"

// This file holds the regularised incomplete gamma functions P(a, x) and
// Q(a, x) = 1 - P(a, x), on which the gamma and Poisson laws both rest.
// Its twin is kernels/tirage/gamma_incomplete.cl.

const (
	// From largeShape up, Stirling's series and Temme's expansion reach double precision.
	largeShape = 12
	// A sum ends at the first term that is below this share of it.
	negligibleTerm = 0x1p-53
)

// gammaShape is a shape a with the part of the work that depends on it alone.
//
// Densities, masses and tails are all multiples of x^a e^-x / Γ(a+1). That term
// is split as scale * Exp(exponent(x)), so that neither part overflows.
type gammaShape struct {
	a, scale float64
}

func newGammaShape(a float64) gammaShape {
	if a >= largeShape {
		return gammaShape{a, Exp(-stirlingError(a)) / math.Sqrt(2*math.Pi*a)}
	}
	fraction, product := a, 1.0
	for ; fraction >= 1; fraction-- {
		product *= fraction
	}
	return gammaShape{a, reciprocalFactorial(fraction) / product}
}

// stirlingError returns log Γ(a+1) - log(sqrt(2πa) (a/e)^a), for a >= largeShape.
func stirlingError(a float64) float64 {
	r := 1 / (a * a)
	sum := 0.0
	for _, c := range [...]float64{-691.0 / 360360, 1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12} {
		sum = math.FMA(sum, r, c)
	}
	return sum / a
}

// reciprocalFactorial returns 1/Γ(1+f) for f in [0, 1], exactly 1 at both ends.
// testdata/gamma_coefficients.py fits the polynomial.
func reciprocalFactorial(f float64) float64 {
	sum := 0.0
	for _, c := range [...]float64{
		1.6796002705931017e-08, -1.9930170446435493e-07, 9.30572699437163e-07, -2.9600771315225563e-07,
		-2.0466380023160652e-05, 0.00010761474392844187, -0.00010764481919020127, -0.0012728052284062504,
		0.005946136019490933, -0.003675835130925686, -0.04587356973275799, 0.1206650416529461,
		0.07866240661871901, -0.5772156649015329,
	} {
		sum = math.FMA(sum, f, c)
	}
	return math.FMA(f*(f-1), sum, 1)
}

// exponent returns the logarithm of x^a e^-x / Γ(a+1) / scale, for finite x > 0.
// For large shapes this is Loader's saddle-point form, a log(x/a) - (x - a).
func (s gammaShape) exponent(x float64) float64 {
	a := s.a
	if a < largeShape {
		return math.FMA(a, Log(x), -x)
	}
	v := (x - a) / (x + a)
	if math.Abs(v) >= 0.25 {
		return math.FMA(a, Log(x/a), a-x)
	}
	// Near a the two terms cancel, so expand log(x/a) = 2 atanh(v).
	return float64(v * math.FMA(a*square(v), atanhRemainder(square(v)), a-x))
}

// atanhRemainder returns 2 (atanh(v) - v) / v^3 from the square of v, for |v| < 0.25.
func atanhRemainder(square float64) float64 {
	sum := 0.0
	for _, c := range [...]float64{
		2.0 / 27, 2.0 / 25, 2.0 / 23, 2.0 / 21, 2.0 / 19, 2.0 / 17, 2.0 / 15,
		2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3,
	} {
		sum = math.FMA(sum, square, c)
	}
	return sum
}

// tail returns the factor that turns Exp(exponent) into Q(a, x) if upper, and
// into P(a, x) if not. It picks the tail that lies away from the bulk of the
// law, so the other is above 0.002 and loses little by being taken from 1.
// The cost is bounded: no sum has more than 100 terms.
func (s gammaShape) tail(x, exponent float64) (factor float64, upper bool) {
	a := s.a
	upper = x >= a && x >= 1
	switch {
	case a >= largeShape && x >= 0.4*a && x <= 2*a:
		return s.temmeExpansion(exponent, upper), upper
	case upper:
		return s.scale * upperGammaFraction(a, x), upper
	default:
		return s.scale * lowerGammaSeries(a, x), upper
	}
}

// lowerGammaSeries returns 1 + x/(a+1) + x²/((a+1)(a+2)) + ...
func lowerGammaSeries(a, x float64) float64 {
	sum, term := 1.0, 1.0
	for n := 1.0; term > negligibleTerm*sum; n++ {
		term = float64(term * (x / (a + n)))
		sum += term
	}
	return sum
}

// upperGammaFraction returns Legendre's continued fraction
// a/(x+1-a + 1(a-1)/(x+3-a + 2(a-2)/(x+5-a + ...))), summed by Steed's method.
func upperGammaFraction(a, x float64) float64 {
	denominator := x - a + 1
	ratio := 1 / denominator
	sum, term := ratio, ratio
	for n := 1.0; math.Abs(term) > negligibleTerm*sum; n++ {
		denominator += 2
		carried := float64(n * (a - n) * ratio)
		ratio = 1 / (denominator + carried)
		term = float64(term * (-carried * ratio))
		sum += term
	}
	return a * sum
}

// temmeExpansion is tail by Temme's uniform expansion in η, where aη²/2 is
// -exponent. Its coefficients come from one row of constants by the backward
// recurrence of Gil, Segura and Temme. testdata/gamma_coefficients.py derives the row.
func (s gammaShape) temmeExpansion(exponent float64, upper bool) float64 {
	side := -1.0
	if upper {
		side = 1
	}
	reciprocal := 1 / s.a
	eta := side * math.Sqrt(-2*exponent*reciprocal)
	var sum, previous, beforePrevious float64
	order := 27.0
	for _, c := range [...]float64{
		8.099521156704561e-16, -1.9752288294349442e-15, -5.139111834242572e-16, 2.8534893807047445e-14,
		-1.392388722418162e-13, 3.371763262400985e-13, 1.1004392031956135e-13, -5.0276692801141755e-12,
		2.4361948020667415e-11, -5.830772132550426e-11, -2.5514193994946248e-11, 9.14769958223679e-10,
		-4.382036018453353e-09, 1.0261809784240309e-08, 6.707853543401498e-09, -1.7665952736826078e-07,
		8.296711340953087e-07, -1.85406221071516e-06, -2.185448510679992e-06, 3.919263178522438e-05,
		-0.0001787551440329218, 0.0003527336860670194, 0.0011574074074074073, -0.014814814814814815,
		0.08333333333333333, -0.3333333333333333,
	} {
		previous, beforePrevious = math.FMA(order*reciprocal, beforePrevious, c), previous
		sum = math.FMA(sum, eta, previous)
		order--
	}
	return math.FMA(side*s.scale, sum, 0.5*erfcx(math.Sqrt(-exponent)))
}
