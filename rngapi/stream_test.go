package rngapi

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMovesWithinAStream(t *testing.T) {
	forEach(t, func(t *testing.T, g Generator, random *rand.Rand) {
		start := drawnState(g, random)
		s := start.Stream()
		expect := func(after string, substream int64) {
			t.Helper()
			fresh := g.Jump(0, substream).Apply(start).Stream()
			if !slices.Equal(uniforms(&s, 5), uniforms(&fresh, 5)) {
				t.Errorf("after %s: not at the start of substream %d", after, substream)
			}
		}
		expect("creation", 0)
		s.NextSubstream()
		expect("NextSubstream", 1)
		s.Advance(Distance(100, 0))
		s.RewindSubstream()
		expect("RewindSubstream", 1)

		before := s
		list := slices.Collect(s.Substreams(3))
		if s != before || len(list) != 3 {
			t.Fatalf("Substreams moved the stream or gave %d", len(list))
		}
		for i := range list {
			s = list[i]
			expect("Substreams", int64(1+i))
		}
		s.Rewind()
		expect("Rewind", 0)
		s.NextSubstream()
		expect("Rewind and NextSubstream", 1)
	})
}

func TestAntitheticAndIntegers(t *testing.T) {
	forEach(t, func(t *testing.T, g Generator, random *rand.Rand) {
		plain := drawnState(g, random).Stream()
		mirror := plain
		mirror.SetAntithetic(true)
		plain.NextSubstream()
		mirror.NextSubstream()
		integers := mirror
		got := make([]int, 1000)
		integers.FillInt(got, -3, 7)
		for _, k := range got {
			u := 1 - plain.Uniform()
			if v := mirror.Uniform(); v != u || k != -3+int(math.Floor(11*u)) {
				t.Fatalf("got %v and %d for %v", v, k, u)
			}
		}
	})
}

func TestIntAtTheEdges(t *testing.T) {
	s := MRG32k3a.DefaultState().Stream()
	for _, r := range [][2]int{{5, 5}, {9, 2}, {math.MinInt, math.MaxInt}, {-2, math.MaxInt}, {math.MaxInt - 1, math.MaxInt}} {
		low, high := min(r[0], r[1]), max(r[0], r[1])
		upper := 0
		for range 1000 {
			k := s.Int(r[0], r[1])
			if k < low || k > high {
				t.Fatalf("Int(%d, %d) = %d", r[0], r[1], k)
			}
			if uint(k-low) > uint(high-k) {
				upper++
			}
		}
		if low < high && (upper < 430 || upper > 570) {
			t.Errorf("Int(%d, %d): %d of 1000 in the upper half", r[0], r[1], upper)
		}
	}
}

// before returns a stream whose next draw lands on the given state.
func before(s State) Stream {
	stream := s.Stream()
	stream.Advance(big.NewInt(-1))
	return stream
}

// lfsrBefore returns LFSR113 words whose next output is z, by trying states
// until the last component can make up the difference.
func lfsrBefore(z uint32) []uint32 {
	for seed := uint64(0); ; seed++ {
		s := LFSR113.Seed(seed).Stream()
		s.Uint32()
		target := s.State()
		w := &target.words
		w[3] = w[0] ^ w[1] ^ w[2] ^ z
		s = before(target)
		if words := s.State().Words(); s.Uint32() == z {
			return words
		}
	}
}

