package classic

import (
	"math/big"
	"math/bits"
	"slices"
)

// A modulus is a number from 1 to 2^64, which is written as 0.
type modulus uint64

func (m modulus) big() *big.Int {
	if m == 0 {
		return powerOfTwo(64)
	}
	return bigOf(uint64(m))
}

// mulAdd returns a x + c mod m.
func (m modulus) mulAdd(a, x, c uint64) uint64 {
	if m&(m-1) == 0 {
		return (a*x + c) & uint64(m-1)
	}
	high, low := bits.Mul64(a, x)
	low, carry := bits.Add64(low, c, 0)
	return bits.Rem64(high+carry, low, uint64(m))
}

// factors returns the primes whose product is m.
func (m modulus) factors() []uint64 {
	switch {
	case m == 0:
		return slices.Repeat([]uint64{2}, 64)
	case m == 1:
		return nil
	case m.big().ProbablyPrime(0): // never wrong below 2^64
		return []uint64{uint64(m)}
	}
	d := m.divisor()
	return append(d.factors(), (m / d).factors()...)
}

// divisor returns a proper divisor of a composite m, by Pollard's rho method.
func (m modulus) divisor() modulus {
	if m%2 == 0 {
		return 2
	}
	for c := uint64(1); ; c++ {
		slow, fast, d := c, c, uint64(1)
		for d == 1 {
			slow = m.mulAdd(slow, slow, c)
			fast = m.mulAdd(fast, fast, c)
			fast = m.mulAdd(fast, fast, c)
			d = gcd(max(slow, fast)-min(slow, fast), uint64(m))
		}
		if d != uint64(m) {
			return modulus(d)
		}
	}
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
