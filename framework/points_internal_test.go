package framework

import (
	"errors"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework/internal/design"
)

// Such a plugin ignores the fields that it does not know, and would answer with random points.
func TestPluginTooOldForSobolPointsIsRefused(t *testing.T) {
	h, err := Open(Options{Device: "host"})
	if err != nil {
		t.Fatal(err)
	}
	defer h.Close()
	d, err := design.New(t.Context(), h.forCall().Models, Experiment{Model: "asianoption", Points: "sobol"}, design.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer d.Model.Close()
	d.Model.TakesPoints = false
	if _, err := h.forCall().Placer.Place(t.Context(), d); !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), "too old") {
		t.Error(err)
	}
}
