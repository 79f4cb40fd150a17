package distapi_test

import (
	"flag"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
)

var continuousReference = flag.String("continuous", "testdata/continuous.txt", "the output of continuous_reference.py")

// must is for constructors whose parameters are known to be valid.
func must[D distapi.Distribution](d D, err error) D {
	if err != nil {
		panic(err)
	}
	return d
}

// relativeGap is the error of got, where subnormal numbers count as having lost no digits.
func relativeGap(got, want float64) float64 {
	if got == want {
		return 0
	}
	return math.Abs(got-want) / max(math.Abs(want), 0x1p-1022)
}

func parseNumbers(t *testing.T, fields []string) []float64 {
	t.Helper()
	numbers := make([]float64, len(fields))
	for i, field := range fields {
		var err error
		if numbers[i], err = strconv.ParseFloat(field, 64); err != nil {
			t.Fatal(err)
		}
	}
	return numbers
}

func referenceLaw(name string, p []float64) distapi.Distribution {
	switch name {
	case "normal":
		return must(distapi.NewNormal(p[0], p[1]))
	case "lognormal":
		return must(distapi.NewLognormal(p[0], p[1]))
	case "exponential":
		return must(distapi.NewExponential(p[0]))
	case "uniform":
		return must(distapi.NewUniform(p[0], p[1]))
	case "weibull":
		return must(distapi.NewWeibull(p[0], p[1]))
	case "truncated-normal":
		return must(distapi.NewTruncatedNormal(p[0], p[1], p[2], p[3]))
	case "beta":
		return must(distapi.NewBeta(p[0], p[1]))
	case "student-t":
		return must(distapi.NewStudentT(p[0]))
	case "triangular":
		return must(distapi.NewTriangular(p[0], p[1], p[2]))
	case "pareto":
		return must(distapi.NewPareto(p[0], p[1]))
	case "binomial":
		return must(distapi.NewBinomial(int(p[0]), p[1]))
	case "negative-binomial":
		return must(distapi.NewNegativeBinomial(p[0], p[1]))
	}
	panic("no law named " + name)
}

// With -v this prints the largest error of each function.
func TestContinuousLawsMatchMpmath(t *testing.T) { checkAgainstMpmath(t, *continuousReference, 5+6*6) }

// checkAgainstMpmath holds the laws to a file of reference values, which must cover so many functions.
func checkAgainstMpmath(t *testing.T, path string, covered int) {
	functions := map[string]struct {
		f         func(float64) float64
		tolerance float64
	}{
		"exp":                      {distapi.Exp, 3e-16},
		"expm1":                    {distapi.Expm1, 5e-16},
		"log":                      {distapi.Log, 3e-16},
		"log1p":                    {distapi.Log1p, 5e-16},
		"standard-normal-quantile": {distapi.StandardNormalQuantile, 1e-13},
	}
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	worst := map[string]float64{}
	for line := range strings.Lines(string(text)) {
		head, tail, _ := strings.Cut(line, ":")
		name, values := strings.Fields(head)[0], parseNumbers(t, strings.Fields(tail))
		check := func(what string, got, want, tolerance float64) {
			gap := relativeGap(got, want)
			if !(gap <= tolerance) {
				t.Errorf("%s%s = %v, want %v (row %v)", head, what, got, want, values[0])
			}
			worst[name+" "+what] = max(worst[name+" "+what], gap)
		}
		if function, ok := functions[name]; ok {
			check("value", function.f(values[0]), values[1], function.tolerance)
			continue
		}
		d := referenceLaw(name, parseNumbers(t, strings.Fields(head)[1:]))
		if len(values) == 2 {
			check("mean", d.Mean(), values[0], 1e-10)
			check("variance", d.Variance(), values[1], 1e-10)
			continue
		}
		if len(values) == 5 {
			check("quantile", d.Quantile(values[0]), values[1], 1e-10)
		}
		at := values[len(values)-4:]
		check("density", d.Density(at[0]), at[1], 1e-10)
		check("cdf", d.CDF(at[0]), at[2], 1e-10)
		check("survival", d.Survival(at[0]), at[3], 1e-10)
	}
	if len(worst) != covered {
		t.Errorf("the reference covers %d functions, want %d", len(worst), covered)
	}
	for _, name := range slices.Sorted(maps.Keys(worst)) {
		t.Logf("%-32s %.1e", name, worst[name])
	}
}

