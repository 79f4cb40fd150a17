package draw_test

import (
	"bytes"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/internal/blockwise"
	"github.com/tirage-sim/tirage/rngapi"
)

func TestBlocksOfQuantilesHaveTheBitsOfSingleOnes(t *testing.T) {
	if !blockwise.Available {
		t.Skip("this processor makes no blocks")
	}
	random := rand.New(rand.NewPCG(1, 2))
	var u, waits, normals blockwise.Block
	for range 10_000 {
		for i := range u {
			u[i] = max(math.Ldexp(random.Float64(), -random.IntN(2)*random.IntN(40)), 0x1p-53)
			if random.IntN(2) == 0 {
				u[i] = 1 - u[i]
			}
		}
		n := 1 + random.IntN(blockwise.Size)
		blockwise.Exponential.Invert(&waits, &u, n)
		blockwise.Normal.Invert(&normals, &u, n)
		for i, u := range u[:n] {
			if want := -distapi.Log1p(-u); waits[i] != want {
				t.Fatalf("the exponential at %v is %v, want %v", u, waits[i], want)
			}
			if want := distapi.StandardNormalQuantile(u); normals[i] != want && !(math.IsNaN(normals[i]) && math.Abs(want) > 3.19) {
				t.Fatalf("the normal at %v is %v, want %v", u, normals[i], want)
			}
		}
	}
}

// Whatever a model does with its stream, it cannot tell that numbers are made ahead.
func TestALookaheadChangesNothing(t *testing.T) {
	type pair struct{ stream, saved *rngapi.Stream }
	common := []func(pair) float64{
		func(p pair) float64 { return draw.Exponential(p.stream, 3) },
		func(p pair) float64 { return draw.Normal(p.stream, 1, 2) },
		func(p pair) float64 { return p.stream.Uniform() },
	}
	rare := []func(pair){
		func(p pair) { *p.saved = *p.stream },
		func(p pair) { *p.stream = *p.saved },
		func(p pair) { *p.stream, *p.saved = *p.saved, *p.stream },
		func(p pair) { draw.Exponential(p.saved, 1) },
		func(p pair) { p.saved.Uint64() },
		func(p pair) { p.stream.Uint32() },
		func(p pair) { p.stream.Fill(make([]float64, 3)) },
		func(p pair) { p.stream.FillInt(make([]int, 3), 0, 9) },
		func(p pair) { p.stream.SetAntithetic(!p.stream.Antithetic()) },
		func(p pair) { p.stream.Advance(big.NewInt(-2)) },
		func(p pair) { p.stream.Rewind() },
		func(p pair) { p.stream.RewindSubstream() },
		func(p pair) { p.stream.NextSubstream() },
	}
	random := rand.New(rand.NewPCG(3, 4))
	for _, g := range rngapi.Generators() {
		var l rngapi.Lookahead
		start := g.DefaultState()
		first, second := start.Stream(), start.Stream()
		ahead, plain := pair{l.Stream(), &first}, pair{new(rngapi.Stream), &second}
		for replication := range 300 {
			l.Restart(&start, replication%3 == 0)
			*plain.stream = start.Stream()
			plain.stream.SetAntithetic(replication%3 == 0)
			for step := range random.IntN(200) {
				if random.IntN(25) == 0 {
					change := rare[random.IntN(len(rare))]
					change(ahead)
					change(plain)
				}
				next := common[random.IntN(len(common))]
				if got, want := next(ahead), next(plain); got != want || ahead.stream.State() != plain.stream.State() {
					t.Fatalf("%v, replication %d, step %d: got %v at %v, want %v at %v", g, replication, step, got, ahead.stream.State(), want, plain.stream.State())
				}
			}
			for _, marshal := range []func(rngapi.Stream) ([]byte, error){rngapi.Stream.MarshalText, rngapi.Stream.MarshalBinary} {
				got, _ := marshal(*ahead.stream)
				if want, _ := marshal(*plain.stream); !bytes.Equal(got, want) {
					t.Fatalf("%v: the stream is saved as %q, want %q", g, got, want)
				}
			}
			start = plain.stream.State()
		}
	}
}

func BenchmarkTwoExponentials(b *testing.B) {
	var l rngapi.Lookahead
	start := rngapi.MRG32k3a.DefaultState()
	l.Restart(&start, false)
	for b.Loop() {
		draw.Exponential(l.Stream(), 1)
		draw.Exponential(l.Stream(), 2)
	}
}
