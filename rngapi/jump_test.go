package rngapi

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// drawnState returns a state from within a sequence: LFSR113's unused bits are
// settled, and Philox4x32 may be part of the way through a block.
func drawnState(g Generator, random *rand.Rand) State {
	s := g.Seed(random.Uint64()).Stream()
	uniforms(&s, 1+random.IntN(8))
	return s.State()
}

func TestAdvanceAgreesWithStepping(t *testing.T) {
	forEach(t, func(t *testing.T, g Generator, random *rand.Rand) {
		for range 200 {
			start, n := drawnState(g, random), random.IntN(1<<random.IntN(14))
			stepped, jumped := start.Stream(), start.Stream()
			uniforms(&stepped, n)
			jumped.Advance(big.NewInt(int64(n)))
			if jumped.State() != stepped.State() || jumped.Uniform() != stepped.Uniform() {
				t.Fatalf("%d draws from %v: the jump and the steps disagree", n, start)
			}
			stepped.Advance(big.NewInt(int64(-n - 1)))
			if fresh := start.Stream(); stepped.State() != start || stepped.Uniform() != fresh.Uniform() {
				t.Fatalf("%d draws from %v and back: not at the start", n, start)
			}
		}
	})
}

// Steps reduce by shifts and jumps by matrices, so each checks the other where
// a reduction is most likely to slip.
func TestMRGStepsAtTheEdges(t *testing.T) {
	for _, g := range []Generator{MRG32k3a, MRG31k3p} {
		m, one := g.mrg(), g.jumpDraws(big.NewInt(1))
		for pattern := range 4 * 4 * 4 {
			var words [mrgWords]uint32
			for i := range words {
				top := uint32(m[i/3].modulus - 1)
				words[i] = []uint32{top, top - 1, 1, 0}[pattern>>(2*(i%3))&3]
			}
			if words == [mrgWords]uint32{} {
				continue
			}
			state := mustState(t, g, words[:]...)
			s := state.Stream()
			if u := s.Uniform(); u <= 0 || u >= 1 || s.State() != one.Apply(state) {
				t.Errorf("%v from %v: drew %v, reached %v, want %v", g, state, u, s.State(), one.Apply(state))
			}
		}
	}
}

func TestJumpsAddUp(t *testing.T) {
	forEach(t, func(t *testing.T, g Generator, random *rand.Rand) {
		signed := func() int64 { return random.Int64() - 1<<62 }
		for range 50 {
			s, a, b, c, d := drawnState(g, random), signed(), signed(), signed(), signed()
			if g.Jump(a, b).Apply(g.Jump(c, d).Apply(s)) != g.Jump(a+c, b+d).Apply(s) {
				t.Fatalf("(%d, %d) and (%d, %d) do not add up from %v", a, b, c, d, s)
			}
		}
		s := drawnState(g, random)
		if g.Jump(math.MinInt64, 0).Apply(g.Jump(math.MaxInt64, 0).Apply(s)) != g.Jump(-1, 0).Apply(s) {
			t.Error("the extreme jumps do not add up")
		}
		if g.Jump(0, 0).Apply(g.DefaultState()) != g.DefaultState() {
			t.Error("the empty jump moves")
		}
	})
}

func TestCapacityDescribesTheSpacings(t *testing.T) {
	forEach(t, func(t *testing.T, g Generator, random *rand.Rand) {
		if g == CLFSRMRG {
			return // its parts have different spacings
		}
		streamBits, substreamBits, lengthBits := g.Capacity()
		start := drawnState(g, random)
		s := start.Stream()
		s.Advance(Distance(int16(lengthBits), 0))
		if s.State() != g.Jump(0, 1).Apply(start) {
			t.Error("a substream does not have the stated length")
		}
		if g.Jump(0, int64(g.Substreams())).Apply(start) != g.Jump(1, 0).Apply(start) {
			t.Error("a stream does not have the stated substreams")
		}

		period := shifted(big.NewInt(1), 130)
		if m := g.mrg(); m != nil {
			period.SetInt64(1)
			for _, r := range m {
				cube := new(big.Int).Exp(new(big.Int).SetUint64(r.modulus), big.NewInt(3), nil)
				period.Mul(period, cube.Sub(cube, big.NewInt(1)))
			}
			period.Rsh(period, 1)
		} else if g == LFSR113 {
			period.SetInt64((1<<31-1)*(1<<29-1)).Mul(period, big.NewInt((1<<28-1)*(1<<25-1)))
		}
		used := shifted(new(big.Int).SetUint64(g.Streams()), substreamBits+lengthBits)
		if used.Cmp(period) > 0 || g.Streams() < 1<<streamBits-1 {
			t.Errorf("%d streams take %v draws of a period of %v", g.Streams(), used, period)
		}
	})
}

// applyWords follows the description of Jump.Words.
func applyWords(g Generator, coefficients, words []uint32) []uint32 {
	var moved []uint32
	if g == Philox4x32 {
		var sum uint64
		for i, c := range coefficients {
			sum = sum>>32 + uint64(c) + uint64(words[i])
			moved = append(moved, uint32(sum))
		}
		return append(moved, words[4:]...)
	}
	if m := g.mrg(); m != nil {
		for row := range 6 {
			var sum uint64
			for i := range 3 {
				sum += uint64(coefficients[3*row+i]) * uint64(words[row/3*3+i]) % m[row/3].modulus
			}
			moved = append(moved, uint32(sum%m[row/3].modulus))
		}
		coefficients, words = coefficients[18:], words[6:]
	}
	for c, w := range words {
		var sum uint32
		for bit := range 32 {
			sum ^= w >> bit & 1 * coefficients[32*c+bit]
		}
		moved = append(moved, sum)
	}
	return moved
}

func TestJumpWordsMakeTheSameMove(t *testing.T) {
	forEach(t, func(t *testing.T, g Generator, random *rand.Rand) {
		for range 20 {
			s, j := drawnState(g, random), g.Jump(random.Int64(), -random.Int64())
			if got, want := applyWords(g, j.Words(), s.Words()), j.Apply(s).Words(); !slices.Equal(got, want) {
				t.Fatalf("from %v: got %v, want %v", s, got, want)
			}
		}
	})
}

func TestPhiloxCounterCarriesAndWraps(t *testing.T) {
	const top = math.MaxUint32
	s := mustState(t, Philox4x32, top, top, top, top, top, top).Stream()
	// Random123's known answer for a counter and key of all ones, last word first.
	for _, want := range []uint32{0x6d5451fd, 0xa20bc7c6, 0x41c83b0e, 0x408f276d} {
		if got := s.Uint32(); got != want {
			t.Errorf("got %#x, want %#x", got, want)
		}
	}
	if s.State() != mustState(t, Philox4x32, 0, 0, 0, 0, top, top) {
		t.Errorf("wrapped to %v", s.State())
	}
}

func TestDistance(t *testing.T) {
	for _, c := range []struct {
		e       int16
		c, want int64
	}{{0, -5, -5}, {10, 3, 1027}, {-10, 3, -1021}} {
		if got := Distance(c.e, c.c); got.Cmp(big.NewInt(c.want)) != 0 {
			t.Errorf("Distance(%d, %d) = %v, want %d", c.e, c.c, got, c.want)
		}
	}
}
