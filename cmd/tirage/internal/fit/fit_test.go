package fit

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/internal/input/fault"
)

var (
	skewed = []float64{.61, .07, .33, .29, .94, .18, .42, .12, .25, .51, .37, .22}
	tails  = []float64{-.4, 1.1, .2, -6.5, .7, -1.3, .1, 3.9, -.2, .5, -.9, 1.6}
	spread = []float64{0, 3, 1, 9, 2, 0, 5, 1, 14, 2, 4, 0}
	narrow = []float64{7, 5, 8, 6, 7, 9, 4, 7, 6, 8, 7, 5}
)

func fitted(t *testing.T, data []float64, names ...string) *Result {
	t.Helper()
	r, err := Laws(t.Context(), data, names, 0)
	if err != nil {
		t.Fatal(names, err)
	}
	return r
}

func near(x, want, share float64) bool { return math.Abs(x-want) <= share*math.Abs(want) }

func mapped(data []float64, f func(float64) float64) (all []float64) {
	for _, x := range data {
		all = append(all, f(x))
	}
	return all
}

func drawn(t *testing.T, name string, p []float64, n int, seed uint64) []float64 {
	law, err := families()[slices.Index(Names(), name)].law(p)
	if err != nil {
		t.Fatal(err)
	}
	random := newSource(1000 + seed)
	return mapped(make([]float64, n), func(float64) float64 { return law.Sample(random) })
}

// The values are SciPy 1.10.1's: from fit with the location fixed, or else from a search over its logpdf or logpmf.
func TestFitsAreThoseOfSciPy(t *testing.T) {
	for _, c := range []struct {
		law           string
		data, params  []float64
		logLikelihood float64
	}{
		{"normal", skewed, []float64{0.3591667, 0.2303424}, 0.59099618},
		{"lognormal", skewed, []float64{-1.236046, 0.682673}, 2.38615992},
		{"exponential", skewed, []float64{2.784223}, 0.28762495},
		{"gamma", skewed, []float64{2.511756, 6.993288}, 2.54283902},
		{"weibull", skewed, []float64{1.654797, 0.4037187}, 2.34337701},
		{"pareto", skewed, []float64{0.7026349, 0.07}, -1.40246372},
		{"beta", skewed, []float64{1.265927, 2.013422}, 1.54829733},
		{"uniform", skewed, []float64{0.07, 0.94}, 1.67114481},
		{"triangular", skewed, []float64{0.07, 0.07, 1.052371}, 3.06626358}, // by a search from each mode, since fit stops at a lower peak
		{"student-t", tails, []float64{1.647656}, -24.34747506},
		{"scaled-t", tails, []float64{0.1761988, 0.8406034, 1.432097}, -24.14558632},
		{"truncated-normal", skewed, []float64{0.2530601, 0.3019397}, 1.80271554},
		{"poisson", spread, []float64{3.416667}, -39.76136597},
		{"negative-binomial", spread, []float64{0.8424836, 0.1978056}, -28.30328699},
		{"binomial", narrow, []float64{9, 0.7314815}, -20.73320889},
	} {
		f := fitted(t, c.data, c.law).Fits[0]
		if !slices.EqualFunc(f.values, c.params, func(x, want float64) bool { return near(x, want, 2e-4) }) || math.Abs(f.LogLikelihood-c.logLikelihood) > 1e-5 {
			t.Errorf("%s: %v, %v", c.law, f.values, f.LogLikelihood)
		}
	}
}

func TestAUnitChangesNothing(t *testing.T) {
	for _, name := range []string{"normal", "lognormal", "exponential", "gamma", "weibull", "pareto", "uniform", "triangular", "truncated-normal", "scaled-t"} {
		data := append(slices.Clone(skewed), 1.1)
		want := fitted(t, data, name).Fits[0]
		for _, unit := range []float64{1e-100, 1e100} {
			f := fitted(t, mapped(data, func(x float64) float64 { return x * unit }), name).Fits[0]
			if math.Abs(f.LogLikelihood+13*math.Log(unit)-want.LogLikelihood) > 1e-6 || !near(f.AndersonDarling, want.AndersonDarling, 1e-4) || len(f.StdErrors) != len(f.values) {
				t.Errorf("%s in %g: %+v, want %+v", name, unit, f, want)
			}
		}
	}
}

func TestStandardErrorsAreThoseOfFishersInformation(t *testing.T) {
	f := fitted(t, mapped(drawn(t, "normal", []float64{0, 2}, 400, 0), func(x float64) float64 { return x + 1e9 }), "normal").Fits[0]
	if sigma := f.values[1]; !near(f.StdErrors["mu"], sigma/20, 1e-3) || !near(f.StdErrors["sigma"], sigma/math.Sqrt(800), 1e-3) {
		t.Error(f.StdErrors)
	}
	for _, shape := range []float64{0.1, 3, 1e5} {
		f := fitted(t, drawn(t, "gamma", []float64{shape, 1e-6}, 400, 0), "gamma").Fits[0]
		k := f.values[0]
		slope := (logLessDigamma(k*0.9999) - logLessDigamma(k*1.0001)) / (0.0002 * k) // ψ'(k) - 1/k
		if want := 1 / math.Sqrt(400*slope); !near(f.StdErrors["shape"], want, 0.01) {
			t.Error(shape, f.StdErrors, want)
		}
	}
}