func TestElementaryFunctionsAtTheEdges(t *testing.T) {
	inf, nan, tiny := math.Inf(1), math.NaN(), math.SmallestNonzeroFloat64
	for name, c := range map[string]struct {
		f     func(float64) float64
		pairs [][2]float64
	}{
		"Exp": {distapi.Exp, [][2]float64{{0, 1}, {709.79, inf}, {1e300, inf}, {inf, inf}, {-745, tiny},
			{-740, 85 * tiny}, {-745.2, 0}, {-inf, 0}, {nan, nan}}},
		"Expm1": {distapi.Expm1, [][2]float64{{0, 0}, {tiny, tiny}, {-inf, -1}, {710, inf}, {nan, nan}}},
		"Log":   {distapi.Log, [][2]float64{{1, 0}, {0, -inf}, {-1, nan}, {inf, inf}, {tiny, -1074 * math.Ln2}, {nan, nan}}},
		"Log1p": {distapi.Log1p, [][2]float64{{0, 0}, {tiny, tiny}, {-1, -inf}, {-2, nan}, {inf, inf}, {nan, nan}}},
		"StandardNormalQuantile": {distapi.StandardNormalQuantile, [][2]float64{{0, -inf}, {0.5, 0}, {1, inf},
			{-0.1, nan}, {1.1, nan}, {inf, nan}, {nan, nan}}},
	} {
		for _, pair := range c.pairs {
			if got := c.f(pair[0]); got != pair[1] && !(math.IsNaN(got) && math.IsNaN(pair[1])) {
				t.Errorf("%s(%v) = %v, want %v", name, pair[0], got, pair[1])
			}
		}
	}
}

func TestStandardNormalQuantileIsOddAndRisesAcrossItsSeam(t *testing.T) {
	previous := math.Inf(-1)
	for u := math.Round(0.0007*0x1p32) * 0x1p-32; u < 0.000701; u += 0x1p-32 {
		z := distapi.StandardNormalQuantile(u)
		if mirror := distapi.StandardNormalQuantile(1 - u); z <= previous || mirror != -z {
			t.Fatalf("at %v: %v after %v, and %v at 1 - u", u, z, previous, mirror)
		}
		previous = z
	}
}

func TestContinuousLawsNameTheBadParameter(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	failure := func(_ distapi.Distribution, err error) error { return err }
	for want, err := range map[string]error{
		"normal: mu must be a finite number, not NaN":    failure(distapi.NewNormal(nan, 1)),
		"normal: sigma must be positive and finite":      failure(distapi.NewNormal(0, 0)),
		"lognormal: sigma must be positive":              failure(distapi.NewLognormal(0, inf)),
		"exponential: rate must be positive":             failure(distapi.NewExponential(-1)),
		"uniform: lower (2) must be less than upper (2)": failure(distapi.NewUniform(2, 2)),
		"uniform: upper - lower must be a finite":        failure(distapi.NewUniform(-1e308, 1e308)),
		"weibull: shape must be positive":                failure(distapi.NewWeibull(0, 1)),
		"weibull: scale must be positive":                failure(distapi.NewWeibull(1, nan)),
		"truncated normal: sigma must be positive":       failure(distapi.NewTruncatedNormal(0, -1, 0, 1)),
		"lower (NaN) must be less than upper":            failure(distapi.NewTruncatedNormal(0, 1, nan, 1)),
		"is 1001 sigma away from mu":                     failure(distapi.NewTruncatedNormal(0, 1, 1001, inf)),
		"too narrow":                                     failure(distapi.NewTruncatedNormal(0, 1e300, 0, 1e-300)),
		"2 knots and 1 heights":                          failure(distapi.NewPiecewiseLinear([]float64{0, 1}, []float64{1})),
		"from 2 to 1048576 knots, not 0":                 failure(distapi.NewPiecewiseLinear(nil, nil)),
		"knots[1] is 0 after 0":                          failure(distapi.NewPiecewiseLinear([]float64{0, 0}, []float64{1, 1})),
		"knots[1] must be between":                       failure(distapi.NewPiecewiseLinear([]float64{0, inf}, []float64{1, 1})),
		"heights[0] must be finite and not negative":     failure(distapi.NewPiecewiseLinear([]float64{0, 1}, []float64{-1, 1})),
		"at least one height":                            failure(distapi.NewPiecewiseLinear([]float64{0, 1}, []float64{0, 0})),
		"density overflows":                              failure(distapi.NewPiecewiseLinear([]float64{0, 1e-320}, []float64{1, 1})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}

func TestTruncatedNormalIsFlatUnderAHugeSigma(t *testing.T) {
	d, err := distapi.NewTruncatedNormal(0, 1e162, 0, 1)
	if err != nil || math.Abs(d.Mean()-0.5) > 1e-14 {
		t.Errorf("mean %v (%v), want 0.5", d.Mean(), err)
	}
}

func TestMomentsWhoseFactorsLeaveTheRange(t *testing.T) {
	weibull, _ := distapi.NewWeibull(0.005, 1e-300)
	lognormal, _ := distapi.NewLognormal(0, 1e-200)
	const want = 7.886578673647905e74 // 200! / 10^300
	if math.Abs(weibull.Mean()/want-1) > 1e-10 || lognormal.StdDev() != 1e-200 {
		t.Error(weibull.Mean(), lognormal.StdDev())
	}
}
