package framework_test

import (
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

func TestResultsHaveTheModelsLabelsAndUnits(t *testing.T) {
	t.Parallel()
	h, e := open(t, "host"), framework.Experiment{Model: optionsModel, N: 512, Title: "first", Quantiles: levels("price", 0.9)}
	first := writeShard(t, h, e, 0, 2)
	e.Title = "second" // which changes no result
	merged, err := h.Merge(t.Context(), first, writeShard(t, h, e, 1, 2))
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]framework.Caption{
		"spot": {Unit: "EUR"}, "call": {Label: "Amount", Unit: "EUR"}, "price_q0.9": {Label: "Amount, 90% quantile", Unit: "EUR"}, "share": {},
	} {
		if got := merged.Experiments[0].Captions[name]; got != want {
			t.Errorf("%s has %+v, want %+v", name, got, want)
		}
	}
}
