package framework_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

func policySearch() framework.Experiment {
	return framework.Experiment{Model: "inventory", Params: params("days=20"), Maximize: "profit", Vary: params("reorder_point=30..90:5 order_up_to=120..200:10"), Budget: 2e5}
}

// evolvingSearch has a real, a bound on a quantile, and a condition on parameters.
func evolvingSearch() framework.Experiment {
	e := policySearch()
	e.Vary, e.SubjectTo = params("reorder_point=0..150 order_up_to=100..300 arrival_prob=0.5..0.9"), []string{"sold_q0.5>=950", "reorder_point+90<order_up_to"}
	return e
}

func answer(r *framework.Result) framework.Config { return r.Configs[r.Selection.Best] }

func TestSearchFindsTheExactBestPolicy(t *testing.T) {
	h := open(t, "opencl")
	for _, c := range []struct {
		subjectTo []string
		vary      string
		want      [2]float64
	}{
		{nil, "reorder_point=35..75:5 order_up_to=130..190:10", [2]float64{55, 160}},
		{[]string{"fill_rate>=0.99"}, "reorder_point=60..100:10 order_up_to=161..201:10", [2]float64{80, 181}},
	} {
		r := run(t, h, framework.Experiment{Model: "inventory", Maximize: "profit", Vary: params(c.vary), SubjectTo: c.subjectTo, Budget: 2e7})
		best := answer(r).Params
		if got := [2]float64{best["reorder_point"].Number, best["order_up_to"].Number}; got != c.want || !r.Search.Guaranteed || r.Search.OnBound != nil {
			t.Errorf("%v: got %v, with %+v", c.subjectTo, got, r.Search)
		}
	}
}

func TestSearchIsTheSameOnEveryDevice(t *testing.T) {
	for _, e := range []framework.Experiment{policySearch(), evolvingSearch()} {
		r := run(t, open(t, "opencl"), e)
		e.Tuning.BatchSize = 256
		if other := run(t, open(t, "host"), e); bits(r) != bits(other) {
			t.Errorf("the back ends differ:\n%s\n%s", bits(r), bits(other))
		}
		if again := run(t, open(t, "host"), r.Definition()); bits(r) != bits(again) {
			t.Error("its definition does not repeat it")
		}
		if r.Search.Replications > e.Budget || len(r.Search.Around) == 0 {
			t.Errorf("got %+v", r.Search)
		}
	}
}

// The answer's estimates are those of a plain run, whose streams the search leaves alone, and whose set-up draws it shares.
func TestSearchReportsFreshReplicationsOfTheSameProblem(t *testing.T) {
	h, e := open(t, "host"), policySearch()
	e.Model, e.N = "inventory-gamma-poisson", 1024
	e.Vary = params("order_up_to=100,150")
	r := run(t, h, e)
	plain, values := samples(t, h, framework.Experiment{Model: e.Model, N: e.N, Params: params("days=20 order_up_to=" + answer(r).Params["order_up_to"].String())})
	want := plain.Configs[0].Estimates["profit"]
	if got := answer(r).Estimates["profit"]; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	for _, step := range r.Search.Progress {
		if step.Mean == want.Mean || math.Abs(step.Mean-want.Mean) > 4*(step.StdError+want.StdError) {
			t.Errorf("the search saw %+v, and the run %+v", step, want)
		}
	}
	if outputs, err := h.Replay(t.Context(), r, r.Selection.Best, 7); err != nil || !slices.Equal(outputs, values[0][7]) {
		t.Errorf("the replay gives %v, %v; want %v", outputs, err, values[0][7])
	}
}

func TestSearchResumes(t *testing.T) {
	h, e := open(t, "host"), evolvingSearch()
	e.Sensitivity = []framework.Step{{Name: "price"}}
	want, study := run(t, h, e), framework.Study{Experiments: []framework.Experiment{e}}
	path := filepath.Join(t.TempDir(), "search.json")

	stop := errors.New("stop")
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	_, err := h.RunStudy(ctx, study, framework.RunOptions{Checkpoint: path, Progress: func(done, _ float64) {
		if done > 0 {
			cancel(stop)
		}
	}})
	if err != nil && !errors.Is(err, stop) {
		t.Fatal(err)
	}
	for range 2 { // from where it stopped, and from its end
		got, err := h.RunStudy(t.Context(), study, framework.RunOptions{Checkpoint: path})
		if err != nil || bits(&got.Experiments[0]) != bits(want) {
			t.Fatalf("the resumed search differs: %v", err)
		}
	}
	var saved struct {
		Content struct {
			Experiments []struct {
				Search struct{ Evaluations []json.RawMessage }
			}
		}
	}
	text, _ := os.ReadFile(path)
	if err := json.Unmarshal(text, &saved); err != nil || len(saved.Content.Experiments[0].Search.Evaluations) <= len(want.Search.Progress)-1 {
		t.Errorf("the checkpoint lacks evaluations: %v", err)
	}
	study.Experiments[0].Budget *= 2
	if _, err := h.RunStudy(t.Context(), study, framework.RunOptions{Checkpoint: path}); err == nil || !strings.Contains(err.Error(), `"budget"`) {
		t.Errorf("with another budget: %v", err)
	}
}

