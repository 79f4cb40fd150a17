package portable

import (
	"math"

	"github.com/tirage-sim/tirage/distapi"
)

// The rules for the laws that iterate; see slopes.go. The others have closed forms, which need none.
//
// A quantile x has the slope -(dF/dθ) / f(x) by a parameter θ. By a shape, dF/dθ has no closed
// form, and is a central difference: right to about 1e-9, or 1e-4 in single precision.

const sqrtTwoPi = math.Sqrt2 * math.SqrtPi

func slopesOfStandardNormalQuantile(y, u float64) float64 { return sqrtTwoPi * Exp(y*y/2) }
func slopesOfNormalCDF(y, z float64) float64              { return Exp(-z*z/2) / sqrtTwoPi }
func slopesOfGaussian(y, z float64) float64               { return -finite(z) * y }

// Step is the length of a difference over something that changes on this scale. In single precision it is 2^9 times as long.
func Step(scale float64) float64 { return 0x1p-17 * scale }

// difference keeps within the values that the parameter can have.
func difference(f func(float64) float64, at, scale, least, most float64) float64 {
	low, high := max(at-Step(scale), least), min(at+Step(scale), most)
	sum, x := 0.0, low
	for range 2 { // so that f is inlined once
		sum, x = f(x)-sum, high
	}
	return sum / (high - low)
}

func byGammaShape(f func(distapi.Gamma) float64, shape, rate float64) float64 {
	return difference(func(shape float64) float64 { return f(GammaLaw(shape, rate)) }, shape, min(shape, math.Sqrt(shape)), 0.01, 1e6)
}

func byBetaShapes(f func(distapi.Beta) float64, a, b float64) (_, _ float64) {
	return difference(func(a float64) float64 { return f(distapi.MustBeta(a, b)) }, a, min(a, math.Sqrt(a)), 0.001, 1e12),
		difference(func(b float64) float64 { return f(distapi.MustBeta(a, b)) }, b, min(b, math.Sqrt(b)), 0.001, 1e12)
}

func byFreedom(f func(distapi.StudentT) float64, df float64) float64 {
	return difference(func(df float64) float64 { return f(distapi.MustStudentT(df)) }, df, df, 0.01, math.Inf(1))
}

// finite gives 0 in place of an infinity, where that is about to be multiplied by 0.
func finite(x float64) float64 {
	if math.Abs(x) > math.MaxFloat64 {
		return 0
	}
	return x
}

func gammaCDFSlopes(y, x, shape, rate float64) (_, _, _ float64) {
	density := finite(GammaLaw(shape, rate).Density(x))
	return density, byGammaShape(func(g distapi.Gamma) float64 { return g.CDF(x) }, shape, rate), density * finite(x) / rate
}

func gammaSurvivalSlopes(y, x, shape, rate float64) (_, _, _ float64) {
	density := finite(GammaLaw(shape, rate).Density(x))
	return -density, byGammaShape(func(g distapi.Gamma) float64 { return g.Survival(x) }, shape, rate), -density * finite(x) / rate
}

func gammaQuantileSlopes(x, u, shape, rate float64) (byU, _, _ float64) {
	byU = over(1, GammaLaw(shape, rate).Density(x))
	return byU, -byU * byGammaShape(func(g distapi.Gamma) float64 { return g.CDF(x) }, shape, rate), -x / rate
}

// A draw by rejection has the law of the quantile at a uniform, so the quantile's slopes give the right mean,
// where those of the accepted try would not. Where none is known it is NaN, and the gradient comes from differences.

func drawGammaByRejectionSlopes(x, shape, rate float64) (byShape, _ float64) {
	byShape = math.NaN()
	if shape >= 0.01 && shape <= 1e6 && rate > 0 {
		_, byShape, _ = gammaQuantileSlopes(x, 0, shape, rate)
	}
	return byShape, -x / rate
}

func drawNoncentralChiSquaredSlopes(x, df, noncentrality float64) (_, _ float64) {
	return math.NaN(), math.NaN()
}

