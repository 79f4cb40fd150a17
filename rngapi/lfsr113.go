package rngapi

import (
	"fmt"
	"math/big"
	"math/bits"
)

// LFSR113, by Pierre L'Ecuyer, is the exclusive or of four Tausworthe
// components.

const lfsrWords = 4

// A tausworthe is the bit sequence b[n+k] = b[n+q] xor b[n]. Its word is a
// window of 32 bits, oldest on top, that slides s bits at each draw. The top k
// bits fix all that follows.
type tausworthe struct{ k, q, s uint }

var lfsr113 = [lfsrWords]tausworthe{{31, 6, 18}, {29, 2, 2}, {28, 13, 7}, {25, 3, 13}}

// lfsrNext repeats the figures of lfsr113 so that the shifts are constants.
func lfsrNext(w *[lfsrWords]uint32) uint32 {
	a := tauswortheNext(w[0], 31, 6, 18)
	b := tauswortheNext(w[1], 29, 2, 2)
	c := tauswortheNext(w[2], 28, 13, 7)
	d := tauswortheNext(w[3], 25, 3, 13)
	w[0], w[1], w[2], w[3] = a, b, c, d
	return a ^ b ^ c ^ d
}

func tauswortheNext(z uint32, k, q, s uint) uint32 {
	return z&^(1<<(32-k)-1)<<s ^ (z<<q^z)>>(k-s)
}

// lfsrAt returns where LFSR113's words start in g's state, if it has them.
func (g Generator) lfsrAt() (at int, ok bool) {
	if g == CLFSRMRG {
		return mrgWords, true
	}
	return 0, g == LFSR113
}

// least returns the smallest word whose top k bits are not all 0.
func (t tausworthe) least() uint32 { return 1 << (32 - t.k) }

func checkLFSR(words *[maxWords]uint32, at int) error {
	for i, t := range lfsr113 {
		if w := words[at+i]; w < t.least() {
			return fmt.Errorf("word %d is %d: it must be at least %d", at+i+1, w, t.least())
		}
	}
	return nil
}

func seedLFSR(words *[maxWords]uint32, at int, mixer *splitMix64) {
	for i, t := range lfsr113 {
		words[at+i] = t.least() + uint32(mixer.next()%(1<<32-uint64(t.least())))
	}
}

// lfsrJump returns one polynomial for each component, a bit a coefficient.
func lfsrJump(draws *big.Int) (polynomials [lfsrWords]uint32) {
	for i, t := range lfsr113 {
		n := new(big.Int).Mod(draws, big.NewInt(1<<t.k-1))
		polynomials[i] = t.power(n.Uint64() * uint64(t.s))
	}
	return polynomials
}

// power returns x^n modulo the characteristic polynomial, x^k + x^q + 1.
func (t tausworthe) power(n uint64) uint32 {
	p := uint64(1)
	for i := bits.Len64(n) - 1; i >= 0; i-- {
		var square uint64
		for ; p != 0; p &= p - 1 {
			square |= 1 << (2 * bits.TrailingZeros64(p))
		}
		p = square << (n >> i & 1)
		for high := p >> t.k; high != 0; high = p >> t.k {
			p ^= high<<t.k ^ high<<t.q ^ high
		}
	}
	return uint32(p)
}

// apply moves z by a polynomial from power: the window n bits ahead is the sum
// of the windows i bits ahead, over the terms x^i.
func (t tausworthe) apply(polynomial, z uint32) uint32 {
	if polynomial == 1 {
		return z // with its unused low bits as they were
	}
	// Each round makes k-q more bits right; three fill the 64.
	k, q := t.k&63, t.q&63
	top := uint64(z&-t.least()) << 32
	sequence := top
	for range 3 {
		sequence = top | (sequence<<q^sequence)>>k
	}
	var sum uint64
	for ; polynomial != 0; polynomial &= polynomial - 1 {
		sum ^= sequence << (bits.TrailingZeros32(polynomial) & 31)
	}
	return uint32(sum >> 32)
}
