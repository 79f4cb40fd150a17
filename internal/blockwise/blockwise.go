// Package blockwise inverts two laws at many uniforms at once, with vector instructions and the bits of package distapi.
package blockwise

// Size is the most uniforms that are inverted at once.
const Size = 32

// A Block holds uniforms, or their quantiles.
type Block [Size]float64

// A Law is one whose quantiles are worth making in blocks.
type Law uint8

const (
	// Exponential has the quantile -distapi.Log1p(-u).
	Exponential Law = iota
	// Normal has the quantile distapi.StandardNormalQuantile(u). In the far tails, which are rare, NaN stands for it.
	Normal
	// Laws is their number.
	Laws
)