func gammaDensitySlopes(y, x, shape, rate float64) (_, _, _ float64) {
	if y == 0 {
		return 0, 0, 0
	}
	return y * (over(shape-1, x) - rate), y * (Log(rate*x) - digamma(shape)), y * (shape/rate - x)
}

func betaCDFSlopes(y, x, a, b float64) (_, byA, byB float64) {
	byA, byB = byBetaShapes(func(d distapi.Beta) float64 { return d.CDF(x) }, a, b)
	return finite(distapi.MustBeta(a, b).Density(x)), byA, byB
}

func betaSurvivalSlopes(y, x, a, b float64) (_, byA, byB float64) {
	byA, byB = byBetaShapes(func(d distapi.Beta) float64 { return d.Survival(x) }, a, b)
	return -finite(distapi.MustBeta(a, b).Density(x)), byA, byB
}

func betaQuantileSlopes(x, u, a, b float64) (_, _, _ float64) {
	density, byA, byB := betaCDFSlopes(u, x, a, b)
	return over(1, density), over(-byA, density), over(-byB, density)
}

func betaDensitySlopes(y, x, a, b float64) (_, _, _ float64) {
	if y == 0 {
		return 0, 0, 0
	}
	both := digamma(a + b)
	return y * (over(a-1, x) - over(b-1, 1-x)), y * (Log(x) - digamma(a) + both), y * (Log1p(-x) - digamma(b) + both)
}

func studentTCDFSlopes(y, x, df float64) (_, _ float64) {
	return distapi.MustStudentT(df).Density(x), -math.Copysign(1, x) * byFreedom(func(d distapi.StudentT) float64 { return d.CDF(-math.Abs(x)) }, df)
}

func studentTQuantileSlopes(x, u, df float64) (_, _ float64) {
	density, byDF := studentTCDFSlopes(u, x, df)
	return over(1, density), over(-byDF, density)
}

func studentTDensitySlopes(y, x, df float64) (_, _ float64) {
	return -y * (df + 1) * x / (df + x*x), byFreedom(func(d distapi.StudentT) float64 { return d.Density(x) }, df)
}

func poissonDensitySlopes(y, x, mean float64) (_, _ float64) {
	return 0, PoissonLaw(mean).Density(x-1) - y
}

func poissonCDFSlopes(y, x, mean float64) (_, _ float64) {
	return 0, -PoissonLaw(mean).Density(math.Floor(x))
}

func poissonSurvivalSlopes(y, x, mean float64) (_, _ float64) {
	return 0, PoissonLaw(mean).Density(math.Floor(x))
}

// curve is the normal one between two bounds, scaled to a greatest height of 1. That lies so many deviations from mu.
type curve struct{ mu, sigma, peak float64 }

func newCurve(mu, sigma, lower, upper float64) curve {
	return curve{mu, sigma, (min(max(mu, lower), upper) - mu) / sigma}
}

func (c curve) at(x float64) (z, height float64) {
	z = (x - c.mu) / c.sigma
	return finite(z), Exp((c.peak - z) * (c.peak + z) / 2)
}

func truncationAreaSlopes(y, from, to, mu, sigma, lower, upper float64) (_, _, _, _, _, _ float64) {
	c := newCurve(mu, sigma, lower, upper)
	zFrom, atFrom := c.at(from)
	zTo, atTo := c.at(to)
	byPeak := y * c.peak / sigma
	return -atFrom / sigma, atTo / sigma, (atFrom-atTo)/sigma - byPeak, (atFrom*zFrom-atTo*zTo)/sigma - byPeak*c.peak, max(byPeak, 0), min(byPeak, 0)
}

// truncationInvertSlopes takes the total area for what follows from the rest.
func truncationInvertSlopes(x, u, total, mu, sigma, lower, upper float64) (_, _, _, _, _, _ float64) {
	c := newCurve(mu, sigma, lower, upper)
	z, height := c.at(x)
	zLower, atLower := c.at(lower)
	zUpper, atUpper := c.at(upper)
	byLower, byUpper := over((1-u)*atLower, height), over(u*atUpper, height)
	return over(sigma*total, height), 0, 1 - byLower - byUpper, z - byLower*zLower - byUpper*zUpper, byLower, byUpper
}
