package framework_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

const tablesModel = "testdata/tables/tables.go"

func expectNear(t *testing.T, c framework.Config, share float64, truths map[string]float64) {
	t.Helper()
	for name, want := range truths {
		if got, has := c.Estimates[name]; !has || math.Abs(got.Mean-want) > 4*got.StdError || got.StdError > share*math.Abs(want) {
			t.Errorf("%s is %+v, want %v", name, got, want)
		}
	}
}

func itemsFile(t *testing.T, text string) (path string, setting []framework.Param) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "items.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path, []framework.Param{{Name: "items", Values: "@" + path}}
}

func TestATableSizesAndLabelsItsOutputs(t *testing.T) {
	e := framework.Experiment{Model: tablesModel, N: 1 << 14, Params: params("shift=0.5 items[bolt].size=1.5,3 items[3].sold=false"), Quantiles: levels("worth", 0.5)}
	r := run(t, open(t, "host"), e)
	expectNear(t, r.Configs[0], 0.03, map[string]float64{
		"worth[0]": 3, "worth[1]": 6, "worth[2]": 0, "worth[3]": 8, "worth[1]_q0.5": 6 * 0.454936, "picked[1]": 0.5 / 3, "picked[2]": 1, "sign[0]": 0.5, "fixed": 3.25, "weight": 1,
	})
	expectNear(t, r.Configs[1], 0.03, map[string]float64{"worth[0]": 6})
	labels := ""
	for _, q := range r.Quantities {
		labels += q.Label + "|"
	}
	if want := "|bolt|nut, large|écrou|=pin|||||below|=above|||bolt|nut, large|écrou|=pin|"; labels != want {
		t.Errorf("the labels are %s, want %s", labels, want)
	}
	given := asJSON(r.Configs[1].Params)
	if r.Swept[0] != "items[0].size" || !strings.Contains(given, `{"count":2,"grade":"A+","name":"bolt","size":3,"sold":false}`) || !strings.Contains(given, `"mistake":""`) {
		t.Errorf("it swept %v, with %s", r.Swept, given)
	}
	var read map[string]framework.Value
	if err := json.Unmarshal([]byte(given), &read); err != nil || read["items"] != r.Configs[1].Params["items"] || read["mistake"] != r.Configs[1].Params["mistake"] {
		t.Errorf("the parameters come back as %v: %v", read, err)
	}
}

func TestATableIsKnownByItsContent(t *testing.T) {
	h := open(t, "host")
	path, setting := itemsFile(t, "count;grade;size;name\r\n2;A;1,5;one\r\n1;A;2;two\r\n")
	e := framework.Experiment{Model: tablesModel, N: 600, Params: setting}
	r, first := run(t, h, e), writeShard(t, h, e, 0, 2)
	e.Params = params(`items=[{"Name":"one","size":1.5,"grade":"a","count":2},{"name":"two","size":2,"grade":"A","count":1,"other":0}]`)
	if merged, err := h.Merge(t.Context(), first, writeShard(t, h, e, 1, 2)); err != nil || asJSON(merged.Experiments[0].Configs) != asJSON(r.Configs) {
		t.Errorf("the same rows do not merge to the same result: %v", err)
	}
	e.Params[0].Values = strings.Replace(e.Params[0].Values, "two", "too", 1)
	if _, err := h.Merge(t.Context(), first, writeShard(t, h, e, 1, 2)); !errors.Is(err, framework.ErrBadInput) {
		t.Errorf("another label gives %v", err)
	}
	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}
	outputs, err := h.Replay(t.Context(), r, 0, 7)
	if d, failure := h.DescribeRun(t.Context(), r); err != nil || failure != nil || len(outputs) != len(d.Outputs) || outputs[1] != 3*outputs[0]*outputs[0] {
		t.Errorf("without its file, a replay gives %v: %v, %v", outputs, err, failure)
	}
}

