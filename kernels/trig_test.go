package kernels_test

import (
	"math"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/compute/devicetest"
	"github.com/tirage-sim/tirage/internal/compute/probe"
)

func TestSineAndCosine(t *testing.T) {
	d := devicetest.Open(t)
	points := []float64{0, 1e-300, math.Pi / 2, math.Pi, -1e8, 0x1p30, 0x1p31, math.Inf(1), math.NaN()}
	for x := -300.0; x < 300; x += 0.0371 {
		points = append(points, x)
	}
	for which, f := range []struct{ ours, library func(float64) float64 }{{distapi.Sin, math.Sin}, {distapi.Cos, math.Cos}} {
		for _, single := range []bool{false, true} {
			got, err := probe.Map(t.Context(), d, probe.Function{
				Includes: []string{"trig.cl"}, Body: "return args[0] > 0 ? real_cos(x) : real_sin(x);",
				Args: []float64{float64(which)}, Single: single,
			}, points)
			if err != nil {
				t.Fatal(err)
			}
			for i, x := range points {
				var good bool
				switch {
				case !(math.Abs(x) <= 0x1p30):
					good = math.IsNaN(got[i]) && math.IsNaN(f.ours(x))
				case single:
					good = math.Abs(x) > 0x1p14 && math.IsNaN(got[i]) || math.Abs(got[i]-f.library(float64(float32(x)))) < 1e-6
				default:
					good = got[i] == f.ours(x) && math.Abs(got[i]-f.library(x)) < 5e-16
				}
				if !good {
					t.Errorf("function %d, single %v, at %v: device %v, Go %v, math %v", which, single, x, got[i], f.ours(x), f.library(x))
				}
			}
		}
	}
}
