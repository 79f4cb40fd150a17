package classic

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
)

// Dynamic creation, after Matsumoto and Nishimura, finds a twister of its own
// for each id. The id is the low half of the twist vector, so any two have
// different, irreducible characteristic polynomials.

// smallTwister has the shape and the shifts that the dcmt library uses for a
// period of 2^521 - 1.
func smallTwister(a, b, c uint32) twisterParameters {
	return twisterParameters{n: 17, m: 8, r: 23, a: a, u: 12, b: b, c: c}
}

// hasFullPeriod relies on 2^521 - 1 being prime, which makes every irreducible
// polynomial of degree 521 primitive.
func (p *twisterParameters) hasFullPeriod() bool { return irreducible(p.characteristic()) }

// dcmtWarmUp is the number of draws dropped after seeding by id. Twisters with
// the same seed start from the same words, and need a few rounds to part.
const dcmtWarmUp = 1024

func openDCMT(arguments string, options Options) (engine, error) {
	numbers, err := parseNumbers(arguments)
	if err != nil {
		return nil, err
	}
	wide := func(n *big.Int) bool { return n.BitLen() > 32 }
	word := func(i int) uint32 { return uint32(numbers[i].Uint64()) }
	switch {
	case len(numbers) == 1 && numbers[0].BitLen() <= 16:
		p, err := createTwister(uint16(word(0)))
		if err != nil {
			return nil, err
		}
		t, err := newTwister(p, options)
		if options.State == nil {
			t.advance(big.NewInt(dcmtWarmUp))
		}
		return t, err
	case len(numbers) == 3 && !slices.ContainsFunc(numbers, wide):
		p := smallTwister(word(0), word(1), word(2))
		if !p.hasFullPeriod() {
			return nil, fmt.Errorf("the twist vector %#x does not give a period of 2^521 - 1 with n 17, m 8 and r 23", p.a)
		}
		return newTwister(p, options)
	}
	return nil, errors.New("give an id from 0 to 65535, as in dcmt:7, or a twist vector and two tempering masks of 32 bits each")
}

func createTwister(id uint16) (twisterParameters, error) {
	// The top bit must be set. An odd multiplier takes the other 15 free bits
	// through all their values, in an order that differs from id to id.
	for i := range uint32(1 << 15) {
		free := (i + uint32(id)*1021) * 0x4f1b & (1<<15 - 1)
		if p := smallTwister(1<<31|free<<16|uint32(id), 0, 0); p.hasFullPeriod() {
			return bestTempering(p), nil
		}
	}
	return twisterParameters{}, fmt.Errorf("no twister with id %d has the full period: choose another id", id)
}
