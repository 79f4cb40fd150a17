package gomodels

import (
	"math"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

func TestDrawsOfVectorsAndChoicesAreTranslated(t *testing.T) {
	e := framework.Experiment{Model: "testdata/draws.go", N: 5003}
	inGo, err := open(t, "host").Run(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	onDevice, err := open(t, "opencl").Run(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]float64{
		"int": 0.5, "wide": -0.5, "choice": 1.5, "prepared": 1.5, "empirical": 4.0 / 3, "count": 5.75,
		"normal": 2, "steps": 0.5, "bridge": 0.5, "pca": 0.5,
		"rejected": 0.7505, "noncentral": 2, "tabulated": 0.5,
	} {
		got, twin := inGo.Configs[0].Estimates[name], onDevice.Configs[0].Estimates[name]
		if !(math.Abs(got.Mean-want) < 4*got.StdError) || twin.Mean != got.Mean || twin.Variance != got.Variance {
			t.Errorf("%s is %v in Go and %v on the device, want both the same and near %v", name, got.Mean, twin.Mean, want)
		}
	}
}
