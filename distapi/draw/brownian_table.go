package draw

import "slices"

// The first word of a path's table. The twin of this list is in kernels/tirage/brownian.cl.
const (
	stepsTable uint32 = 0x7ab1e100 + iota
	bridgeTable
	pcaTable
)

// DeviceData returns the Table that draw_brownian reads.
func (b Brownian) DeviceData() (reals []float64, words []uint32) {
	switch {
	case len(b.deviations) > 0:
		return slices.Clone(b.deviations), []uint32{stepsTable, uint32(b.times)}
	case len(b.components) > 0:
		return slices.Clone(b.components), []uint32{pcaTable, uint32(b.times)}
	}
	words = []uint32{bridgeTable, uint32(b.times)}
	for _, step := range b.bridge {
		reals = append(reals, step.deviation, step.leftWeight, step.rightWeight)
		words = append(words, uint32(step.point), uint32(step.left), uint32(step.right))
	}
	return reals, words
}
