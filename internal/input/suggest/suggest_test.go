package suggest

import (
	"strings"
	"testing"
)

func TestNearest(t *testing.T) {
	known := []string{"inventory-poisson", "inventory", "asianoption", "n", "shape", "mu", "name", "range", "mean_demand"}
	for name, want := range map[string]string{
		"inventroy": "inventory", "INVENTORY": "inventory", "asian": "asianoption", "inventory_poisson": "inventory-poisson", "o": "n",
		"rnage": "range", "demand": "mean_demand", "my_inventory": "inventory", "scale": "", "sd": "", "": "",
	} {
		if got := Nearest(name, known); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestUnknown(t *testing.T) {
	if got := Unknown("key", "dco", []string{"args", "doc"}).Error(); got != `unknown key "dco": did you mean "doc"? (known: args, doc)` {
		t.Error(got)
	}
	if got := Unknown("parameter", "a", nil).Error(); got != `unknown parameter "a": there are none` {
		t.Error(got)
	}
	if got := Unknown("key", strings.Repeat("é\n", 1e6), []string{"doc"}).Error(); len(got) > 300 || strings.Contains(got, "\n") {
		t.Errorf("a long name is not cut to a line: %.400s", got)
	}
}
