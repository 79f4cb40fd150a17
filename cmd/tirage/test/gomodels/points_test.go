package gomodels

import (
	"maps"
	"math"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/rngapi"
)

func TestTranslatedModelsTakeSobolPoints(t *testing.T) {
	e := framework.Experiment{Model: "testdata/points.go", N: 1 << 13, Points: "sobol", Generator: rngapi.LFSR113, Layout: "streams"}
	inGo, err := open(t, "host").Run(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	onDevice, err := open(t, "opencl").Run(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	got, twin := inGo.Configs[0].Estimates, onDevice.Configs[0].Estimates
	if product := got["product"]; !maps.Equal(got, twin) || !(math.Abs(product.Mean-0.25) < 4*product.StdError) || product.QMCFactor < 1000 {
		t.Errorf("%v in Go and %v on the device", got, twin)
	}
	// Each scrambling has exactly half of its points below 0.5.
	if doubt := inGo.Configs[0].Doubtful["coin"]; !strings.Contains(doubt, "scramblings all agree") {
		t.Errorf("%v has the doubt %q", got["coin"], doubt)
	}
}
