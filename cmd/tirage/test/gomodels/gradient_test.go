package gomodels

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

func with(e framework.Experiment, name, values string) framework.Experiment {
	e.Params = append(slices.Clip(e.Params), framework.Param{Name: name, Values: values})
	return e
}

func config(t *testing.T, h *framework.Host, e framework.Experiment) framework.Config {
	t.Helper()
	r, err := h.Run(t.Context(), e)
	if err != nil {
		t.Fatalf("%v: %v", e.Params, err)
	}
	return r.Configs[0]
}

// expectSlopes compares the adjoint with differences on the same replications, by parameters that have these values.
// It must give the estimates of a plain run, and the same bits on a device in each number of lanes.
func expectSlopes(t *testing.T, host, device *framework.Host, e framework.Experiment, values map[string]float64, lanes ...int) {
	t.Helper()
	plain, adjoint := config(t, host, e), e
	adjoint.Gradient = []string{"all"}
	own := config(t, host, adjoint)
	if got, want := own.Estimates[e.Estimate].Mean, plain.Estimates[e.Estimate].Mean; got != want {
		t.Errorf("%v: the estimate is %v, want %v", e.Params, got, want)
	}
	slopes := own.Gradient[e.Estimate]
	for _, name := range slices.Sorted(maps.Keys(values)) {
		x, centre := values[name], plain.Estimates[e.Estimate].Mean
		h := 1e-6 * cmp.Or(math.Abs(x), 1)
		at := func(steps float64) float64 {
			return config(t, host, with(e, name, strconv.FormatFloat(x+steps*h, 'g', -1, 64))).Estimates[e.Estimate].Mean
		}
		want := (4*at(1) - at(2) - 3*centre) / (2 * h) // on one side, since some are at their bounds
		if got := slopes[name]; got.Method != "adjoint" || !(math.Abs(got.Mean-want) <= 2e-5*math.Abs(want)+1e-13*(1+math.Abs(centre))/h) {
			t.Errorf("%s %v: %s by %s is %v (%s %s), want %v", filepath.Base(e.Model), e.Params, e.Estimate, name, got.Mean, got.Method, got.Reason, want)
		}
	}
	for _, adjoint.Tuning.Lanes = range lanes {
		for name, got := range config(t, device, adjoint).Gradient[e.Estimate] {
			if want := slopes[name]; got.Mean != want.Mean || got.StdError != want.StdError {
				t.Errorf("%s %v in %d lanes: by %s is %v, and in Go %v", filepath.Base(e.Model), e.Params, adjoint.Tuning.Lanes, name, got.Mean, want.Mean)
			}
		}
	}
}

func TestAdjointsAgreeWithDifferences(t *testing.T) {
	host, device := open(t, "host"), open(t, "opencl")
	values := map[string]float64{"a": 2, "b": 1, "idle": 0, "tiny": 1e-6, "knots[0]": 0.5, "knots[1]": 1, "knots[2]": 3}
	e := framework.Experiment{Model: "testdata/slopes.go", N: 40, Estimate: "y"}
	for i := range 6 {
		expectSlopes(t, host, device, with(e, "case", fmt.Sprint(i)), values, 4)
	}
	values = map[string]float64{"a": 2, "b": 1}
	e = with(e, "case", "5")
	for _, e.Estimate = range []string{"waits", "discounted", "ratio"} {
		expectSlopes(t, host, device, e, values)
	}

	// The tapes fill many more times than there are checkpoints, and the ratio goes back twice.
	e = with(e, "turns", "30000")
	expectSlopes(t, host, device, e, values, 4)
	e.Layout, e.N = "single", 4
	expectSlopes(t, host, device, e, values)
}

func TestWhatAnAdjointCannotSeeGetsDifferences(t *testing.T) {
	host := open(t, "host")
	for _, c := range []struct {
		estimate, by, method string
		want                 float64
	}{
		{"count", "b", "difference", 0.5}, {"count", "a", "adjoint", 0},
		{"decay", "idle", "difference", 5 - 2.0/3}, {"decay", "a", "adjoint", 0.5},
		{"variance", "idle", "difference", 0},
	} {
		e := framework.Experiment{Model: "testdata/slopes.go", N: 4000, Estimate: c.estimate, Gradient: []string{"a", "b", "idle"}}
		if got := config(t, host, with(e, "case", "4")).Gradient[c.estimate][c.by]; got.Method != c.method || !(math.Abs(got.Mean-c.want) <= 4*got.StdError) {
			t.Errorf("%+v: %+v", c, got)
		}
	}
}

// An adjoint through the accepted try would miss how the chance of acceptance moves.
func TestGradientsThroughRejectionAndTablesAreRight(t *testing.T) {
	host := open(t, "host")
	for _, c := range []struct {
		which, method string
		byA, byB      float64
	}{{"6", "adjoint", 1, -1}, {"7", "difference", 1, 1}, {"8", "difference", 1, -1}} {
		e := framework.Experiment{Model: "testdata/slopes.go", N: 20_000, Estimate: "y", Gradient: []string{"a", "b"}}
		slopes := config(t, host, with(with(e, "case", c.which), "a", "1")).Gradient["y"]
		for by, want := range map[string]float64{"a": c.byA, "b": c.byB} {
			if got := slopes[by]; got.Method != c.method || !(math.Abs(got.Mean-want) <= 4*got.StdError) {
				t.Errorf("case %s by %s: got %+v, want %v by %s", c.which, by, got, want, c.method)
			}
		}
	}
}

func TestABundledModelHasAnAdjoint(t *testing.T) {
	e := framework.Experiment{Model: "asianoption", N: 100, Estimate: "value"}
	expectSlopes(t, open(t, "host"), nil, e, map[string]float64{"spot": 100, "volatility": 0.5, "maturity": 1})
}

// A longer search: go test ./cmd/tirage/test/gomodels -run RandomAdjoints -timeout 0 -seeds 100 -keep /tmp
func TestRandomAdjointsAgreeWithDifferences(t *testing.T) {
	host, device := open(t, "host"), open(t, "opencl")
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		folder, name, count := cmp.Or(*keep, t.TempDir()), fmt.Sprint("smooth", seed, ".go"), *programs/4
		write(t, folder, name, smoothProgram(seed, count))
		for which := range count {
			e := with(framework.Experiment{Model: filepath.Join(folder, name), N: 21, Estimate: "after"}, "which", fmt.Sprint(which))
			expectSlopes(t, host, device, e, map[string]float64{"x": 0.75, "v[0]": 0.3, "v[2]": -1.1}, []int{1, 16, 4, 8, 2}[seed%5])
		}
	}
}
