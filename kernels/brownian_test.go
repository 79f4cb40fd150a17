package kernels_test

import (
	"math"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/internal/compute/devicetest"
	"github.com/tirage-sim/tirage/internal/compute/probe"
	"github.com/tirage-sim/tirage/rngapi"
)

func TestBrownianPathsHaveTheBitsOfGo(t *testing.T) {
	d, start, times := devicetest.Open(t), rngapi.MRG32k3a.DefaultState(), []float64{0, 0.1, 0.5, 0.6, 2}
	at := func(table distapi.Prepared, time, room int) []float64 {
		got, err := probe.Map(t.Context(), d, probe.Function{
			Includes: []string{"brownian.cl"}, Body: "real w[8]; draw_brownian(s, t, w, (int)args[1]); return w[(int)args[0]];",
			Args: []float64{float64(time), float64(room)}, Table: table, Start: &start,
		}, make([]float64, 20))
		if err != nil {
			t.Fatal(err)
		}
		return got
	}
	for _, construction := range []string{draw.Steps, draw.Bridge, draw.PCA} {
		motion, err := draw.NewBrownian(times, construction)
		if err != nil {
			t.Fatal(err)
		}
		for time := range times {
			s, w := start.Stream(), make([]float64, len(times))
			for i, got := range at(motion, time, 8) {
				draw.Path(&s, motion, w)
				if got != w[time] {
					t.Errorf("%s, path %d at time %d: %v, want %v", construction, i, time, got, w[time])
				}
				s.NextSubstream()
			}
		}
		if got := at(motion, 0, 4); !math.IsNaN(got[0]) {
			t.Errorf("%s without room gives %v", construction, got[0])
		}
	}
	normal, _ := distapi.NewNormal(0, 1)
	if got := at(normal, 0, 8); !math.IsNaN(got[0]) {
		t.Errorf("another law's table gives %v", got[0])
	}
}
