package distapi_test

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
)

// A gammaPoissonRow is a line of the table that testdata/gamma_poisson_reference.py prints.
type gammaPoissonRow struct {
	law                                                     string
	parameter, rate, x, density, cdf, survival, u, quantile float64
}

// gammaPoissonRows reads the table in testdata, or the one that GAMMA_POISSON_REFERENCE names.
func gammaPoissonRows(t *testing.T) []gammaPoissonRow {
	t.Helper()
	text, err := os.ReadFile(cmp.Or(os.Getenv("GAMMA_POISSON_REFERENCE"), "testdata/gamma_poisson.txt"))
	if err != nil {
		t.Fatal(err)
	}
	var rows []gammaPoissonRow
	for line := range strings.Lines(string(text)) {
		var r gammaPoissonRow
		if _, err := fmt.Sscan(line, &r.law, &r.parameter, &r.rate, &r.x, &r.density, &r.cdf, &r.survival, &r.u, &r.quantile); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		rows = append(rows, r)
	}
	if len(rows) == 0 {
		t.Fatal("the reference table is empty")
	}
	return rows
}

func (r gammaPoissonRow) distribution(t *testing.T) distapi.Distribution {
	if r.law == "gamma" {
		return gammaLaw(t, r.parameter, r.rate)
	}
	return poissonLaw(t, r.parameter)
}

// With -v this prints the errors that the manual quotes.
func TestGammaAndPoissonMatchMpmath(t *testing.T) {
	worst := map[string]float64{}
	for _, r := range gammaPoissonRows(t) {
		check := func(function string, got, want, tolerance float64) {
			// Numbers near the underflow limit have fewer digits.
			relative := math.Abs(got-want) / max(want, 1e-305)
			if !(relative <= tolerance) {
				t.Errorf("%s is %v, want %v, in %+v", function, got, want, r)
			}
			worst[r.law+" "+function] = max(worst[r.law+" "+function], relative)
		}
		law := r.distribution(t)
		check("density", law.Density(r.x), r.density, 1e-11)
		check("cdf", law.CDF(r.x), r.cdf, 1e-11)
		check("survival", law.Survival(r.x), r.survival, 1e-11)
		if !math.IsNaN(r.u) {
			check("quantile", law.Quantile(r.u), r.quantile, 1e-12)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(worst)) {
		t.Logf("%-16s %.1e", name, worst[name])
	}
}
