package framework_test

import (
	"errors"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

func TestEachScenarioHasTheBitsOfItsOwnRun(t *testing.T) {
	t.Parallel()
	h := open(t, "host")
	file := write(t, []byte("\ufeffName;Order Up To;demand;price\r\nusual;;;\r\ncheap;180;Poisson;1,5\r\nbare;90;;\r\n"))
	e := framework.Experiment{
		Model: "inventory", N: 600, Scenarios: file, Params: params("days=5,10 price=3"), Baseline: "cheap", SubjectTo: []string{"order_up_to>=100"}, Maximize: "profit",
	}
	r := run(t, h, e)
	for i, own := range []struct{ name, settings string }{
		{"usual", "days=5 price=3"}, {"cheap", "days=5 order_up_to=180 demand=poisson price=1.5"},
		{"usual", "days=10 price=3"}, {"cheap", "days=10 order_up_to=180 demand=poisson price=1.5"},
	} {
		got, want := r.Configs[i], run(t, h, framework.Experiment{Model: "inventory", N: 600, Params: params(own.settings)}).Configs[0]
		if got.Name != own.name || !reflect.DeepEqual(got.Estimates, want.Estimates) || !reflect.DeepEqual(got.Params, want.Params) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	if len(r.Configs) != 4 || r.BaselineIndex != 1 || r.Skipped.Excluded != 2 {
		t.Errorf("got %s", asJSON(r))
	}

	first, second := writeShard(t, h, e, 0, 2), writeShard(t, h, e, 1, 2)
	if err := os.Remove(file); err != nil {
		t.Fatal(err)
	}
	if merged, err := h.Merge(t.Context(), first, second); err != nil || bits(&merged.Experiments[0]) != bits(r) {
		t.Errorf("merged without the file: %v", err)
	}
	_, values := samples(t, h, framework.Experiment{Model: "inventory", N: 8, Params: params("days=10 order_up_to=180 demand=poisson price=1.5")})
	if got, err := h.Replay(t.Context(), r, 3, 7); err != nil || !reflect.DeepEqual(got, values[0][7]) {
		t.Errorf("replayed without the file: %v, %v", got, err)
	}
}

func TestScenariosSetVectorsAndElements(t *testing.T) {
	t.Parallel()
	file := write(t, []byte("name,corr\nloose,\"[[1,0.1],[0.1,1]]\"\nusual,\n"))
	r := run(t, open(t, "host"), framework.Experiment{Model: optionsModel, N: 4096, Scenarios: file})
	if d := r.Configs[1].Differences["product"]; r.Configs[0].Params["corr"].String() != "[[1,0.1],[0.1,1]]" || d.Mean < 0.35 || d.Mean > 0.45 {
		t.Errorf("got %+v", r.Configs)
	}
}

func TestBadScenariosAreRefusedWithTheirPlace(t *testing.T) {
	h := open(t, "host")
	for text, want := range map[string]string{
		"name,prize\na,1\n":               `line 1, column 2: unknown parameter "prize"`,
		"days,arrival_prob\n5,1\n5,1.5\n": "line 3, column 2: arrival_prob is 1.5",
		"days\n5\n2.5\n":                  "line 3, column 1: days is 2.5",
		"name,demand\na,gaussian\n":       "line 2, column 2",
		"name,days\na,1\na,2\n":           "line 3, column 1: an earlier row",
		"days,Days\n1,2\n":                "sets days too",
		"price,days\n1,2\n":               "price is swept as well",
		"name\na\n":                       "no column names a parameter",
	} {
		_, err := h.Run(t.Context(), framework.Experiment{Model: "inventory", Params: params("price=1,2"), Scenarios: write(t, []byte(text))})
		if !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
