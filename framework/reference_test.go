package framework_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mathext"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/rngapi"
)

func TestReferenceRuns(t *testing.T) {
	var cases []struct {
		Model, Layout  string
		Params         map[string]any
		Generator      rngapi.Generator
		N              uint64
		Mean, Variance float64
		First          []float64
	}
	text, err := os.ReadFile("testdata/runs.json")
	if err == nil {
		err = json.Unmarshal(text, &cases)
	}
	if err != nil || len(cases) != 22 {
		t.Fatal(len(cases), err)
	}
	close := func(a, b float64) bool { return scalar.EqualWithinRel(a, b, 1e-9) }
	device, host := open(t, "opencl"), open(t, "host")
	for _, c := range cases {
		e := framework.Experiment{Model: c.Model, N: c.N, Generator: c.Generator, Layout: c.Layout}
		for name, value := range c.Params {
			e.Params = append(e.Params, framework.Param{Name: name, Values: fmt.Sprint(value)})
		}
		r := run(t, device, e)
		if got := r.Configs[0].Estimates[r.Estimate]; !close(got.Mean, c.Mean) || !close(got.Variance, c.Variance) {
			t.Errorf("%+v: got %+v", c, got)
		}
		if c.N < 1e6 && bits(run(t, host, e)) != bits(r) {
			t.Errorf("%+v: the Go back end differs", c)
		}
		for i, want := range c.First {
			for _, h := range []*framework.Host{device, host} {
				if got, err := h.Replay(t.Context(), r, 0, uint64(i)); err != nil || !close(got[0], want) {
					t.Errorf("%+v: replication %d is %v (%v)", c, i, got, err)
				}
			}
		}
	}
}

func TestPublishedPolicies(t *testing.T) {
	file, err := os.Open("testdata/policies.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) != 145 {
		t.Fatal(len(rows), err)
	}
	r := run(t, open(t, "opencl"), framework.Experiment{
		Model: "inventory", Params: params("reorder_point=50..61 order_up_to=156..167"),
		N: 65536, Generator: rngapi.MRG31k3p, Layout: "blocked:4096", Maximize: "profit",
	})
	label := func(config int) string {
		return fmt.Sprint(r.Configs[config].Params["reorder_point"], " ", r.Configs[config].Params["order_up_to"])
	}
	for i, row := range rows[1:] {
		published, _ := strconv.ParseFloat(row[2], 64)
		if got := r.Configs[i].Estimates["profit"].Mean; label(i) != row[0]+" "+row[1] || math.Abs(got-published) > 1e-5 {
			t.Errorf("policy %s: %v, want %v", label(i), got, row)
		}
	}
	s := r.Selection
	if label(s.Best) != "55 159" || !slices.ContainsFunc(s.Set, func(c int) bool { return label(c) == "55 160" }) || len(s.Set) > 25 || s.Conservative {
		t.Errorf("selection %+v: want the sample's best (55, 159), and the exact best (55, 160) in a small set", s)
	}
}

// Expectations from the inventory's Markov chain.
const (
	exactProfit    = 36.5848134995
	exactProfit198 = 36.6435751318
)

func TestIntervalsCoverExactValues(t *testing.T) {
	h := open(t, "opencl")
	for _, c := range []struct {
		model, params, estimate string
		exact                   float64
	}{
		{"inventory", "", "profit", exactProfit},
		{"inventory", "order_up_to=198", "profit", exactProfit198},
		{"inventory-poisson", "", "profit", 37.2098068741},
		{"asianoption", "", "value", 13.12197}, // from scrambled Sobol' points, ±0.00002
		{"asianoption", "", "value_cv", 13.12197},
		{"asianoption", "fixings=1", "value", 21.79260421286685}, // Black and Scholes
		{"gammacdf", "", "probability", math.Erf(1)},
		{"gammacdf", "shape=0.9 x=2", "probability", mathext.GammaIncReg(0.9, 2)},
		{"gammacdf", "shape=0.002 x=1e-300", "probability", mathext.GammaIncReg(0.002, 1e-300)},
		{"gammacdf", "shape=0.3", "acceptance", 0.3 * math.Gamma(0.3) / math.E},
		{"integral", "method=uniform,hit-miss,geometric,inverse", "integral", 601.970451393},
		{"integral", "method=uniform,hit-miss,geometric,inverse knots=2", "integral", 601.970451393},
	} {
		r := run(t, h, framework.Experiment{Model: c.model, Params: params(c.params), N: 1 << 20, Confidence: 0.999})
		for _, config := range r.Configs {
			if e := config.Estimates[c.estimate]; c.exact < e.CI[0] || c.exact > e.CI[1] || e.StdError > 0.002*c.exact {
				t.Errorf("%+v at %v: got %+v", c, config.Params, e)
			}
		}
	}
}

func TestPublishedVarianceOfADifference(t *testing.T) {
	h := open(t, "opencl")
	for irn, want := range map[bool]float64{false: 0.190, true: 18.1} {
		r := run(t, h, framework.Experiment{Model: "inventory", Params: params("order_up_to=200,198"), N: 1 << 20, IRN: irn})
		d := r.Configs[1].Differences["profit"]
		if !scalar.EqualWithinRel(d.Variance, want, 0.02) || irn != (d.CRNFactor == 0) || !irn && math.Abs(d.CRNFactor-18.1/0.190) > 3 {
			t.Errorf("irn %v: %+v, want a variance near %v", irn, d, want)
		}
		if r.Configs[0].Differences != nil {
			t.Error("the baseline has differences")
		}
	}
}

// Settings under which the answer can be worked out by hand.
func TestDegenerateSettings(t *testing.T) {
	for _, device := range devices {
		h := open(t, device)
		idle := run(t, h, framework.Experiment{Model: "inventory", Params: params("max_demand=0"), N: 300}).Configs[0]
		if e := idle.Estimates["profit"]; e.Mean != -20 || e.Variance != 0 || idle.Undefined["fill_rate"] == "" {
			t.Errorf("no demand: %+v", idle)
		}
		// The tallies would overflow 32 bits within three days.
		large := run(t, h, framework.Experiment{Model: "inventory", Params: params("max_demand=0 order_up_to=1e9 holding_cost=1"), N: 300})
		if e := large.Configs[0].Estimates["profit"]; e.Mean != -1e9 {
			t.Errorf("a large stock: %+v", e)
		}
		sure := run(t, h, framework.Experiment{Model: "asianoption", Params: params("volatility=0 rate=0 strike=90"), N: 300})
		for name, e := range sure.Configs[0].Estimates {
			if math.Abs(e.Mean-10) > 1e-12 || e.Variance != 0 {
				t.Errorf("no volatility: %s is %+v", name, e)
			}
		}
	}
}