func TestUniformAtTheExtremes(t *testing.T) {
	equal31 := before(mustState(t, MRG31k3p, 7, 1, 1, 7, 1, 1))
	for name, c := range map[string]struct {
		s    Stream
		want float64
	}{
		"mrg32k3a x = y":   {before(mustState(t, MRG32k3a, 1, 1, 7, 1, 1, 7)), 0.99999999976716947},
		"mrg32k3a x = y+1": {before(mustState(t, MRG32k3a, 1, 1, 8, 1, 1, 7)), 2.328306549295727688e-10},
		"mrg31k3p x = y":   {equal31, 1 - 0x1p-31},
		"lfsr113 z = 0":    {mustState(t, LFSR113, lfsrBefore(0)...).Stream(), 0x1p32 / (0x1p32 + 1)},
		// Here a product with the reciprocal would round the other way.
		"lfsr113 tie":    {mustState(t, LFSR113, lfsrBefore(0xc0000c00)...).Stream(), 0xc0000c00 / (0x1p32 + 1)},
		"clfsrmrg z = 0": {mustState(t, CLFSRMRG, append(equal31.State().Words(), lfsrBefore(2*mrg31M1)...)...).Stream(), 0x1p-33},
	} {
		if got := c.s.Uniform(); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestRawWords(t *testing.T) {
	forEach(t, func(t *testing.T, g Generator, random *rand.Rand) {
		s := drawnState(g, random).Stream()
		twin := s
		for range 1000 {
			if z, u := s.Uint32(), twin.Uniform(); math.Abs(float64(z)-u*0x1p32) > 209 {
				t.Fatalf("word %d is not the draw %v", z, u)
			}
		}
		const n = 20000
		var ones [64]float64
		for range n {
			x := s.Uint64()
			for bit := range ones {
				ones[bit] += float64(x >> bit & 1)
			}
		}
		for bit, count := range ones {
			if math.Abs(count-n/2) > 4.5*math.Sqrt(n/4) {
				t.Errorf("bit %d of Uint64 is set %v times in %d", bit, count, n)
			}
		}
	})
}

// Uint64 is defined by the draws, which the known answers fix.
func TestUint64IsFrozen(t *testing.T) {
	forEach(t, func(t *testing.T, g Generator, _ *rand.Rand) {
		s := g.DefaultState().Stream()
		twin := s
		a, b, c := uint64(twin.Uint32()), uint64(twin.Uint32()), uint64(twin.Uint32())
		want := a<<32 | b
		switch g {
		case MRG32k3a:
			want = (a*4294967087+b)*4294967087 + c
		case MRG31k3p:
			want = (a/2*2147483647+b/2)*2147483647 + c/2
		}
		if got := s.Uint64(); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	})
}

func TestDrawsAndMovesAllocateNothing(t *testing.T) {
	forEach(t, func(t *testing.T, g Generator, _ *rand.Rand) {
		state, jump := g.DefaultState(), g.Jump(3, 5)
		if n := testing.AllocsPerRun(100, func() {
			s := jump.Apply(state).Stream()
			var u [8]float64
			s.Fill(u[:])
			s.Int(0, 9)
			s.Uint64()
			s.NextSubstream()
			s.Rewind()
		}); n != 0 {
			t.Errorf("%v allocations", n)
		}
	})
}

func TestFillsMatchSingleDraws(t *testing.T) {
	forEach(t, func(t *testing.T, g Generator, random *rand.Rand) {
		bulk := drawnState(g, random).Stream()
		single := bulk
		for _, n := range []int{0, 1, 2, 65, 20_000} {
			uniforms, integers := make([]float64, n), make([]int, n)
			bulk.Fill(uniforms)
			bulk.FillInt(integers, 7, -3)
			for i, u := range uniforms {
				if want := single.Uniform(); u != want {
					t.Fatalf("uniform %d of %d is %v, want %v", i, n, u, want)
				}
			}
			for i, k := range integers {
				if want := single.Int(-3, 7); k != want {
					t.Fatalf("integer %d of %d is %v, want %v", i, n, k, want)
				}
			}
		}
		if bulk.State() != single.State() {
			t.Error("the streams end apart")
		}
	})
}

func TestFillGivesTheSingleDraws(t *testing.T) {
	for _, g := range Generators() {
		blocks, single := g.DefaultState().Stream(), g.DefaultState().Stream()
		for length := range 700 {
			u := make([]float64, length)
			blocks.Fill(u)
			for i := range u {
				if want := single.Uniform(); u[i] != want {
					t.Fatalf("%v: draw %d of %d is %v, want %v", g, i, length, u[i], want)
				}
			}
		}
		if blocks.State() != single.State() {
			t.Errorf("%v: the states differ", g)
		}
	}
}
