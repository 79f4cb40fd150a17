package rngapi

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"
)

// forEach runs a property on every generator, with a fixed source of cases.
func forEach(t *testing.T, property func(t *testing.T, g Generator, random *rand.Rand)) {
	for _, g := range Generators() {
		t.Run(g.String(), func(t *testing.T) { property(t, g, rand.New(rand.NewPCG(1, uint64(g)))) })
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got error %v, want one with %q", err, part)
	}
}

func TestNames(t *testing.T) {
	for _, g := range Generators() {
		text, err := g.MarshalText()
		var back Generator
		if err != nil || back.UnmarshalText([]byte(strings.ToUpper(string(text)))) != nil || back != g {
			t.Errorf("%v came back as %v, %v", g, back, err)
		}
	}
	_, err := ParseGenerator("mrg")
	wantError(t, err, "mrg32k3a, mrg31k3p, lfsr113, philox4x32, clfsrmrg")
	_, err = Generator(5).MarshalText()
	wantError(t, err, "no generator number 5")
}

func TestInvalidStates(t *testing.T) {
	for _, c := range []struct {
		g           Generator
		words, want string
	}{
		{MRG32k3a, "1,2,3", "6 words, not 3"},
		{MRG32k3a, "0,0,0,1,1,1", "words 1 to 3 are all 0"},
		{MRG32k3a, "4294967087,1,1,1,1,1", "word 1 is 4294967087"},
		{MRG32k3a, "1,1,1,1,1,4294944443", "below 4294944443"},
		{MRG31k3p, "1,1,1,0,0,0", "words 4 to 6 are all 0"},
		{MRG31k3p, "1,2147483647,1,1,1,1", "below 2147483647"},
		{LFSR113, "1,8,16,128", "at least 2"},
		{LFSR113, "2,8,16,127", "at least 128"},
		{LFSR113, "2,8,16,4294967296", "word 4"},
		{LFSR113, "2,-8,16,128", "word 2"},
		{LFSR113, "", "word 1"},
		{Philox4x32, "1,2,3,4,5", "not 5"},
		{Philox4x32, "1,2,3,4,5,6,4", "from 0 to 3"},
		{CLFSRMRG, "1,1,1,1,1,1,2,7,16,128", "word 8 is 7"},
		{CLFSRMRG, "0,0,0,1,1,1,2,8,16,128", "all 0"},
		{CLFSRMRG, "1,1,1,1,1,1,2,8,16,128,1", "10 words, not 11"},
		{Generator(9), "1", "no generator"},
	} {
		_, err := c.g.ParseState(c.words)
		wantError(t, err, c.want)
	}
}

// These were computed apart from this package, from contributing/methods.md.
func TestSeedIsFrozen(t *testing.T) {
	for _, c := range []struct {
		g    Generator
		seed uint64
		want string
	}{
		{MRG32k3a, 0, "4192756788,1084990351,220047340,434978859,3346614284,849877705"},
		{MRG32k3a, math.MaxUint64, "3586447653,2167465160,3385611774,40789039,2315914353,3379124828"},
		{MRG31k3p, 0, "60845732,1536941989,454736306,1350582775,1342290462,421321715"},
		{MRG31k3p, math.MaxUint64, "785052171,41313400,322069280,2110894651,1634974787,619035054"},
		{LFSR113, 0, "1063198247,360601964,3964606175,3089699948"},
		{LFSR113, math.MaxUint64, "3843559186,687228489,896665337,1518556370"},
		{Philox4x32, 0, "1,0,0,0,2065550767,3793791033"},
		{Philox4x32, math.MaxUint64, "1,0,0,0,459615264,3839455607"},
		{CLFSRMRG, 0, "60845732,1536941989,454736306,1350582775,1342290462,421321715,2018142303,4114040132,807474195,313603110"},
		{CLFSRMRG, math.MaxUint64, "785052171,41313400,322069280,2110894651,1634974787,619035054,3836123545,2794168892,1700298196,182840988"},
	} {
		if got := c.g.Seed(c.seed).String(); got != c.want {
			t.Errorf("%v.Seed(%d) = %s, want %s", c.g, c.seed, got, c.want)
		}
	}
}

func TestNeighbouringSeedsAreValidAndUnrelated(t *testing.T) {
	forEach(t, func(t *testing.T, g Generator, _ *rand.Rand) {
		const n = 4096
		differing, previous := 0, uint64(0)
		for seed := range uint64(n) {
			state := g.Seed(seed)
			if mustState(t, g, state.Words()...) != state {
				t.Fatalf("seed %d does not survive Words", seed)
			}
			s := state.Stream()
			first := s.Uint64()
			differing += bits.OnesCount64(first ^ previous)
			previous = first
		}
		if z := float64(differing-32*n) / math.Sqrt(16*n); math.Abs(z) > 4 {
			t.Errorf("first draws differ in %d bits, %.1f standard deviations from half", differing, z)
		}
	})
}
