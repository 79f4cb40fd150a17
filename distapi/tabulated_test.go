package distapi_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
)

// cdfOnly is a user's own law.
type cdfOnly func(x float64) float64

func (f cdfOnly) CDF(x float64) float64 { return f(x) }

func made[Law distapi.Distribution](law Law, err error) distapi.Distribution {
	if err != nil {
		panic(err)
	}
	return law
}

func ramp(x float64) float64 { return min(max(x, 0), 1) }

// uniformsToTry are in order. They crowd into both tails, and around the places where the laws below have corners.
func uniformsToTry() []float64 {
	random := rand.New(rand.NewPCG(5, 6))
	all := []float64{0.25, 0.5, 0x1p-53, 1 - 0x1p-53}
	for range 1500 {
		small := math.Exp2(-1 - 40*random.Float64())
		all = append(all, random.Float64(), random.Float64(), small, 1-small, 0.3+small/2, 0.3-small/2, 0.5+small/2, 0.5-small/2)
	}
	slices.Sort(all)
	return all
}

func TestATabulatedLawInvertsItsCDF(t *testing.T) {
	normal := made(distapi.NewNormal(0, 1))
	uniforms := uniformsToTry()
	for name, law := range map[string]distapi.Continuous{
		"normal":          normal,
		"narrow normal":   made(distapi.NewNormal(1e6, 1e-3)),
		"tiny normal":     made(distapi.NewNormal(0, 1e-200)),
		"wide lognormal":  made(distapi.NewLognormal(100, 20)),
		"exponential":     made(distapi.NewExponential(1e-9)),
		"gamma":           made(distapi.NewGamma(2.5, 1)),
		"least gamma":     made(distapi.NewGamma(0.01, 3)),
		"greatest gamma":  made(distapi.NewGamma(1e6, 1)),
		"beta":            distapi.MustBeta(2, 6),
		"arcsine":         distapi.MustBeta(0.5, 0.5),
		"least beta":      distapi.MustBeta(0.001, 0.001),
		"Cauchy":          distapi.MustStudentT(1),
		"heavy Student":   distapi.MustStudentT(0.1),
		"Pareto":          distapi.MustPareto(0.5, 3),
		"uniform":         distapi.MustUniform(-7, -5),
		"triangular":      distapi.MustTriangular(0, 0.3, 1),
		"Weibull":         made(distapi.NewWeibull(0.2, 5)),
		"truncated":       made(distapi.NewTruncatedNormal(0, 1, 40, 41)),
		"broken line":     made(distapi.NewPiecewiseLinear([]float64{0, 1, 2, 3, 4, 5}, []float64{1, 0, 0, 3, 0, 2})),
		"logistic":        cdfOnly(func(x float64) float64 { return 1 / (1 + math.Exp(-x)) }),
		"coarse Cauchy":   cdfOnly(func(x float64) float64 { return 0.5 + math.Atan(x)/math.Pi }),
		"two far modes":   cdfOnly(func(x float64) float64 { return 0.3*normal.CDF(x) + 0.7*normal.CDF(x-50) }),
		"a narrow spike":  cdfOnly(func(x float64) float64 { return 0.9999*normal.CDF(x) + 0.0001*normal.CDF((x-0.7)*1e5) }),
		"a gap":           cdfOnly(func(x float64) float64 { return (ramp(x) + ramp(x-9)) / 2 }),
		"a noisy formula": cdfOnly(func(x float64) float64 { return math.Round(normal.CDF(x)*1e13) / 1e13 }),
	} {
		table, err := distapi.NewTabulated(law)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		full, hasTails := law.(distapi.Distribution)
		lastU, lastX := -1.0, math.Inf(-1)
		for _, u := range uniforms {
			x := table.Quantile(u)
			step := max(2*(math.Nextafter(math.Abs(x), math.Inf(1))-math.Abs(x)), 0x1p-1021)
			below, above := x-step, x+step
			sound := law.CDF(below) < u+1e-10 && law.CDF(above) > u-1e-10 && !math.IsInf(x, 0)
			if hasTails && u >= 0x1p-33 && u <= 1-0x1p-33 {
				sound = sound && x >= full.Quantile(0) && x <= full.Quantile(1) &&
					full.CDF(below) < u*(1+1e-4) && full.CDF(above) > u*(1-1e-4) &&
					full.Survival(above) < (1-u)*(1+1e-4) && full.Survival(below) > (1-u)*(1-1e-4)
			}
			if !sound || name == "a gap" && x > 1 && x < 9 {
				t.Errorf("%s: the quantile at %v is %v, where the cdf is %v", name, u, x, law.CDF(x))
				break
			}
			if u-lastU > 0x1p-32 {
				if x < lastX {
					t.Errorf("%s: the quantile falls from %v at %v to %v at %v", name, lastX, lastU, x, u)
					break
				}
				lastU, lastX = u, x
			}
		}
		if !math.IsNaN(table.Quantile(-0.1)) || !math.IsNaN(table.Quantile(math.NaN())) || !(table.Quantile(0) < table.Quantile(1)) {
			t.Errorf("%s: the quantile is wrong at the ends of [0, 1], or outside", name)
		}
	}
}

type wrongSurvival struct{ distapi.Distribution }

func (d wrongSurvival) Survival(x float64) float64 { return d.Distribution.Survival(2 * x) }

func TestWhatIsNoContinuousLawIsNotTabulated(t *testing.T) {
	for _, c := range []struct {
		law  distapi.Continuous
		want string
	}{
		{nil, "is nil"},
		{made(distapi.NewPoisson(3)), "not continuous"},
		{made(distapi.NewPoisson(0)), "not continuous: the value 0 has a probability of 1"},
		{distapi.MustBinomial(1e6, 0.5), "not continuous"},
		{cdfOnly(func(x float64) float64 { return 0.999999*ramp(x) + 1e-6*ramp(math.Floor(x+0.7)) }), "not continuous"},
		{cdfOnly(func(x float64) float64 { return 0.9 * ramp(x) }), "from 0 to 1"},
		{distapi.MustStudentT(0.01), "range of a float64"},
		{cdfOnly(math.Sqrt), "probability of NaN"},
		{cdfOnly(func(x float64) float64 { return ramp(ramp(x) + 0.1*math.Sin(10*math.Pi*ramp(x))) }), "cannot be inverted"},
		{wrongSurvival{made(distapi.NewNormal(0, 1))}, "add up to 1"},
	} {
		if _, err := distapi.NewTabulated(c.law); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%T: got the error %v, want %q", c.law, err, c.want)
		}
	}
}

func BenchmarkNewTabulated(b *testing.B) {
	for b.Loop() {
		if _, err := distapi.NewTabulated(distapi.MustBeta(2, 6)); err != nil {
			b.Fatal(err)
		}
	}
}