func TestSearchWarnsOfBoundsAndShowsTheNearest(t *testing.T) {
	h, e := open(t, "host"), policySearch()
	e.Vary = params("price=1..3 holding_cost=0..1")
	r := run(t, h, e)
	if best := answer(r).Params; best["price"].Number != 3 || best["holding_cost"].Number != 0 || !slices.Equal(r.Search.OnBound, []string{"price"}) || r.Search.Guaranteed {
		t.Errorf("got %v, with %+v", best, r.Search)
	}
	e.Vary, e.SubjectTo = params("reorder_point=10..40:10"), []string{"fill_rate>=0.999"}
	if r = run(t, h, e); r.Selection != nil || r.Search.Guaranteed || r.Configs[*r.Nearest].Params["reorder_point"].Number != 40 {
		t.Errorf("got %s", asJSON(r))
	}
}

func TestRefusedConfigurationsAreSkipped(t *testing.T) {
	h, overflowing := open(t, "host"), params("rate=0.01,0.02,0.03,5000,6000")
	for _, e := range []framework.Experiment{
		{Model: "asianoption", Maximize: "value", Vary: overflowing, Budget: 1e5},
		{Model: "asianoption", Maximize: "value", Params: overflowing, SubjectTo: []string{"value>1"}, N: 4096},
	} {
		r := run(t, h, e)
		if r.Skipped.Refused != 2 || !strings.Contains(r.Skipped.Refusal, "rate=5000: prices overflow") || answer(r).Params["rate"].Number != 0.03 {
			t.Errorf("got %+v and %v", r.Skipped, answer(r).Params)
		}
	}
}

func TestSweepSubjectToConditions(t *testing.T) {
	h := open(t, "host")
	e := framework.Experiment{
		Model: "inventory", N: 4096, Maximize: "profit", Params: params("reorder_point=70,80,170 order_up_to=160,190"),
		SubjectTo: []string{"fill_rate>=0.99", "reorder_point<order_up_to"},
	}
	r := run(t, h, e)
	var verdicts []framework.Feasibility
	for _, c := range r.Configs {
		verdicts = append(verdicts, c.Feasibility)
	}
	no, yes := framework.Infeasible, framework.Feasible
	if !slices.Equal(verdicts, []framework.Feasibility{no, no, no, yes, yes}) || !slices.Equal(r.Selection.Set, []int{3}) || r.Skipped.Excluded != 1 {
		t.Errorf("got %v, %+v, %+v", verdicts, r.Selection, r.Skipped)
	}
	if bits(inShards(t, h, e, 3)) != bits(r) {
		t.Error("its shards differ")
	}

	// A bound at the very estimate is neither met nor missed, so the better policy stays a contender.
	e.SubjectTo[0] = "fill_rate>=" + framework.Value{Number: r.Configs[2].Estimates["fill_rate"].Mean}.String()
	if r = run(t, h, e); r.Configs[2].Feasibility != framework.Undecided || !slices.Equal(r.Selection.Set, []int{3, 2}) {
		t.Errorf("got %s and %+v", r.Configs[2].Feasibility, r.Selection)
	}
}

func TestBadSearchesAreRefused(t *testing.T) {
	h := open(t, "host")
	type experiment = framework.Experiment
	for want, change := range map[string]func(*experiment){
		"needs a goal":                      func(e *experiment) { e.Maximize = "" },
		"give them to --vary":               func(e *experiment) { e.Params = params("days=1,2") },
		"drop irn":                          func(e *experiment) { e.IRN = true },
		"too small":                         func(e *experiment) { e.Budget = 100 },
		"half of the budget":                func(e *experiment) { e.N = 1e5 },
		"is for a search":                   func(e *experiment) { e.Vary = nil },
		"no interval":                       func(e *experiment) { e.Vary = params("price=3..1") },
		"a whole number":                    func(e *experiment) { e.Vary = params("days=1..2.5") },
		"must be in [0, 1]":                 func(e *experiment) { e.Vary = params("arrival_prob=0..2") },
		"varied twice":                      func(e *experiment) { e.Vary = params("price=1..2 price=1..3") },
		"fill_rate":                         func(e *experiment) { e.SubjectTo = []string{"fill_rat>0.9"} },
		"stand alone":                       func(e *experiment) { e.SubjectTo = []string{"profit>price"} },
		"both sides":                        func(e *experiment) { e.SubjectTo = []string{"profit=3"} },
		"reorder_point=90, order_up_to=120": func(e *experiment) { e.SubjectTo = []string{"reorder_point>order_up_to"} },
	} {
		e := policySearch()
		change(&e)
		if _, err := h.Run(t.Context(), e); !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
