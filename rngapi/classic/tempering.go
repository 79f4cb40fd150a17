package classic

import (
	"cmp"
	"math/bits"
	"slices"
)

// temperingBeam is how many pairs of masks the search keeps from bit to bit.
// Changing it would change the numbers of every created twister.
const temperingBeam = 4

// bestTempering chooses masks for p, one output bit at a time from the top, so
// that the leading bits are equidistributed in as many dimensions as it can.
func bestTempering(p twisterParameters) twisterParameters {
	type candidate struct {
		twisterParameters
		score int // the sum of the dimensions so far
	}
	beam := []candidate{{p, 0}}
	for v := 1; v <= 32-shiftS; v++ { // the masks have no effect on lower bits
		var next []candidate
		for _, old := range beam {
			for _, q := range old.maskChoices(1 << (32 - v)) {
				next = append(next, candidate{q, old.score + q.equidistribution(v)})
			}
		}
		slices.SortStableFunc(next, func(x, y candidate) int { return cmp.Compare(y.score, x.score) })
		beam = next[:min(len(next), temperingBeam)]
	}
	return beam[0].twisterParameters
}

// maskChoices returns the ways to set the mask bits that act on one output bit
// and on no higher one.
func (p *twisterParameters) maskChoices(bit uint32) []twisterParameters {
	choices := []twisterParameters{*p}
	with := func(q twisterParameters, b, c uint32) {
		q.b, q.c = q.b|b, q.c|c
		choices = append(choices, q)
	}
	if p.c&(bit<<shiftT) == 0 { // or else this bit of b was settled with that bit of c
		with(*p, bit, 0)
	}
	if source := bit >> shiftT; source != 0 {
		for _, q := range slices.Clone(choices) {
			with(q, 0, bit)
			if source>>shiftS != 0 {
				with(q, source, bit)
			}
		}
	}
	return choices
}

// A latticePoint is a vector of v power series in 1/x: the leading
// coefficients, at x^-depth, and a twister whose outputs are the later ones.
type latticePoint struct {
	leading uint32
	depth   int
	rest    twister
}

// equidistribution returns the largest k for which the top v bits of k
// successive outputs take all their values equally often. That is the least
// depth in a reduced basis of the generator's lattice (Couture, L'Ecuyer and
// Tezuka), found here by Harase's pivot reduction. p must have the full period.
func (p *twisterParameters) equidistribution(v int) int {
	point := func(leading uint32) *latticePoint {
		return &latticePoint{leading: leading, rest: twister{twisterParameters: *p, words: make([]uint32, p.n)}}
	}
	basis := make([]*latticePoint, v) // the lowest leading bit of basis[i] is bit i
	for i := range basis {
		basis[i] = point(1 << i)
	}
	extra := point(0)
	extra.rest.words[1] = 1
	for {
		for extra.leading == 0 {
			if extra.rest.isZero() {
				return slices.MinFunc(basis, func(x, y *latticePoint) int { return cmp.Compare(x.depth, y.depth) }).depth
			}
			extra.leading = p.temper(extra.rest.step()) >> (32 - v)
			extra.depth++
		}
		pivot := bits.TrailingZeros32(extra.leading)
		if basis[pivot].depth < extra.depth {
			basis[pivot], extra = extra, basis[pivot]
		}
		extra.leading ^= basis[pivot].leading
		extra.rest.add(&basis[pivot].rest)
	}
}