func TestBadTablesAreRefused(t *testing.T) {
	const header = "name,size,grade,count\n"
	h, cases := open(t, "host"), map[string][]framework.Param{
		`no row "washer"`:            params("items[washer].size=1"),
		`did you mean "size"`:        params("items[0].sise=1"),
		"is free text":               params("items[0].name=x"),
		"items[1].count is 10, but":  params("items[1].count=10"),
		"is a table, so give a file": params("items=1,2"),
		"items is empty":             params("items=[]"),
		"fixes its size at 80":       params("rates=[1,2]"),
		"fixes its size at 2 x 2":    params("grid=[[1,2,3,4]]"),
		"moves rows of items":        params("mistake=reverse"),
	}
	for want, text := range map[string]string{
		"line 3, column 2: size is 0":       header + "a,1,A,1\nb,0,A,1\n",
		"line 2, column 3: unknown grade":   header + "a,1,B,1\n",
		"line 2, column 3: grade has no":    header + "a,1,,1\n",
		"must be a whole number":            header + "a,1,A,1.5\n",
		`unknown column "count"`:            "name,size,grade\na,1,A\n",
		"outputs together may have 4096":    header + strings.Repeat("a,1,A,1\n", 5000),
		"are over the limit of 4096 number": header + strings.Repeat("a,1,A,1\n", 4090),
	} {
		_, cases[want] = itemsFile(t, text)
	}
	for want, given := range cases {
		if _, err := h.Run(t.Context(), framework.Experiment{Model: tablesModel, N: 2, Params: given}); !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTheGradientByATableIsByItsReals(t *testing.T) {
	e := framework.Experiment{Model: tablesModel, N: 1 << 12, Params: params("shift=0.3"), Estimate: "worth[1]", Gradient: []string{"items", "shift"}}
	h := open(t, "host")
	c := run(t, h, e).Configs[0]
	slopes := c.Gradient[e.Estimate]
	if s := slopes["items[1].size"]; len(slopes) != 5 || s.Method != "adjoint" || math.Abs(2*s.Mean/c.Estimates[e.Estimate].Mean-1) > 1e-8 || slopes["items[0].size"].Mean != 0 {
		t.Errorf("%+v", slopes)
	}
	if s := slopes["shift"]; s.StdError == 0 || math.Abs(s.Mean) > 4*s.StdError { // the weight undoes the shift
		t.Errorf("by the shift: %+v", s)
	}
	e.Estimate, e.Gradient = "picked[2]", []string{"levels"} // it comes after another output that follows data
	c = run(t, h, e).Configs[0]
	if s := c.Gradient[e.Estimate]["levels[2]"]; s.Method != "adjoint" || math.Abs(3*s.Mean/c.Estimates[e.Estimate].Mean-1) > 1e-8 {
		t.Errorf("%+v", c.Gradient)
	}
}

func TestWeightsGiveTheOriginalLaw(t *testing.T) {
	h := open(t, "host")
	for _, points := range []string{"", "sobol"} {
		for shift, truths := range map[float64]map[string]float64{
			4.7: {"z_q0.999999": 4.753424, "z_es0.999999": 4.948333}, -4.7: {"z_q0.000001": -4.753424},
			1: {"seen": math.Sqrt(2 / math.Pi), "seen_q0.9": 1.644854, "seen_es0.9": 2.062713},
		} {
			c := run(t, h, framework.Experiment{
				Model: tablesModel, N: 1 << 14, Points: points, Params: params(fmt.Sprint("shift=", shift)),
				Quantiles:  append(levels("z", 1e-6, 1-1e-6), levels("seen", 0.9)...),
				Shortfalls: append(levels("z", 1-1e-6), levels("seen", 0.9)...),
			}).Configs[0]
			expectNear(t, c, 0.015, truths)
			for name := range truths {
				if c.Doubtful[name] != "" {
					t.Errorf("%s is doubted: %s", name, c.Doubtful[name])
				}
			}
		}
	}
	for settings, want := range map[string]string{"shift=5": "large weights carry it", "mistake=heavy": "a mean of 2"} {
		c := run(t, h, framework.Experiment{Model: tablesModel, N: 1 << 12, Params: params(settings), Quantiles: append(levels("z", 0.9), levels("seen", 0.5)...)}).Configs[0]
		for name, doubted := range map[string]bool{"worth[0]": true, "z_q0.9": true, "seen": true, "seen_q0.5": true, "fixed": false} {
			if strings.Contains(c.Doubtful[name], want) != doubted {
				t.Errorf("%s: the doubt of %s is %q", settings, name, c.Doubtful[name])
			}
		}
	}
	if _, err := h.Run(t.Context(), framework.Experiment{Model: tablesModel, N: 2, Params: params("mistake=negative")}); err == nil || !strings.Contains(err.Error(), "weight is -1") {
		t.Errorf("a negative weight gives %v", err)
	}
}

// With -v this prints figures of contributing/accuracy.md.
func TestCoverageOfWeightedTails(t *testing.T) {
	const seeds = 200
	h, covered := open(t, "host"), map[string]float64{"z_q0.999": 0, "z_es0.999": 0}
	for seed := range uint64(seeds) {
		c := run(t, h, framework.Experiment{Model: tablesModel, N: 1 << 10, Seed: &seed, Params: params("shift=3"), Quantiles: levels("z", 0.999), Shortfalls: levels("z", 0.999)}).Configs[0]
		for name, want := range map[string]float64{"z_q0.999": 3.090232, "z_es0.999": 3.367090} {
			if holds(c.Estimates[name], want) {
				covered[name] += 1.0 / seeds
			}
		}
	}
	for name, share := range covered {
		t.Logf("%s covers %.1f%%", name, 100*share)
		if math.Abs(share-0.95) > 3*math.Sqrt(0.95*0.05/seeds) {
			t.Errorf("%s is not near 95%%", name)
		}
	}
}

func TestWeightsKeepTheirBits(t *testing.T) {
	device, host := open(t, "opencl"), open(t, "host")
	e := framework.Experiment{
		Model: tablesModel, N: 2001, Params: params("shift=1,2 levels=[1..70]"),
		Quantiles: append(levels("z", 0.99), levels("seen", 0.9)...), Shortfalls: levels("worth[1]", 0.9),
	}
	want := run(t, host, e)
	e.Tuning.BatchSize = 512
	for how, got := range map[string]*framework.Result{"kernel": run(t, device, e), "shards": inShards(t, host, e, 3), "resumed": resumedOn(t, device, host, e)} {
		if bits(got) != bits(want) {
			t.Errorf("%s:\n%s\nwant:\n%s", how, bits(got), bits(want))
		}
	}
}
