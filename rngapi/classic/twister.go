package classic

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
)

// twisterParameters define a Mersenne Twister on 32-bit words, in the notation
// of Matsumoto and Nishimura. Its period is 2^(32n - r) - 1.
type twisterParameters struct {
	n, m, r int
	a       uint32 // twist vector
	u       int    // first tempering shift
	b, c    uint32 // tempering masks
}

// The other tempering shifts are the same for all twisters here.
const shiftS, shiftT, shiftL = 7, 15, 18

func mt19937() twisterParameters {
	return twisterParameters{n: 624, m: 397, r: 31, a: 0x9908b0df, u: 11, b: 0x9d2c5680, c: 0xefc60000}
}

// twist returns the word x[k+n], given x[k], x[k+1] and x[k+m].
func (p *twisterParameters) twist(first, second, middle uint32) uint32 {
	low := uint32(1)<<p.r - 1
	y := first&^low | second&low
	return middle ^ y>>1 ^ -(y&1)&p.a
}

func (p *twisterParameters) temper(y uint32) uint32 {
	y ^= y >> p.u
	y ^= y << shiftS & p.b
	y ^= y << shiftT & p.c
	return y ^ y>>shiftL
}

func (p *twisterParameters) degree() int { return 32*p.n - p.r }

// characteristic returns the recurrence's characteristic polynomial. It is a
// Horner scheme over the bits of a, lowest first, that multiplies by
// x^(n-1) + x^(m-1) for the first r bits and by x^n + x^m for the rest.
func (p *twisterParameters) characteristic() *big.Int {
	f, term := big.NewInt(1), new(big.Int)
	for i := range 32 {
		n, m := uint(p.n), uint(p.m)
		if i < p.r {
			n, m = n-1, m-1
		}
		term.Lsh(f, n)
		f.Lsh(f, m).Xor(f, term).SetBit(f, 0, uint(p.a>>i&1))
	}
	return f
}

type twister struct {
	twisterParameters
	words  []uint32 // the last n, in a circle
	oldest int
	gap    uint64
}

func newTwister(p twisterParameters, options Options) (*twister, error) {
	t := &twister{twisterParameters: p, words: make([]uint32, p.n)}
	if options.State != nil {
		return t, t.setState(options.State)
	}
	x := uint32(5489)
	if options.Seed != nil {
		x = uint32(*options.Seed)
	}
	for i := range t.words {
		t.words[i] = x
		x = 1812433253*(x^x>>30) + uint32(i+1)
	}
	return t, nil
}

func (t *twister) setState(words []uint64) error {
	if len(words) != t.n {
		return fmt.Errorf("the state must have %d words, not %d", t.n, len(words))
	}
	for i, w := range words {
		if w > math.MaxUint32 {
			return fmt.Errorf("word %d of the state is %d: it must be below 2^32", i+1, w)
		}
		t.words[i] = uint32(w)
	}
	if t.isZero() {
		return errors.New("the state is all 0 in the bits that are used: set a word after the first")
	}
	return nil
}

// at returns the place in the circle of the word i after the oldest, i <= n.
func (t *twister) at(i int) int {
	i += t.oldest
	if i >= t.n {
		return i - t.n
	}
	return i
}

// isZero reports whether all further words will be 0. The recurrence never
// reads the low r bits of the oldest word.
func (t *twister) isZero() bool {
	used := t.words[t.oldest] >> t.r
	for i := 1; i < t.n && used == 0; i++ {
		used = t.words[t.at(i)]
	}
	return used == 0
}

func (t *twister) step() uint32 {
	second := t.at(1)
	x := t.twist(t.words[t.oldest], t.words[second], t.words[t.at(t.m)])
	t.words[t.oldest], t.oldest = x, second
	return x
}

// add adds the state of another twister to t's, which adds their sequences.
func (t *twister) add(other *twister) {
	for i := range t.n {
		t.words[t.at(i)] ^= other.words[other.at(i)]
	}
}

func (t *twister) next() uint64 {
	x := t.step()
	for range t.gap {
		t.step()
	}
	return uint64(t.temper(x))
}

func (t *twister) uniform(output uint64) float64 { return float64((float64(output) + 0.5) * 0x1p-32) }

func (t *twister) word(output uint64) uint32 { return uint32(output) }

// advance uses the polynomial method of Haramoto, Matsumoto, Nishimura,
// Panneton and L'Ecuyer: the state d steps ahead is the sum of the states i
// steps ahead, over the terms x^i of x^d modulo the characteristic polynomial.
func (t *twister) advance(draws *big.Int) {
	if draws.BitLen() <= 16 {
		for range draws.Uint64() {
			t.step()
		}
		return
	}
	// The sum may get the unused bits of the oldest word wrong, so the last step
	// is an ordinary one, which drops that word.
	jump := newRing(t.characteristic()).powerOfX(new(big.Int).Sub(draws, big.NewInt(1)))
	sum := &twister{twisterParameters: t.twisterParameters, words: make([]uint32, t.n), gap: t.gap}
	for i := range jump.BitLen() {
		if jump.Bit(i) == 1 {
			sum.add(t)
		}
		t.step()
	}
	*t = *sum
	t.step()
}

func (t *twister) setGap(draws uint64) { t.gap = draws }

// randomize can pick any state but 0, since all others lie on the one cycle.
func (t *twister) randomize(random *rand.Rand) {
	for i := range t.words {
		t.words[i] = random.Uint32()
	}
	if t.isZero() {
		t.words[t.at(1)] = 1
	}
}

func (t *twister) clone() engine {
	twin := *t
	twin.words = slices.Clone(t.words)
	return &twin
}

func (t *twister) state() []uint64 {
	words := make([]uint64, t.n)
	for i := range words {
		words[i] = uint64(t.words[t.at(i)])
	}
	return words
}

func (t *twister) period() *big.Int {
	p := powerOfTwo(t.degree())
	return p.Sub(p, big.NewInt(1))
}

func (t *twister) division() (int, *big.Int) { return 64, powerOfTwo(64) }