// A test that did not allow for the fitting would give under 5 such p-values in 100, and one that ignored ties nearly 100.
func TestAFifthOfRightLawsHaveAPValueUnderAFifth(t *testing.T) {
	for _, c := range []struct {
		law  string
		p    []float64
		step float64
	}{{"normal", []float64{0, 1}, 0}, {"lognormal", []float64{1, 0.3}, 0.5}, {"poisson", []float64{3}, 0}, {"pareto", []float64{2, 1}, 0}} {
		small := 0
		for seed := range uint64(100) {
			data := drawn(t, c.law, c.p, 60, seed)
			if c.step > 0 {
				data = mapped(data, func(x float64) float64 { return c.step * math.Round(x/c.step) })
			}
			if r, _ := Laws(t.Context(), data, []string{c.law}, 5*seed); r.Fits[0].P <= 0.2 {
				small++
			}
		}
		if small < 9 || small > 32 {
			t.Errorf("%s: %d of 100", c.law, small)
		}
	}
}

func TestTheRightLawRanksFirst(t *testing.T) {
	for name, p := range map[string][]float64{"weibull": {4, 1e-3}, "lognormal": {3, 1}, "negative-binomial": {2, 0.3}, "int": {-2, 5}} {
		if r := fitted(t, drawn(t, name, p, 2000, 0)); r.Fits[0].Law != name || r.Fits[0].Rejected || r.Correlation != nil {
			t.Errorf("%s: %+v", name, r.Fits[0])
		}
	}
}

func TestWhatIsWrongWithTheDataIsSaid(t *testing.T) {
	noise, level := drawn(t, "normal", []float64{0, 1}, 300, 0), 0.0
	for want, data := range map[string][]float64{
		"No law fits":        mapped(noise, func(x float64) float64 { return x + math.Copysign(4, x) }),
		"too few to tell":    skewed,
		"too few to fit":     skewed[:4],
		"constant":           {2, 2, 2, 2, 2, 2},
		"correlated in":      mapped(noise, func(x float64) float64 { level = 0.5*level + x; return level }),
		"sorted":             slices.Sorted(slices.Values(skewed)),
		"taken for counts":   narrow,
		"no finite variance": tails,
		"in another unit":    {1, 2, 3, 4, 1e200},
	} {
		r, err := Laws(t.Context(), data, nil, 0)
		if err != nil && (!errors.Is(err, fault.ErrBadInput) || !strings.Contains(err.Error(), want)) || err == nil && !strings.Contains(strings.Join(r.Warnings, ""), want) {
			t.Errorf("%s: %+v, %v", want, r, err)
		}
	}
	for name, want := range map[string]string{"Gamma": "needs numbers above 0", "binomial": "it is the poisson law", "gama": `did you mean "gamma"`} {
		if _, err := Laws(t.Context(), spread, []string{name}, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Laws(ctx, noise, nil, 0); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func resampled(t *testing.T, r *Result, column int, names ...string) (s sample) {
	if err := r.Resample(t.Context(), 1000, names); err != nil {
		t.Fatal(err)
	}
	for _, row := range r.Bootstrap.Rows {
		s = append(s, row[column])
	}
	slices.Sort(s)
	return s
}

func TestTheBootstrapSpreadsAsTheEstimateWould(t *testing.T) {
	noise, level := drawn(t, "normal", []float64{0, 1}, 1000, 0), 0.0
	if _, sd := resampled(t, fitted(t, noise, "normal"), 0).moments(); !near(sd, 1/math.Sqrt(1000), 0.1) {
		t.Error("independent:", sd)
	}
	series := mapped(noise, func(x float64) float64 { level = 0.8*level + x; return level })
	if _, sd := resampled(t, fitted(t, series, "normal"), 0).moments(); !near(sd, 5/math.Sqrt(1000), 0.3) {
		t.Error("correlated:", sd)
	}
	if upper := resampled(t, fitted(t, skewed, "uniform"), 1); upper.least() < 0.94 || upper.most() < 1.1 {
		t.Error("an end:", upper.least(), upper.most())
	}
}

func TestTheBootstrapTakesTheModelsNames(t *testing.T) {
	r := fitted(t, skewed, "gamma")
	for names, want := range map[string]string{
		"": "shape,rate\n", "k speed": "k,speed\n", "rate=speeds[2]": "shape,speeds[2]\n", "sd=s mean=m": "m,s\n",
		"k": "give a name for each", "rat=x": `did you mean "rate"`, "rate=shape": "two columns", "rate==x": "one name",
	} {
		var text strings.Builder
		if err := r.Resample(t.Context(), 2, strings.Fields(names)); err != nil {
			text.WriteString(err.Error())
		} else if r.Bootstrap.WriteCSV(&text) != nil || len(r.Bootstrap.Rows[1]) != 2 {
			t.Error(r.Bootstrap)
		}
		if !strings.Contains(text.String(), want) {
			t.Errorf("%s: %s", names, &text)
		}
	}
	if mean, _ := resampled(t, r, 0, "mean=m").moments(); !near(mean, r.Mean, 0.03) {
		t.Error(mean, r.Mean)
	}
}

func TestTheTextAndThePlotShowTheBestLaw(t *testing.T) {
	r := fitted(t, skewed, "exponential")
	var text, picture strings.Builder
	r.WriteText(&text)
	if !strings.Contains(text.String(), "rate 2.78 ± 0.80") || !strings.Contains(text.String(), "draw.Exponential(s.X, 2.7842)") {
		t.Error(&text)
	}
	if err := r.Plot(&picture, "svg"); err != nil || !strings.Contains(picture.String(), ">exponential<") {
		t.Error(err)
	}
}
