package report

import (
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

func TestAPartOfARatioIsNotDrawn(t *testing.T) {
	r := sweep(means(0.25, 3))
	r.Title, r.Histogram.Part = "Next year's tills", true
	if page := written(t, study(r)); strings.Contains(page, "Histogram") || !strings.Contains(page, "<h1>Next year&#39;s tills <small>toy") {
		t.Error(prose(page))
	}
}
