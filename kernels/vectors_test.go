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

// vectorDraws picks by args[0]. The vector follows its length in args[1], which for the normals is their room.
const vectorDraws = `
	if (args[0] == -1) return to_real(draw_choice(s, args + 2, (int)args[1]));
	if (args[0] == -2) return draw_empirical(s, args + 2, (int)args[1]);
	real w[4];
	draw_multivariate_normal(s, t, w, (int)args[1]);
	return w[(int)args[0]];`

func TestDrawsFromVectorsHaveTheBitsOfGo(t *testing.T) {
	d, start := devicetest.Open(t), rngapi.MRG32k3a.DefaultState()
	singular, err := distapi.NewMultivariateNormal([]float64{1, -2, 3}, [][]float64{{4, 4, 1}, {4, 4, 1}, {1, 1, 2}})
	if err != nil {
		t.Fatal(err)
	}
	vector, normal := []float64{0, 0.3, 0, 2, 1e-3, 1, 0}, distapi.Normal{}
	for _, lanes := range []int{1, 16} {
		check := func(want func(*rngapi.Stream) float64, table distapi.Prepared, args ...float64) {
			t.Helper()
			values, err := probe.Map(t.Context(), d, probe.Function{
				Includes: []string{"choice.cl", "multivariate_normal.cl"}, Body: vectorDraws, Args: args, Table: table, Start: &start, Lanes: lanes,
			}, make([]float64, 5000))
			if err != nil {
				t.Fatal(err)
			}
			s := start.Stream()
			for i, got := range values {
				if want := want(&s); got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
					t.Fatalf("%v in %d lanes, draw %d: %v, want %v", args, lanes, i, got, want)
				}
				s.NextSubstream()
			}
		}
		check(func(s *rngapi.Stream) float64 { return float64(draw.Choice(s, vector)) }, nil, append([]float64{-1, 7}, vector...)...)
		check(func(s *rngapi.Stream) float64 { return draw.Empirical(s, vector) }, nil, append([]float64{-2, 7}, vector...)...)
		for i := range 3 {
			check(func(s *rngapi.Stream) float64 {
				var x [3]float64
				draw.MultivariateNormal(s, singular, x[:])
				return x[i]
			}, singular, float64(i), 4)
		}
		fails := func(*rngapi.Stream) float64 { return math.NaN() }
		for _, args := range [][]float64{{-1, 0}, {-1, 2, 0, 0}, {-1, 2, 2, -1}, {-1, 2, 1e308, 1e308}, {-2, 0}, {0, 2}} {
			check(fails, singular, args...)
		}
		check(fails, normal, 0, 4)
	}
}
