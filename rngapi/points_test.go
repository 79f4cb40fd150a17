package rngapi_test

import (
	"math/big"
	"slices"
	"testing"

	"github.com/tirage-sim/tirage/rngapi"
	"github.com/tirage-sim/tirage/rngapi/sobol"
)

func TestStreamDealsAPointAndThenItsGenerator(t *testing.T) {
	points, err := sobol.New(6)
	if err != nil {
		t.Fatal(err)
	}
	point := rngapi.Point{Set: points.Scrambled(1, 2), Index: 77, Stride: 2}
	for _, g := range rngapi.Generators() {
		s, plain := g.Seed(3).Stream(), g.Seed(3).Stream()
		s.UsePoint(&point, 1)
		expect := func(when string, want ...float64) {
			t.Helper()
			got := make([]float64, len(want))
			s.Fill(got)
			if !slices.Equal(got, want) {
				t.Errorf("%v %s: %v, want %v", g, when, got, want)
			}
		}
		all := []float64{point.Set.Coordinate(77, 1), point.Set.Coordinate(77, 3), point.Set.Coordinate(77, 5), plain.Uniform(), plain.Uniform()}
		expect("at first", all...)
		s.RewindSubstream()
		expect("rewound", all[:2]...)
		s.Advance(big.NewInt(-1))
		expect("a draw back", all[1:]...)
		s.NextSubstream()
		plain.NextSubstream()
		expect("in the next substream", plain.Uniform())
		s.Rewind()
		s.SetAntithetic(true)
		expect("as a twin", 1-all[0], 1-all[1], 1-all[2], 1-all[3])
	}
}
