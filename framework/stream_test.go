package framework_test

import (
	"bytes"
	"encoding/json"
	"testing"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/api"
)

func TestStreamedJSONHasTheBytesOfTheWhole(t *testing.T) {
	h := openWith(t, framework.Options{Device: "host"})
	study := framework.Study{Experiments: []framework.Experiment{
		{Name: "\n      \"configs\": [", Model: "asianoption", N: 10},
		{Model: "missing"},
		{Model: "inventory", N: 4, Maximize: "profit", Params: []framework.Param{{Name: "order_up_to", Values: "1..1100"}}},
	}}
	whole, _ := h.RunStudy(t.Context(), study, framework.RunOptions{})
	var lean framework.RunOptions
	api.ExtrasOf(&lean).Lean = true
	streamed, _ := h.RunStudy(t.Context(), study, lean)
	if configs := streamed.Experiments[2].Configs; len(configs) != 1100 || configs[7].Params != nil {
		t.Fatal("the sweep failed, or kept its configurations")
	}
	for i := range whole.Experiments {
		streamed.Experiments[i].Seconds = whole.Experiments[i].Seconds
	}
	want, err := json.MarshalIndent(whole, "", "  ")
	if err != nil {
		t.Fatal(err)
	}
	for _, results := range []*framework.Results{whole, streamed} {
		var got bytes.Buffer
		if err := results.WriteJSON(&got); err != nil || got.String() != string(want)+"\n" {
			t.Errorf("%d bytes for %d, or other ones (%v)", got.Len(), len(want)+1, err)
		}
	}
}
