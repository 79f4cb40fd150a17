package classic

import (
	"math/big"
	"slices"
	"testing"
)

// NumPy's MT19937.jumped moves the same words by 2^128 steps.
func TestMT19937StreamAgreesWithNumPy(t *testing.T) {
	got := open(t, "mt19937", Options{Stream: 1}).State()[1:5]
	if want := []uint64{2426837322, 66949029, 2275343367, 570259750}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCreatedTwisters(t *testing.T) {
	for id, want := range map[uint16]twisterParameters{
		1:     smallTwister(0xff120001, 0x79b2b580, 0x76da0000),
		9:     smallTwister(0xdeaf0009, 0xcb6a5b00, 0x7fd38000),
		65535: smallTwister(0x9cbeffff, 0xb4b25b80, 0x7fe90000),
	} {
		p, err := createTwister(id)
		if err != nil || p != want {
			t.Fatalf("id %d: got %x, %v, want the frozen %x", id, p, err, want)
		}
		// The period divides 2^521 - 1, a prime, and is not 1.
		s, _ := newTwister(p, Options{})
		s.step()
		start := s.state()
		s.advance(s.period())
		if !s.period().ProbablyPrime(1) || !slices.Equal(s.state(), start) {
			t.Errorf("id %d does not come back after its period", id)
		}
		for v := 1; v <= 32; v++ {
			if k := p.equidistribution(v); k < 521/v-12 || v <= 4 && k != 521/v {
				t.Errorf("id %d: %d bits are equidistributed in only %d dimensions", id, v, k)
			}
		}
	}
}

// There are (2^p - 2) / p irreducible polynomials of prime degree p.
func TestIrreducibleCounts(t *testing.T) {
	for _, degree := range []int{3, 7, 11} {
		count := 0
		for f := 1 << degree; f < 2<<degree; f++ {
			if irreducible(big.NewInt(int64(f))) {
				count++
			}
		}
		if want := (1<<degree - 2) / degree; count != want {
			t.Errorf("degree %d: found %d, want %d", degree, count, want)
		}
	}
}

// rankDimension finds the equidistribution by elimination: it counts outputs
// until their top v bits, as linear forms in the state, become dependent.
func rankDimension(p twisterParameters, v int) int {
	var units []twister
	for bit := p.r; bit < 32*p.n; bit++ {
		unit := twister{twisterParameters: p, words: make([]uint32, p.n)}
		unit.words[bit/32] = 1 << (bit % 32)
		units = append(units, unit)
	}
	pivots := map[int]*big.Int{}
	for k := 0; ; k++ {
		forms := make([]big.Int, v)
		for i := range units {
			z := units[i].next()
			for bit := range forms {
				forms[bit].SetBit(&forms[bit], i, uint(z>>(31-bit)&1))
			}
		}
		for bit := range forms {
			form := &forms[bit]
			for pivots[form.BitLen()] != nil {
				form.Xor(form, pivots[form.BitLen()])
			}
			if form.Sign() == 0 {
				return k
			}
			pivots[form.BitLen()] = form
		}
	}
}

func TestEquidistributionAgreesWithElimination(t *testing.T) {
	for _, p := range []twisterParameters{smallTwister(0xdeaf0009, 0, 0), smallTwister(0xdeaf0009, 0xcb6a5b00, 0x7fd38000)} {
		for v := 1; v <= 32; v++ {
			if got, want := p.equidistribution(v), rankDimension(p, v); got != want {
				t.Errorf("%x, %d bits: got %d dimensions, want %d", p, v, got, want)
			}
		}
	}
}
