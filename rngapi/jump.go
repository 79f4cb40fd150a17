package rngapi

import "math/big"

// A Jump is a move of a fixed distance along one generator's sequence, worked
// out once to be applied often. Get one from [Generator.Jump].
type Jump struct {
	generator Generator
	mrg       [2]matrix
	lfsr      [lfsrWords]uint32
	philox    philoxJump
}

// Jump returns the move by so many streams and substreams, at the default
// spacings. Either count may be negative. Moves wrap around the period, so
// check them against [Generator.Streams] and [Generator.Substreams]. The cost
// grows at most with the logarithm of the distance.
func (g Generator) Jump(streams, substreams int64) Jump {
	return g.jump(func(part Generator) *big.Int {
		d := shifted(big.NewInt(streams), specs[part].substreamBits)
		return shifted(d.Add(d, big.NewInt(substreams)), specs[part].lengthBits)
	})
}

// jumpDraws returns the move by a signed number of draws.
func (g Generator) jumpDraws(draws *big.Int) Jump {
	return g.jump(func(Generator) *big.Int { return draws })
}

// jump asks for the distance part by part, since the two parts of CLFSRMRG
// keep their own spacings.
func (g Generator) jump(draws func(part Generator) *big.Int) Jump {
	j := Jump{generator: g}
	switch g {
	case MRG32k3a, MRG31k3p:
		j.mrg = g.mrg().jump(draws(g))
	case LFSR113:
		j.lfsr = lfsrJump(draws(g))
	case Philox4x32:
		j.philox = newPhiloxJump(draws(g))
	case CLFSRMRG:
		j.mrg = mrg31k3p.jump(draws(MRG31k3p))
		j.lfsr = lfsrJump(draws(LFSR113))
	}
	return j
}

func shifted(n *big.Int, bits int) *big.Int { return new(big.Int).Lsh(n, uint(bits)) }

// substreamJumps holds the move to the next substream for each generator.
var substreamJumps = func() (jumps [len(specs)]Jump) {
	for _, g := range Generators() {
		jumps[g] = g.Jump(0, 1)
	}
	return jumps
}()

// Apply returns the state that lies the jump's distance from s, which must
// belong to the jump's generator: mixing them is a bug in the caller, and
// panics. Apply allocates nothing.
func (j Jump) Apply(s State) State {
	if s.generator != j.generator {
		panic("rngapi: a jump of " + j.generator.String() + " was applied to a state of " + s.generator.String())
	}
	j.move(&s.words)
	return s
}

func (j *Jump) move(words *[maxWords]uint32) {
	if m := j.generator.mrg(); m != nil {
		m.apply(&j.mrg, words)
	}
	if at, ok := j.generator.lfsrAt(); ok {
		for i := range lfsr113 {
			words[at+i] = lfsr113[i].apply(j.lfsr[i], words[at+i])
		}
	}
	if j.generator == Philox4x32 {
		j.philox.apply(words)
	}
}

// Words returns the jump's coefficients, for making it outside Go.
//
//   - MRG32k3a and MRG31k3p: two 3x3 matrices, row by row, that multiply the
//     two triples of [State.Words] (18 words).
//   - LFSR113: for each component, the images of its bits 0 to 31. The new word
//     is the exclusive or of the images of the bits that are set (128 words).
//   - Philox4x32: what to add to the counter, lowest word first (4 words).
//   - CLFSRMRG: those of MRG31k3p, then those of LFSR113 (146 words).
func (j Jump) Words() []uint32 {
	var words []uint32
	if j.generator.mrg() != nil {
		for _, m := range j.mrg {
			for _, row := range m {
				words = append(words, row[:]...)
			}
		}
	}
	if _, ok := j.generator.lfsrAt(); ok {
		for i, t := range lfsr113 {
			for bit := range 32 {
				words = append(words, t.apply(j.lfsr[i], 1<<bit))
			}
		}
	}
	if j.generator == Philox4x32 {
		words = append(words, j.philox.blocks[:]...)
	}
	return words
}
