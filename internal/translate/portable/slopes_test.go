package portable

import (
	"math"
	"reflect"
	"runtime"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
)

// checkRule compares a rule with differences of its function, at some points.
func checkRule[F, R any](t *testing.T, f F, rule R, points ...[]float64) {
	t.Helper()
	call := func(f any, args ...float64) (results []float64) {
		var in []reflect.Value
		for _, x := range args {
			in = append(in, reflect.ValueOf(x))
		}
		for _, y := range reflect.ValueOf(f).Call(in) {
			results = append(results, y.Float())
		}
		return results
	}
	for _, point := range points {
		y := call(f, point...)[0]
		for i, got := range call(rule, append([]float64{y}, point...)...) {
			h := 1e-4 * min(max(math.Abs(point[i]), 0.01), 100)
			at := func(steps float64) float64 {
				moved := append([]float64(nil), point...)
				moved[i] += steps * h
				return call(f, moved...)[0]
			}
			want := (8*(at(1)-at(-1)) - (at(2) - at(-2))) / (12 * h)
			if !(math.Abs(got-want) <= 1e-6*math.Abs(want)+1e-14*math.Abs(y)/h) && !(math.IsNaN(got) && math.IsNaN(want)) {
				t.Errorf("%s%v by number %d is %v, want %v", runtime.FuncForPC(reflect.ValueOf(rule).Pointer()).Name(), point, i, got, want)
			}
		}
	}
}

func each(xs ...float64) (points [][]float64) {
	for _, x := range xs {
		points = append(points, []float64{x})
	}
	return points
}

func TestTheRulesOfFunctionsAgreeWithDifferences(t *testing.T) {
	positive, anywhere, within := each(0.01, 1, 2, 10, 37.5), each(-3, -0.4, 0, 0.2, 1, 4), each(-0.9, 0, 0.03, 0.6)
	lgamma := func(x float64) float64 {
		y, _ := math.Lgamma(x)
		return y
	}
	normal, _ := distapi.NewNormal(0, 1)
	for _, c := range []struct {
		f      func(float64) float64
		rule   func(y, x float64) float64
		points [][]float64
	}{
		{math.Abs, slopesOfAbs, each(-2, 3)}, {math.Sqrt, slopesOfSqrt, positive}, {math.Cbrt, slopesOfCbrt, each(-8, 0.3)},
		{math.Exp, slopesOfExp, anywhere}, {math.Expm1, slopesOfExpm1, anywhere}, {math.Log, slopesOfLog, positive},
		{math.Log1p, slopesOfLog1p, within}, {math.Log2, slopesOfLog2, positive}, {math.Log10, slopesOfLog10, positive},
		{math.Sin, slopesOfSin, anywhere}, {math.Cos, slopesOfCos, anywhere}, {math.Atan, slopesOfAtan, anywhere},
		{math.Asin, slopesOfAsin, within}, {math.Acos, slopesOfAcos, within},
		{math.Sinh, slopesOfSinh, anywhere}, {math.Cosh, slopesOfCosh, anywhere}, {math.Tanh, slopesOfTanh, anywhere},
		{math.Asinh, slopesOfAsinh, anywhere}, {math.Acosh, slopesOfAcosh, each(1.1, 9)}, {math.Atanh, slopesOfAtanh, within},
		{math.Erf, slopesOfErf, anywhere}, {math.Erfc, slopesOfErfc, anywhere}, {math.Erfinv, slopesOfErfinv, within},
		{lgamma, slopesOfLgamma, append(each(-2.3, -0.5), positive...)}, {math.Gamma, slopesOfGamma, append(each(-2.3), positive...)},
		{distapi.StandardNormalQuantile, slopesOfStandardNormalQuantile, each(0.001, 0.3, 0.9)}, {normal.CDF, slopesOfNormalCDF, anywhere},
		{func(z float64) float64 { return math.Exp(-z * z / 2) }, slopesOfGaussian, anywhere},
	} {
		checkRule(t, c.f, c.rule, c.points...)
	}
	pairs := [][]float64{{0.7, 2}, {-2.5, 0.7}, {7.1, -3}, {-0.2, -1}}
	checkRule(t, math.Copysign, slopesOfCopysign, pairs...)
	checkRule(t, math.Mod, slopesOfMod, pairs...)
	checkRule(t, math.Hypot, slopesOfHypot, pairs...)
	checkRule(t, math.Atan2, slopesOfAtan2, pairs...)
	checkRule(t, math.Pow, slopesOfPow, [][]float64{{0.7, 2}, {1, 3.3}, {2, 0.5}, {3, 0}, {-2, 3}, {0, 1}, {0, 2}, {5, -1.5}}...)
}

