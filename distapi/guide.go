package distapi

import (
	"math/bits"
	"slices"
)

// A guide inverts a tabulated cdf, usually by reading one 32-bit word. It is
// Chen and Asau's guide table with the comparison folded into the cell.
// Its twin is kernels/tirage/guide.cl.
//
// The key of u is floor(u * 2^31), and key >> shift picks a cell. Adding the
// key to the cell gives an entry:
//
//	bit 31             set if the cell is crowded: it spans several steps of the cdf
//	bits 30 to shift   the index of the outcome, or of a crowded cell's block of subcells
//	the bits below     all ones if the key ties with that of the cell's step
//
// A cell with one step is biased so that the sum carries into the index just
// when the key is past the step. Subcells divide a crowded cell and are read in
// the same way. Ties and crowded subcells are left to bisection, so the answer
// is always exact.
type guide struct {
	first int       // the outcome at index 0
	cdf   []float64 // the last value is taken to be 1
	shift uint32
	cells []uint32 // followed by the blocks of subcells
}

const (
	guideKeyBits     = 31
	minGuideCellBits = 10
	guideSubcellBits = 4
	guideSubcells    = 1 << guideSubcellBits
	guideCrowded     = 1 << guideKeyBits
)

func guideKey(u float64) uint32 { return uint32(u * (1 << guideKeyBits)) }

// newGuide makes at least four cells for each outcome, so few are crowded.
func newGuide(first int, cdf []float64) guide {
	cellBits := max(minGuideCellBits, bits.Len(uint(4*len(cdf)-1)))
	count := 1 << cellBits
	g := guide{first: first, cdf: cdf, shift: uint32(guideKeyBits - cellBits)}
	g.cells = make([]uint32, count, count+8*guideSubcells)

	index := 0
	for i := range count {
		start := uint32(i) << g.shift
		cell, next := g.cell(index, start, 1<<g.shift)
		if next-index > 1 {
			block := uint32(len(g.cells)-count) / guideSubcells
			cell += block << g.shift
			g.appendSubcells(index, start)
		}
		g.cells[i], index = cell, next
	}
	return g
}

func (g *guide) appendSubcells(index int, start uint32) {
	width := uint32(1) << (g.shift - guideSubcellBits)
	for i := range uint32(guideSubcells) {
		var cell uint32
		cell, index = g.cell(index, start+i*width, width)
		g.cells = append(g.cells, cell)
	}
}

// cell encodes width keys from start, given the index of their first outcome.
// It also returns the index with which the next cell begins.
func (g *guide) cell(index int, start, width uint32) (cell uint32, next int) {
	next = index
	for next < len(g.cdf)-1 && guideKey(g.cdf[next]) < start+width {
		next++
	}
	switch next - index {
	case 0:
		return uint32(index)<<g.shift - start, next
	case 1:
		return uint32(next)<<g.shift - 1 - guideKey(g.cdf[index]), next
	default:
		return guideCrowded - start, next
	}
}

// find returns the first outcome whose cdf is at least u, for u in [0, 1).
func (g *guide) find(u float64) int {
	key, shift := guideKey(u), g.shift&31 // the mask spares a range check on each shift
	entry := g.cells[key>>shift] + key
	if entry >= guideCrowded {
		block := (entry - guideCrowded) >> shift
		subcell := key >> (shift - guideSubcellBits) % guideSubcells
		entry = g.cells[guideCrowded>>shift+block*guideSubcells+subcell] + key
	}
	if entry >= guideCrowded || (entry+1)>>shift != entry>>shift {
		index, _ := slices.BinarySearch(g.cdf[:len(g.cdf)-1], u)
		return g.first + index
	}
	return g.first + int(entry>>shift)
}

// deviceData lays the guide out for guide.cl, with the law's own reals after the cdf.
func (g *guide) deviceData(kind uint32, own ...float64) (reals []float64, words []uint32) {
	header := []uint32{kind, g.shift, uint32(len(g.cdf)), uint32(g.first)}
	return slices.Concat(g.cdf, own), slices.Concat(header, g.cells)
}
