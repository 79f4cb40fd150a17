package classic

import (
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"math/rand/v2"
)

// An affine is the map from x to a x + c.
type affine struct{ a, c uint64 }

type lcgConstants struct {
	step   affine
	m      modulus
	hidden int // low bits of x left out of the output
}

var lcgPresets = [...]struct {
	name      string
	constants lcgConstants
}{
	{"minstd", lcgConstants{affine{16807, 0}, 1<<31 - 1, 0}},
	{"randu", lcgConstants{affine{65539, 0}, 1 << 31, 0}},
	{"numerical-recipes", lcgConstants{affine{1664525, 1013904223}, 1 << 32, 0}},
	{"glibc", lcgConstants{affine{1103515245, 12345}, 1 << 31, 0}},
	{"visual-c", lcgConstants{affine{214013, 2531011}, 1 << 31, 16}},
}

// An lcg is a linear congruential generator. It steps before each output.
type lcg struct {
	lcgConstants
	x     uint64
	gap   affine
	cycle *big.Int // never written
}

func openLCG(arguments string, options Options) (engine, error) {
	numbers, err := parseNumbers(arguments)
	if err != nil {
		return nil, err
	}
	if len(numbers) != 3 {
		return nil, errors.New("give the multiplier, the increment and the modulus, as in lcg:16807,0,2^31-1")
	}
	a, c, m := numbers[0], numbers[1], numbers[2]
	if m.BitLen() < 2 || m.Cmp(powerOfTwo(64)) > 0 {
		return nil, fmt.Errorf("the modulus is %v: it must be from 2 to 2^64", m)
	}
	if a.Cmp(m) >= 0 || c.Cmp(m) >= 0 {
		return nil, fmt.Errorf("the multiplier and the increment must be below the modulus, %v", m)
	}
	constants := lcgConstants{step: affine{a.Uint64(), c.Uint64()}}
	if m.IsUint64() {
		constants.m = modulus(m.Uint64())
	}
	return newLCG(constants, options)
}

func newLCG(constants lcgConstants, options Options) (engine, error) {
	g := &lcg{lcgConstants: constants, x: 1, gap: affine{1, 0}}
	switch {
	case options.State != nil:
		if len(options.State) != 1 || options.State[0] > uint64(g.m)-1 {
			return nil, fmt.Errorf("the state must be one word below the modulus, %v", g.m.big())
		}
		g.x = options.State[0]
	case options.Seed != nil:
		g.x = g.m.mulAdd(1, *options.Seed, 0)
		if g.x == 0 && g.step.c == 0 {
			g.x = 1
		}
	}
	g.cycle = g.findPeriod()
	if g.cycle.BitLen() == 1 {
		return nil, fmt.Errorf("from %d it ends up repeating one value for ever: choose another start or other constants", g.x)
	}
	return g, nil
}

func (g *lcg) apply(f affine, x uint64) uint64 { return g.m.mulAdd(f.a, x, f.c) }

// power returns the map of n steps, by repeated squaring.
func (g *lcg) power(n *big.Int) affine {
	compose := func(f, h affine) affine { return affine{g.m.mulAdd(f.a, h.a, 0), g.apply(f, h.c)} }
	p := affine{1, 0}
	for i := n.BitLen() - 1; i >= 0; i-- {
		p = compose(p, p)
		if n.Bit(i) == 1 {
			p = compose(p, g.step)
		}
	}
	return p
}

// onCycle returns a point of the cycle that x leads to. If a and m share a
// factor, up to 64 values come before it.
func (g *lcg) onCycle() uint64 { return g.apply(g.power(big.NewInt(64)), g.x) }

// findPeriod starts from a multiple of the period, m times p - 1 for each prime
// p of m, and divides out every prime that it can.
func (g *lcg) findPeriod() *big.Int {
	primes := g.m.factors()
	for _, p := range g.m.factors() {
		primes = append(primes, modulus(p-1).factors()...)
	}
	period := big.NewInt(1)
	for _, p := range primes {
		period.Mul(period, bigOf(p))
	}
	x := g.onCycle()
	for _, p := range primes {
		if shorter := new(big.Int).Div(period, bigOf(p)); g.apply(g.power(shorter), x) == x {
			period = shorter
		}
	}
	return period
}

func (g *lcg) next() uint64 {
	g.x = g.apply(g.step, g.x)
	output := g.x >> g.hidden
	if g.gap != (affine{1, 0}) {
		g.x = g.apply(g.gap, g.x)
	}
	return output
}

func (g *lcg) uniform(output uint64) float64 {
	m := float64(g.m >> g.hidden)
	if m == 0 {
		m = 0x1p64
	}
	return min(max(float64(output), 0.5)/m, 1-0x1p-53) // above 2^53, z/m can round to 1
}

func (g *lcg) word(output uint64) uint32 {
	if g.m == 0 {
		return uint32(output >> 32)
	}
	scaled, _ := bits.Div64(output>>32, output<<32, uint64(g.m>>g.hidden))
	return uint32(scaled)
}

func (g *lcg) advance(draws *big.Int) { g.x = g.apply(g.power(draws), g.x) }

func (g *lcg) setGap(draws uint64) { g.gap = g.power(bigOf(draws)) }

func (g *lcg) randomize(random *rand.Rand) {
	g.x = g.onCycle()
	if g.cycle.IsUint64() {
		g.advance(bigOf(random.Uint64N(g.cycle.Uint64())))
	} else {
		g.advance(bigOf(random.Uint64()))
	}
}

func (g *lcg) clone() engine {
	twin := *g
	return &twin
}

func (g *lcg) state() []uint64 { return []uint64{g.x} }

func (g *lcg) period() *big.Int { return new(big.Int).Set(g.cycle) }

// division spends a sixth of the period's bits on streams and a sixth on
// substreams. The length is odd because, when m is a power of two, values a
// large power of two apart share their low bits.
func (g *lcg) division() (int, *big.Int) {
	bits := g.cycle.BitLen() / 6
	length := new(big.Int).Rsh(g.cycle, uint(2*bits))
	if length.Bit(0) == 0 {
		length.Sub(length, big.NewInt(1))
	}
	return bits, length
}
