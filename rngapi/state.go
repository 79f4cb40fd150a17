package rngapi

import (
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/internal/splitmix"
)

const maxWords = mrgWords + lfsrWords

// A State is a point in one generator's sequence. States are immutable and can
// be compared with ==. The zero State is not valid: get one from a [Generator].
//
// LFSR113 never reads the lowest 1, 3, 4 and 7 bits of its four words. A state
// keeps them as given, so it may differ there from the same point reached by
// moving away and back.
type State struct {
	words     [maxWords]uint32
	generator Generator
	_         uint32 // at 48 bytes copies need no overlapping moves, which stall the next read
}

// DefaultState returns the state that is used when no seed is given.
func (g Generator) DefaultState() State { return State{words: specs[g].defaultState, generator: g} }

// NewState returns the state made of these words, or says why there is none.
//
//   - MRG32k3a takes two triples, each oldest first, and MRG31k3p two triples,
//     each newest first. A triple's words are below its modulus and not all 0.
//   - LFSR113 takes four words, at least 2, 8, 16 and 128.
//   - Philox4x32 takes four counter words, lowest first, and two key words. An
//     optional seventh, from 0 to 3, counts the words of that counter's block
//     that are already dealt.
//   - CLFSRMRG takes the six words of MRG31k3p, then the four of LFSR113.
func (g Generator) NewState(words ...uint32) (State, error) {
	if err := g.check(); err != nil {
		return State{}, err
	}
	switch want, got := specs[g].words, len(words); {
	case g == Philox4x32 && got != want && got != want+1:
		return State{}, fmt.Errorf("a state of %v has 6 words (4 of counter, 2 of key) or 7 (with the place in the block), not %d", g, got)
	case g != Philox4x32 && got != want:
		return State{}, fmt.Errorf("a state of %v has %d words, not %d", g, want, got)
	}
	s := State{generator: g}
	copy(s.words[:], words)
	if err := s.check(); err != nil {
		return State{}, err
	}
	return s, nil
}

func (s State) check() error {
	var err error
	if m := s.generator.mrg(); m != nil {
		err = m.check(&s.words)
	}
	if at, ok := s.generator.lfsrAt(); ok && err == nil {
		err = checkLFSR(&s.words, at)
	}
	if s.generator == Philox4x32 {
		err = checkPhilox(&s.words)
	}
	if err != nil {
		return fmt.Errorf("invalid state of %v: %w", s.generator, err)
	}
	return nil
}

// Seed turns any integer into a valid, well-mixed state, so that seeds 1, 2
// and 3 are as unrelated as any others. The words come from SplitMix64 started
// at the seed. For Philox4x32 they make the key, and no two seeds share one.
func (g Generator) Seed(seed uint64) State {
	s := g.DefaultState()
	mixer := splitMix64(seed)
	if m := g.mrg(); m != nil {
		m.seed(&s.words, &mixer)
	}
	if at, ok := g.lfsrAt(); ok {
		seedLFSR(&s.words, at, &mixer)
	}
	if g == Philox4x32 {
		key := mixer.next()
		s.words[philoxKey], s.words[philoxKey+1] = uint32(key), uint32(key>>32)
	}
	return s
}

// splitMix64 is a state of that generator. Its first output is a bijection of its state.
type splitMix64 uint64

func (s *splitMix64) next() uint64 {
	*s += splitmix.Golden
	return splitmix.Mix(uint64(*s))
}

// Generator returns the generator that the state belongs to.
func (s State) Generator() Generator { return s.generator }

// Words returns the words that [Generator.NewState] turns back into s.
// Philox4x32's seventh word is left out when it is 0.
func (s State) Words() []uint32 {
	n := specs[s.generator].words
	if s.generator == Philox4x32 && s.words[philoxDealt] != 0 {
		n++
	}
	return slices.Clone(s.words[:n])
}
