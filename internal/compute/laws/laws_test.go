package laws_test

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/internal/compute/laws"
)

type params = map[string][]float64

func newLaw(t *testing.T, name string, given params) laws.Law {
	t.Helper()
	law, err := laws.New(name, given)
	if err != nil {
		t.Fatal(err)
	}
	return law
}

// checkReference holds evaluate to testdata/mpmath.json, whose values mpmath
// computed at 60 digits: the quantile at u, and the rest at that quantile.
func checkReference(t *testing.T, evaluate func(laws.Law, laws.Function, []float64) []float64) {
	t.Helper()
	var rows []struct {
		Dist                                string
		Params                              map[string]float64
		U, Quantile, Density, CDF, Survival float64
	}
	text, err := os.ReadFile("testdata/mpmath.json")
	if err := errors.Join(err, json.Unmarshal(text, &rows)); err != nil || len(rows) == 0 {
		t.Fatal("no reference rows: ", err)
	}
	for _, row := range rows {
		given := params{}
		for name, value := range row.Params {
			given[name] = []float64{value}
		}
		law := newLaw(t, row.Dist, given)
		for f, pair := range map[laws.Function][2]float64{
			laws.Quantile: {row.U, row.Quantile}, laws.Density: {row.Quantile, row.Density},
			laws.CDF: {row.Quantile, row.CDF}, laws.Survival: {row.Quantile, row.Survival},
		} {
			if got := evaluate(law, f, pair[:1])[0]; !(math.Abs(got-pair[1]) <= 1e-10*math.Abs(pair[1])) {
				t.Errorf("%s %v: %s at %v is %v, want %v", row.Dist, row.Params, f, pair[0], got, pair[1])
			}
		}
	}
}

func onHost(t *testing.T, law laws.Law, f laws.Function, points []float64) []float64 {
	t.Helper()
	values, err := law.OnHost(f, points)
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func TestHostMatchesMpmath(t *testing.T) {
	checkReference(t, func(law laws.Law, f laws.Function, points []float64) []float64 { return onHost(t, law, f, points) })
}

func TestDefaultsAndLists(t *testing.T) {
	for _, c := range []struct {
		name  string
		given params
		mean  float64
	}{
		{"normal", nil, 0}, {"lognormal", nil, math.Sqrt(math.E)}, {"exponential", nil, 1}, {"gamma", nil, 1},
		{"poisson", nil, 1}, {"uniform", nil, 0.5}, {"weibull", params{"scale": {3}}, 3},
		{"truncated-normal", params{"upper": {0}}, -math.Sqrt(2 / math.Pi)},
		{"beta", nil, 0.5}, {"triangular", nil, 0.5}, {"student-t", params{"df": {2}}, 0}, {"pareto", params{"shape": {3}}, 1.5},
		{"binomial", params{"trials": {8}}, 4}, {"negative-binomial", params{"prob": {0.2}}, 4},
		{"empirical", params{"values": {1, 1, 7}}, 3},
		{"discrete", params{"values": {0, 8}, "weights": {3, 1}}, 2},
	} {
		if got := newLaw(t, c.name, c.given).Mean(); !(math.Abs(got-c.mean) < 1e-14) {
			t.Errorf("%s %v has mean %v, want %v", c.name, c.given, got, c.mean)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	failure := func(_ laws.Law, err error) error { return err }
	_, hostOnly := newLaw(t, "uniform", nil).Call(laws.CDF, false)
	for want, err := range map[string]error{
		`did you mean "normal"`:              failure(laws.New("nromal", nil)),
		`did you mean "sigma"`:               failure(laws.New("normal", params{"sgima": {1}})),
		"mu takes one number, not 2":         failure(laws.New("normal", params{"mu": {1, 2}})),
		"sigma must be positive":             failure(laws.New("normal", params{"sigma": {0}})),
		"trials must be a whole number":      failure(laws.New("binomial", params{"trials": {2.5}})),
		"weights has no default":             failure(laws.New("discrete", params{"values": {1}})),
		"probability from 0 to 1, not 1.5":   laws.CheckPoints(laws.Quantile, []float64{0.5, 1.5}),
		"the cdf needs a number":             laws.CheckPoints(laws.CDF, []float64{math.NaN()}),
		"not a function of a point":          laws.CheckPoints(laws.Draw, nil),
		"uniform: the cdf is not available ": hostOnly,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}
