package distapi

import "math"

// Sin is the sine, with the bits of the kernels' real_sin. It is NaN beyond ±2^30.
func Sin(x float64) float64 { return shiftedSine(x, 0) }

// Cos is the cosine, with the bits of the kernels' real_cos. It is NaN beyond ±2^30.
func Cos(x float64) float64 { return shiftedSine(x, 0.5) }

// shiftedSine is sin(x + turn pi). It takes off a multiple of pi, held in three
// parts, and sums Taylor's series up to r^21.
func shiftedSine(x, turn float64) float64 {
	if !(math.Abs(x) <= 0x1p30) {
		return math.NaN()
	}
	n := math.Floor(math.FMA(x, 1/math.Pi, turn+0.5))
	k := turn - n
	r := math.FMA(k, -0x1.f1976b7ed8fbcp-109, math.FMA(k, 0x1.1a62633145c07p-53, math.FMA(k, 0x1.921fb54442d18p+1, x)))
	rr, sum := r*r, 1/51090942171709440000.0
	for _, c := range [...]float64{
		-1 / 121645100408832000.0, 1 / 355687428096000.0, -1 / 1307674368000.0, 1 / 6227020800.0,
		-1 / 39916800.0, 1 / 362880.0, -1 / 5040.0, 1 / 120.0, -1 / 6.0,
	} {
		sum = math.FMA(sum, rr, c)
	}
	y := max(-1, min(math.FMA(r*rr, sum, r), 1))
	if int(n)&1 != 0 {
		return -y
	}
	return y
}