func TestTheRulesOfLawsAgreeWithDifferences(t *testing.T) {
	ofGamma := func(f func(distapi.Gamma, float64) float64) func(x, shape, rate float64) float64 {
		return func(x, shape, rate float64) float64 { return f(GammaLaw(shape, rate), x) }
	}
	gammas := [][]float64{{0.3, 0.05, 2}, {0.9, 1, 0.5}, {0.01, 2.5, 3}, {0.6, 12, 20}, {0.5, 900, 1790}}
	checkRule(t, ofGamma(distapi.Gamma.CDF), gammaCDFSlopes, gammas...)
	checkRule(t, ofGamma(distapi.Gamma.Survival), gammaSurvivalSlopes, gammas...)
	checkRule(t, ofGamma(distapi.Gamma.Quantile), gammaQuantileSlopes, gammas...)
	checkRule(t, ofGamma(distapi.Gamma.Density), gammaDensitySlopes, gammas...)

	ofBeta := func(f func(distapi.Beta, float64) float64) func(x, a, b float64) float64 {
		return func(x, a, b float64) float64 { return f(distapi.MustBeta(a, b), x) }
	}
	betas := [][]float64{{0.3, 0.2, 4}, {0.5, 2, 2}, {0.9, 5, 0.7}, {0.31, 300, 700}}
	checkRule(t, ofBeta(distapi.Beta.CDF), betaCDFSlopes, betas...)
	checkRule(t, ofBeta(distapi.Beta.Survival), betaSurvivalSlopes, betas...)
	checkRule(t, ofBeta(distapi.Beta.Quantile), betaQuantileSlopes, betas...)
	checkRule(t, ofBeta(distapi.Beta.Density), betaDensitySlopes, betas...)

	ofStudent := func(f func(distapi.StudentT, float64) float64) func(x, df float64) float64 {
		return func(x, df float64) float64 { return f(distapi.MustStudentT(df), x) }
	}
	checkRule(t, ofStudent(distapi.StudentT.CDF), studentTCDFSlopes, [][]float64{{-2, 0.5}, {0, 3}, {4, 40}}...)
	checkRule(t, ofStudent(distapi.StudentT.Density), studentTDensitySlopes, [][]float64{{-2, 0.5}, {0, 3}, {4, 40}}...)
	checkRule(t, ofStudent(distapi.StudentT.Quantile), studentTQuantileSlopes, [][]float64{{0.01, 0.5}, {0.5, 3}, {0.95, 40}}...)

	ofPoisson := func(f func(distapi.Poisson, float64) float64) func(x, mean float64) float64 {
		return func(x, mean float64) float64 { return f(PoissonLaw(mean), math.Round(x)) }
	}
	counts := [][]float64{{0, 0.4}, {3, 2}, {45, 50}}
	checkRule(t, ofPoisson(distapi.Poisson.CDF), poissonCDFSlopes, counts...)
	checkRule(t, ofPoisson(distapi.Poisson.Survival), poissonSurvivalSlopes, counts...)
	checkRule(t, ofPoisson(distapi.Poisson.Density), poissonDensitySlopes, counts...)

	area := func(from, to, mu, sigma, lower, upper float64) float64 {
		peak, cdf := (min(max(mu, lower), upper)-mu)/sigma, func(x float64) float64 { return math.Erfc((mu-x)/sigma/math.Sqrt2) / 2 }
		return sqrtTwoPi * math.Exp(peak*peak/2) * (cdf(to) - cdf(from))
	}
	quantile := func(u, _, mu, sigma, lower, upper float64) float64 {
		law, _ := distapi.NewTruncatedNormal(mu, sigma, lower, upper)
		return law.Quantile(u)
	}
	for _, c := range [][]float64{{0.5, 2, -1, 3}, {-1, 0.7, 0.2, math.Inf(1)}, {2, 1.5, math.Inf(-1), 1}} {
		checkRule(t, area, truncationAreaSlopes, append([]float64{0.3, 0.8}, c...), append([]float64{c[2], c[3]}, c...))
		checkRule(t, quantile, truncationInvertSlopes, append([]float64{0.3, area(c[2], c[3], c[0], c[1], c[2], c[3])}, c...))
	}
}

func TestADrawByRejectionHasTheSlopesOfItsQuantileOrNone(t *testing.T) {
	checkRule(t, func(shape, rate float64) float64 { return GammaLaw(shape, rate).Quantile(0.7) }, drawGammaByRejectionSlopes, []float64{0.05, 2}, []float64{2.5, 3})
	byShape, byRate := drawGammaByRejectionSlopes(1, 0.005, 2)
	byDF, byNoncentrality := drawNoncentralChiSquaredSlopes(1, 2, 3)
	if !math.IsNaN(byShape) || byRate != -0.5 || !math.IsNaN(byDF) || !math.IsNaN(byNoncentrality) {
		t.Errorf("got %v, %v, %v and %v, want a slope only by the rate", byShape, byRate, byDF, byNoncentrality)
	}
}
