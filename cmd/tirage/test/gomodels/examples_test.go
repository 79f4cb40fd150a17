package gomodels

import (
	"math"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

func fromFile(file string, columns ...string) (params []framework.Param) {
	for _, column := range columns {
		params = append(params, framework.Param{Name: column, Values: "@" + examples + file + ":" + column})
	}
	return params
}

func estimates(t *testing.T, e framework.Experiment) map[string]framework.Estimate {
	t.Helper()
	r, err := open(t, "opencl").Run(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	for name, doubt := range r.Configs[0].Doubtful {
		if strings.Contains(doubt, "weights") {
			t.Errorf("%s is doubted: %s", name, doubt)
		}
	}
	return r.Configs[0].Estimates
}

// With one loan of 100 that defaults 1 year in 10, the loss is 100 times a beta(2, 3) in those years. Its cdf is 6x^2 - 8x^3 + 3x^4.
func TestTheCreditExampleHasItsExactValueAtRisk(t *testing.T) {
	e := framework.Experiment{Model: examples + "credit", N: 1 << 16, Params: []framework.Param{
		{Name: "loans", Values: `[{"borrower": "Mill", "exposure": 100, "pd": 0.1}]`},
	}}
	got := estimates(t, e)
	for name, want := range map[string]float64{"expected_loss": 4, "value_at_risk": 67.95394} {
		if math.Abs(got[name].Mean-want) > 4*got[name].StdError || got[name].StdError > 0.02*want {
			t.Errorf("%s is %+v, want %v", name, got[name], want)
		}
	}
	e.N, e.Params = 300, nil
	expectBitsOfGo(t, open(t, "host"), open(t, "opencl"), e, 0)
}

func TestTheStaffingExampleLosesMostInItsBusiestHour(t *testing.T) {
	e := framework.Experiment{Model: examples + "staffing", N: 2000, Params: fromFile("staffing/monday.csv", "calls", "agents")}
	if got := estimates(t, e); got["lost_in[2]"].CI[0] < 2*got["lost_in[0]"].CI[1] || got["bad_day"].Mean != math.Floor(got["bad_day"].Mean) {
		t.Errorf("%+v", got)
	}
	e.N = 100
	expectBitsOfGo(t, open(t, "host"), open(t, "opencl"), e, 0)
}
