package classic

import (
	"fmt"
	"math/big"
	"math/rand/v2"
)

// An engine is one family of generators, at some point of its sequence.
type engine interface {
	next() uint64
	uniform(output uint64) float64
	word(output uint64) uint32

	advance(draws *big.Int)
	setGap(draws uint64)         // how many draws next is to pass over after each one
	randomize(random *rand.Rand) // go to any point of the cycle, each as likely

	clone() engine
	state() []uint64
	period() *big.Int
	// division returns log2 of the number of streams, which is also that of the
	// substreams in a stream, and the draws in a substream.
	division() (bits int, length *big.Int)
}

// A Sequence deals the numbers of one generator. Get one from [Open]. It must
// not be used by two goroutines at once.
type Sequence struct {
	engine engine
	stride uint64 // the generator's draws for each of ours; above 1 after Leapfrog
}

// Next returns the generator's next output as the original returns it.
func (s *Sequence) Next() uint64 { return s.engine.next() }

// Uniform returns the next draw, strictly between 0 and 1. An output z gives
// (z + 0.5) / 2^32 for a twister. For an LCG it gives z / m, where 0 counts as
// 0.5; visual-c's outputs have 15 bits, so its m is 2^15 here.
func (s *Sequence) Uniform() float64 { return s.engine.uniform(s.engine.next()) }

// Uint32 returns the next draw scaled to 32 bits, for test batteries.
func (s *Sequence) Uint32() uint32 { return s.engine.word(s.engine.next()) }

// Fill sets each element of dst, in order, to the next [Sequence.Uniform].
func (s *Sequence) Fill(dst []float64) {
	for i := range dst {
		dst[i] = s.Uniform()
	}
}

// Advance passes over a number of draws, in a time that grows with its
// logarithm.
func (s *Sequence) Advance(draws *big.Int) error {
	if draws == nil || draws.Sign() < 0 {
		return fmt.Errorf("cannot advance by %v draws: the number must be 0 or more", draws)
	}
	s.engine.advance(new(big.Int).Mul(draws, bigOf(s.stride)))
	return nil
}

// Clone returns an independent copy at the same position.
func (s *Sequence) Clone() *Sequence { return &Sequence{s.engine.clone(), s.stride} }

// State returns the generator's position, for [Options]: an LCG's one word, or
// a twister's last 624 or 17 words before tempering, oldest first. It does not
// record a leapfrog.
func (s *Sequence) State() []uint64 { return s.engine.state() }

// Period returns the length of the generator's cycle. For an LCG it may depend
// on the seed.
func (s *Sequence) Period() *big.Int { return s.engine.period() }

// Unfit reports whether the generator is unfit for simulation, as every LCG
// here is: its period is short, and its points lie on a coarse lattice.
func (s *Sequence) Unfit() bool {
	_, isLCG := s.engine.(*lcg)
	return isLCG
}
