package report

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

func TestThePageOpensInPlainWords(t *testing.T) {
	pair := sweep(means(0.25, 3, 1), numbers(2, 4))
	pair.Model, pair.Selection, pair.Note = "models/old/till.go", nil, "Mondays <only>"
	pair.Captions = map[string]framework.Caption{"gain": {Label: "Waiting time", Unit: "minutes"}, "a": {Label: "tills"}}
	pair.Configs[1].Doubtful = map[string]string{"gain": "it varies in only 3 of 4 blocks of 256 replications"}
	page := written(t, study(pair))
	opening, rest, _ := strings.Cut(page[strings.Index(page, "<h1>"):], `<div class="panels">`)
	for _, want := range []string{
		"<h1>till</h1>", "Mondays &lt;only&gt;", "With tills 2, “Waiting time” is 3.00 minutes, give or take 0.25.", "With tills 4 it is about 1.00 minutes, though",
	} {
		if !strings.Contains(opening, want) {
			t.Errorf("no %q in %s", want, opening)
		}
	}
	if strings.Contains(opening, "blocks") || !strings.Contains(rest, "blocks of 256") || !strings.Contains(rest, "Waiting time (minutes)") {
		t.Error("the doubt's reason is misplaced, or no axis has the unit")
	}
}

func TestFrontsMatchesAndGradientsOpenInPlainWords(t *testing.T) {
	front, match, gradient := sweep(means(0.25, 3, 1), numbers(2, 4)), sweep(means(0.25, 3, 1), numbers(2, 4)), sweep(means(0.25, 3))
	front.Front, front.AlsoMinimize = []int{0, 1}, "cost"
	front.Configs[0].Estimates["cost"], front.Configs[1].Estimates["cost"] = estimate(9, 1), estimate(5, 1)
	match.Calibration = &framework.Calibration{Squares: []float64{1, 2}}
	var farms framework.Value
	if err := json.Unmarshal([]byte(`[{"kind": "sea", "name": "Cape", "wind": 9}, {"kind": "sea", "name": "Hill", "wind": 6}]`), &farms); err != nil {
		t.Fatal(err)
	}
	gradient.Configs[0].Params["farms"] = farms
	gradient.Configs[0].Gradient = map[string]map[string]framework.Slope{"gain": {
		"farms[0].wind": {Derivative: framework.Derivative{Estimate: estimate(1, 0.1)}}, "farms[1].wind": {Derivative: framework.Derivative{Estimate: estimate(-2, 0.1)}},
	}}
	for want, r := range map[string]framework.Result{
		"best for both “gain” and “cost”. The best found for the first is a 2, and for the second a 4.": front,
		"closest match to the targets that was found is a 2.":                                           match,
		"what moves it most is farms[Hill].wind.":                                                       gradient,
	} {
		if text := prose(written(t, study(r))); !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
}

func TestAPartOfARatioIsNotDrawn(t *testing.T) {
	r := sweep(means(0.25, 3))
	r.Title, r.Histogram.Part = "Next year's tills", true
	if page := written(t, study(r)); strings.Contains(page, "Histogram") || !strings.Contains(page, "<h1>Next year&#39;s tills <small>toy") {
		t.Error(prose(page))
	}
}
