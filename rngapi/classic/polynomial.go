package classic

import (
	"crypto/subtle"
	"math/big"
	"math/bits"
	"slices"
)

// Polynomials over GF(2) are kept in big.Ints: bit i is the coefficient of x^i.

// A ring does arithmetic modulo one polynomial. Its residues are bytes, lowest
// first, so that reducing them can use the vectorised subtle.XORBytes.
type ring struct {
	degree int
	// multiples[t] is the multiple of the modulus whose coefficients from
	// x^degree up are the eight bits of t.
	multiples [256][]byte
	size      int // bytes in a multiple
}

func newRing(polynomial *big.Int) *ring {
	degree := polynomial.BitLen() - 1
	r := &ring{degree: degree, size: degree/8 + 2}
	var shifts [8][]byte
	for i := range shifts {
		shifts[i] = new(big.Int).Lsh(polynomial, uint(i)).FillBytes(make([]byte, r.size))
		slices.Reverse(shifts[i])
	}
	table := make([]byte, 256*r.size)
	previous := table[:r.size]
	r.multiples[0] = previous
	for i := 1; i < 256; i++ { // in Gray-code order, one shift changes at a time
		multiple := table[i*r.size:][:r.size]
		subtle.XORBytes(multiple, previous, shifts[bits.TrailingZeros(uint(i))])
		r.multiples[r.top(multiple)], previous = multiple, multiple
	}
	return r
}

// top returns the eight coefficients of p from x^degree up.
func (r *ring) top(p []byte) byte {
	at := r.degree / 8
	return byte((uint(p[at]) | uint(p[at+1])<<8) >> (r.degree % 8))
}

// one returns the residue 1, with room to be squared.
func (r *ring) one() []byte {
	p := make([]byte, 2*r.size)
	p[0] = 1
	return p
}

// square replaces p by p^2, times x if timesX is 1.
func (r *ring) square(p []byte, timesX uint) {
	for i := r.size - 1; i >= 0; i-- {
		spread := uint(p[i])
		spread = (spread | spread<<4) & 0x0f0f
		spread = (spread | spread<<2) & 0x3333
		spread = (spread | spread<<1) & 0x5555 << timesX
		p[2*i], p[2*i+1] = byte(spread), byte(spread>>8)
	}
	for i := r.size - 1; i >= 0; i-- {
		if t := r.top(p[i:]); t != 0 {
			subtle.XORBytes(p[i:], p[i:], r.multiples[t])
		}
	}
}

func (r *ring) polynomial(p []byte) *big.Int {
	p = slices.Clone(p[:r.size])
	slices.Reverse(p)
	return new(big.Int).SetBytes(p)
}

// powerOfX returns x^n.
func (r *ring) powerOfX(n *big.Int) *big.Int {
	p := r.one()
	for i := n.BitLen() - 1; i >= 0; i-- {
		r.square(p, n.Bit(i))
	}
	return r.polynomial(p)
}

// irreducible reports whether f, of prime degree d above 2, has no factors.
// That is so exactly when x^(2^d) = x modulo f.
func irreducible(f *big.Int) bool {
	r := newRing(f)
	x := big.NewInt(2)
	p := r.one()
	r.square(p, 1)
	for i := 1; i <= r.degree; i++ {
		r.square(p, 0)
		// Most polynomials have a small factor, and those of degree dividing i
		// are shared with x^(2^i) - x. This leaves early for degrees up to 14.
		if 8 <= i && i <= 14 && i < r.degree && !coprime(f, new(big.Int).Xor(r.polynomial(p), x)) {
			return false
		}
	}
	return r.polynomial(p).Cmp(x) == 0
}

func coprime(f, g *big.Int) bool {
	a, b, shifted := new(big.Int).Set(f), new(big.Int).Set(g), new(big.Int)
	for b.Sign() != 0 {
		if excess := a.BitLen() - b.BitLen(); excess >= 0 {
			a.Xor(a, shifted.Lsh(b, uint(excess)))
		} else {
			a, b = b, a
		}
	}
	return a.BitLen() == 1
}
