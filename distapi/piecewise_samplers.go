package distapi

import "math"

// The twins of these samplers are in kernels/tirage/piecewise_linear.cl.

// maxMisses bounds the time that hit-miss spends on a narrow spike.
const maxMisses = 1000

// Sample returns the quantile of one uniform from src.
func (d PiecewiseLinear) Sample(src Source) float64 { return d.Quantile(src.Uniform()) }

// SampleInverse is Sample, and also returns the density at x. Its one uniform
// chooses a slice and is inverted within it, so x rises with the uniform.
func (d PiecewiseLinear) SampleInverse(src Source) (x, density float64) {
	return d.invert(src.Uniform())
}

// SampleGeometric draws x from exactly three uniforms. The first chooses a
// slice, and the others a point in a box that the slice's line cuts in two equal
// halves. A point above the line is reflected through the centre of the box.
func (d PiecewiseLinear) SampleGeometric(src Source) (x, density float64) {
	i := d.guide.find(src.Uniform())
	left, right := d.densities[i], d.densities[i+1]
	position := src.Uniform()
	if src.Uniform()*(left+right) > math.FMA(position, right-left, left) {
		position = 1 - position
	}
	return math.FMA(position, d.knots[i+1]-d.knots[i], d.knots[i]), math.FMA(position, right-left, left)
}

// SampleHitMiss draws points in the bounding box of the density, from two
// uniforms each, until one is under the line. The number of uniforms varies,
// so common random numbers fall out of step. After 1000 misses it calls
// SampleInverse, which leaves the law of x as it is.
func (d PiecewiseLinear) SampleHitMiss(src Source) (x, density float64) {
	first, last := d.ends()
	for range maxMisses {
		x = min(math.FMA(src.Uniform(), last-first, first), last)
		_, density = d.locate(x)
		if src.Uniform()*d.peak < density {
			return x, density
		}
	}
	return d.SampleInverse(src)
}

// invert returns the quantile at u in (0, 1), and the density there.
func (t *knotTables) invert(u float64) (x, density float64) {
	// Measure from the knot that is nearer in probability, so that nothing cancels.
	near := t.guide.find(u)
	far := near + 1
	low, high := t.below[near], t.below[far]
	gap := u - low
	if high-u < gap {
		near, far, gap = far, near, high-u
	}
	share := 0.0
	if gap > 0 { // in single precision, a slice's probabilities may miss u or be equal
		share = gap / (high - low)
	}
	// In units of sum, the line goes from start to 1 - start, and is at height at x.
	sum := t.densities[near] + t.densities[far]
	start := t.densities[near] / sum
	height := math.Sqrt(math.FMA(share, math.FMA(-2, start, 1), start*start))
	position := 0.0
	if share > 0 {
		position = share / (start + height)
	}
	// A uniform can fall exactly on a knot of height 0, and callers divide by the density.
	return math.FMA(position, t.knots[far]-t.knots[near], t.knots[near]), float64(sum * max(height, 0x1p-30))
}
