package rngapi

import (
	"fmt"
	"math/big"
	"math/bits"
)

// This file holds what MRG32k3a and MRG31k3p share: each is two recurrences of
// order 3, which move by 3x3 matrices.

const mrgWords = 6

type mrg [2]recurrence

// mrg returns the recurrences that drive the first six words of g's state, or
// nil if there are none.
func (g Generator) mrg() *mrg {
	switch g {
	case MRG32k3a:
		return &mrg32k3a
	case MRG31k3p, CLFSRMRG:
		return &mrg31k3p
	}
	return nil
}

func (m *mrg) check(words *[maxWords]uint32) error {
	for c := range m {
		triple := [3]uint32(words[3*c:])
		if triple == [3]uint32{} {
			return fmt.Errorf("words %d to %d are all 0: at least one must not be", 3*c+1, 3*c+3)
		}
		for i, w := range triple {
			if uint64(w) >= m[c].modulus {
				return fmt.Errorf("word %d is %d: it must be below %d", 3*c+i+1, w, m[c].modulus)
			}
		}
	}
	return nil
}

func (m *mrg) seed(words *[maxWords]uint32, mixer *splitMix64) {
	for i := range mrgWords {
		words[i] = uint32(1 + mixer.next()%(m[i/3].modulus-1))
	}
}

func (m *mrg) jump(draws *big.Int) [2]matrix {
	return [2]matrix{m[0].power(draws), m[1].power(draws)}
}

func (m *mrg) apply(jump *[2]matrix, words *[maxWords]uint32) {
	for c := range m {
		r, a := &m[c], &jump[c]
		x, y, z := words[3*c], words[3*c+1], words[3*c+2]
		for i := range a {
			words[3*c+i] = r.reduce(r.product(a[i][0], x) + r.product(a[i][1], y) + r.product(a[i][2], z))
		}
	}
}

type matrix [3][3]uint32

// A recurrence moves a triple one draw on by multiplying it by step.
type recurrence struct {
	step       matrix
	modulus    uint64
	wrap       uint64 // 2^32 mod modulus, below 2^16 for all four moduli
	reciprocal uint64 // floor(2^64 / modulus)
}

func newRecurrence(modulus uint64, step matrix) recurrence {
	return recurrence{step, modulus, 1 << 32 % modulus, (1<<64 - 1) / modulus}
}

// product returns a number congruent to a*b that is small enough to be summed.
func (r *recurrence) product(a, b uint32) uint64 {
	p := uint64(a) * uint64(b)
	return p>>32*r.wrap + p&(1<<32-1)
}

// reduce returns x mod r.modulus by Barrett's method, which needs no division.
func (r *recurrence) reduce(x uint64) uint32 {
	quotient, _ := bits.Mul64(x, r.reciprocal)
	x -= quotient * r.modulus
	return uint32(min(x, x-r.modulus))
}

func (r *recurrence) multiply(a, b *matrix) (c matrix) {
	for i := range c {
		for j := range c[i] {
			c[i][j] = r.reduce(r.product(a[i][0], b[0][j]) + r.product(a[i][1], b[1][j]) + r.product(a[i][2], b[2][j]))
		}
	}
	return c
}

// power returns step^n. Taking n modulo the period, modulus^3 - 1, bounds the
// work and turns a move back into a move forward.
func (r *recurrence) power(n *big.Int) matrix {
	period := new(big.Int).SetUint64(r.modulus * r.modulus)
	period.Mul(period, new(big.Int).SetUint64(r.modulus)).Sub(period, big.NewInt(1))
	n = new(big.Int).Mod(n, period)
	p := matrix{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	for i := n.BitLen() - 1; i >= 0; i-- {
		p = r.multiply(&p, &p)
		if n.Bit(i) == 1 {
			p = r.multiply(&p, &r.step)
		}
	}
	return p
}

// combine returns x - y if that is positive, else x - y + modulus.
func combine(x, y uint64, modulus int64) uint32 {
	z := int64(x) - int64(y)
	return uint32(z + (z-1)>>63&modulus)
}
