package classic

import (
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"
)

func open(t testing.TB, name string, options Options) *Sequence {
	t.Helper()
	s, err := Open(name, options)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func seed(n uint64) Options { return Options{Seed: &n} }

func outputs(s *Sequence, n int) []uint64 {
	z := make([]uint64, n)
	for i := range z {
		z[i] = s.Next()
	}
	return z
}

func advance(t testing.TB, s *Sequence, draws *big.Int) {
	t.Helper()
	if err := s.Advance(draws); err != nil {
		t.Fatal(err)
	}
}

// Outputs 1, 2, 3, 10000 and 10000001, made by stepping. Those of glibc come
// from its random() with an 8-byte state, and the rest from the engines of
// GCC's <random> with the same constants.
func TestKnownAnswers(t *testing.T) {
	for _, c := range []struct {
		name    string
		options Options
		want    []uint64
	}{
		{"mt19937", Options{}, []uint64{3499211612, 581869302, 3890346734, 4123659995, 1812463655}},
		{"MT19937", seed(1<<32 + 42), []uint64{1608637542, 3421126067, 4083286876, 1399405940, 2219009144}},
		{"dcmt:0xed510000,0x2d6eed00,0xdfc28000", Options{}, []uint64{74894200, 2626995085, 813346797, 3911865491, 1520087578}},
		{"dcmt:0", Options{}, []uint64{1825696535, 1665141526, 2401703937, 3789190690, 1506305431}},
		{"minstd", Options{}, []uint64{16807, 282475249, 1622650073, 1043618065, 2140012608}},
		{"lcg:48271,0,2^31-1", seed(1<<31 - 1), []uint64{48271, 182605794, 1291394886, 399268537, 542245013}},
		{"randu", Options{}, []uint64{65539, 393225, 1769499, 1623524161, 1730237955}},
		{"numerical-recipes", seed(0), []uint64{1013904223, 1196435762, 3519870697, 2845218640, 462911967}},
		{"glibc", Options{}, []uint64{1103527590, 377401575, 662824084, 1910041713, 1982477862}},
		{"visual-c", Options{}, []uint64{41, 18467, 6334, 18796, 16175}},
		{"lcg:6364136223846793005,1442695040888963407,2^64", Options{}, []uint64{
			7806831264735756412, 9396908728118811419, 11960119808228829710, 4650432495379556241, 8260730111687248124}},
		{"lcg:13891176665706064842,0,2^64-59", Options{}, []uint64{
			13891176665706064842, 1735893227636088897, 15496482551841746252, 16412532660700332303, 810255768459980497}},
	} {
		s := open(t, c.name, c.options)
		jumped := s.Clone()
		z := outputs(s, 10000)
		advance(t, jumped, big.NewInt(1e7))
		if got := []uint64{z[0], z[1], z[2], z[9999], jumped.Next()}; !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestUniformsAndWords(t *testing.T) {
	for _, c := range []struct {
		name    string
		uniform float64
		word    uint32
	}{
		{"mt19937", 3499211612.5 / (1 << 32), 3499211612},
		{"minstd", 16807.0 / (1<<31 - 1), 2 * 16807},
		{"visual-c", 41.0 / (1 << 15), 41 << 17},
		{"lcg:1,15,16", 0.5 / 16, 0},
		{"lcg:2^64-1,0,2^64", 1 - 0x1p-53, 1<<32 - 1},
	} {
		s := open(t, c.name, Options{})
		var u [1]float64
		s.Clone().Fill(u[:])
		if w := s.Uint32(); u[0] != c.uniform || w != c.word {
			t.Errorf("%s: got %v and %d, want %v and %d", c.name, u[0], w, c.uniform, c.word)
		}
	}
}

func samples() []string { return []string{"mt19937", "dcmt:7", "minstd", "visual-c", "lcg:6,1,1000"} }

func TestAdvanceAndRestoreAgreeWithStepping(t *testing.T) {
	for _, name := range samples() {
		s := open(t, name, seed(3))
		if s.Unfit() == (name == "mt19937" || name == "dcmt:7") {
			t.Errorf("%s: Unfit is %v", name, s.Unfit())
		}
		for _, n := range []int{0, 1, 623, 1<<16 - 1, 1 << 16, 100003} {
			jumped := s.Clone()
			advance(t, jumped, big.NewInt(int64(n)))
			outputs(s, n)
			if !slices.Equal(jumped.State(), s.State()) {
				t.Errorf("%s: a jump of %d is not as many steps", name, n)
			}
		}
		if restored := open(t, name, Options{State: s.State()}); !slices.Equal(outputs(restored, 700), outputs(s, 700)) {
			t.Errorf("%s: the restored sequence differs", name)
		}
		if s.Advance(big.NewInt(-1)) == nil {
			t.Errorf("%s: went backwards", name)
		}
	}
}

func TestBadInput(t *testing.T) {
	for _, c := range []struct {
		name    string
		options Options
		want    string
	}{
		{"mt", Options{}, "mt19937, dcmt:ID"},
		{"dcmt", Options{}, "give an id"},
		{"dcmt:65536", Options{}, "from 0 to 65535"},
		{"dcmt:1,2,2^32", Options{}, "32 bits each"},
		{"dcmt:0xed510001,0,0", Options{}, "does not give a period"},
		{"dcmt:1", Options{State: make([]uint64, 3)}, "17 words, not 3"},
		{"lcg:1,2", Options{}, "give the multiplier"},
		{"lcg:-1,2,7", Options{}, `"-1" is not`},
		{"lcg:5,1,2^999", Options{}, `"2^999" is not`},
		{"lcg:5,1,2^64+1", Options{}, "from 2 to 2^64"},
		{"lcg:0,0,1", Options{}, "from 2 to 2^64"},
		{"lcg:7,1,7", Options{}, "below the modulus"},
		{"lcg:2,0,16", Options{}, "repeating one value"},
		{"minstd", Options{State: []uint64{0}}, "repeating one value"},
		{"minstd", Options{State: []uint64{1<<31 - 1}}, "below the modulus"},
		{"minstd", Options{Seed: new(uint64), State: []uint64{1}}, "choose one"},
		{"randu", Options{Substream: 32}, "from 0 to 31"},
		{"mt19937", Options{State: append([]uint64{1<<31 - 1}, make([]uint64, 623)...)}, "all 0"},
		{"mt19937", Options{State: append([]uint64{1 << 32}, make([]uint64, 623)...)}, "below 2^32"},
	} {
		_, err := Open(c.name, c.options)
		if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, ErrUnknownName) != (c.name == "mt") {
			t.Errorf("%s: got error %v, want one with %q", c.name, err, c.want)
		}
	}
}

func FuzzOpenLCG(f *testing.F) {
	f.Add("0x41a7,0,2^31-1", uint64(1))
	f.Fuzz(func(t *testing.T, constants string, n uint64) {
		if s, err := Open("lcg:"+constants, seed(n)); err == nil {
			if u := s.Uniform(); !(0 < u && u < 1) {
				t.Errorf("drew %v", u)
			}
		}
	})
}

func BenchmarkUniform(b *testing.B) {
	for _, name := range []string{"mt19937", "dcmt:0", "minstd"} {
		b.Run(name, func(b *testing.B) {
			s := open(b, name, Options{})
			for b.Loop() {
				s.Uniform()
			}
		})
	}
}

func BenchmarkOpenStream(b *testing.B) {
	for _, name := range []string{"mt19937", "dcmt:0", "minstd"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				open(b, name, Options{Stream: 1})
			}
		})
	}
}
