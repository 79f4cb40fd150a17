package tally

import (
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
)

// An output that leaves its usual value only in rare events is constant in most
// blocks. A handful of such events says little about its variance, and lets a
// control variate fit perfectly, so a figure that rests on fewer is doubted.
const fewestEvents = 50

// flatBlocks counts, for each column, the whole blocks in which it is constant.
// It is nil if there are none.
func flatBlocks(shape *summary.Shape, blocks []summary.Node) (counts []uint64) {
	for column, place := range shape.Spreads() {
		for _, block := range blocks {
			if block.N == summary.Block && block.Moments[place] == 0 {
				if counts == nil {
					counts = make([]uint64, shape.Columns())
				}
				counts[column]++
			}
		}
	}
	return counts
}

// addCounts changes neither argument, since snapshots share them.
func addCounts(a, b []uint64) []uint64 {
	if b == nil {
		return a
	}
	sum := slices.Clone(b)
	for i, count := range a {
		sum[i] += count
	}
	return sum
}

// rareEvents says how a column has too few events, or is empty.
func (g groupTotal) rareEvents(column int) string {
	if g.flat == nil {
		return ""
	}
	flat, blocks := g.flat[column], g.N/summary.Block
	if flat == blocks && g.shape.Covariance(g.Node, column, column) > 0 {
		return fmt.Sprintf("is constant in every whole block of %d replications", summary.Block)
	}
	if flat > 0 && flat < blocks && blocks-flat < fewestEvents {
		return fmt.Sprintf("varies in only %d of %d blocks of %d replications", blocks-flat, blocks, summary.Block)
	}
	return ""
}
