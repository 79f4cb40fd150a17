package distapi

import "math"

// The twin of this file is kernels/tirage/math.cl.

const (
	ln2High = 0x1.62e42fefa39efp-1
	ln2Low  = math.Ln2 - ln2High

	// Adding roundingShift rounds a number to an integer, which is then in the
	// low bits of the sum.
	roundingShift = 0x1.8p52
	fractionBits  = 52
	minNormal     = 0x1p-1022

	// Within this of 0, exp is neither subnormal nor infinite.
	expUsualLimit = 708
)

// reduceExp returns k and q with exp(x) = 2^k (1 + q) and |q| < 0.42.
// Only the low 12 bits of k are meaningful.
func reduceExp(x float64) (k uint64, q float64) {
	shifted := math.FMA(x, math.Log2E, roundingShift)
	n := shifted - roundingShift
	r := math.FMA(n, -ln2Low, math.FMA(n, -ln2High, x))
	return math.Float64bits(shifted), math.FMA(r*r, expRemainder(r), r)
}

// scale returns x 2^k. Both must be normal numbers.
func scale(x float64, k uint64) float64 {
	return math.Float64frombits(math.Float64bits(x) + k<<fractionBits)
}

// Exp returns e^x to about one unit in the last place. Unlike [math.Exp], it
// has the same bits everywhere, and those of real_exp in a kernel.
func Exp(x float64) float64 {
	if math.Abs(x) < expUsualLimit {
		k, q := reduceExp(x)
		return scale(1+q, k)
	}
	// Leave a factor 2^±64 to a multiplication, which overflows and underflows properly.
	k, q := reduceExp(clamp(x, -750, 750))
	switch {
	case x > 0:
		return float64(scale(1+q, k-64) * 0x1p64)
	case x < 0:
		return float64(scale(1+q, k+64) * 0x1p-64)
	}
	return x
}

// Expm1 returns e^x - 1, accurately even near 0. Its twin is real_expm1.
func Expm1(x float64) float64 {
	if !(math.Abs(x) < 40) {
		return Exp(x) - 1
	}
	if x == 0 {
		return x
	}
	k, q := reduceExp(x)
	power := scale(1, k)
	return math.FMA(power, q, power-1)
}

// Log returns the natural logarithm of x to about one unit in the last place.
// Unlike [math.Log], it has the same bits everywhere, and those of real_log in
// a kernel.
func Log(x float64) float64 {
	switch {
	case x >= minNormal && x <= math.MaxFloat64:
		return logScaled(x, 0)
	case x < 0:
		return math.NaN()
	case x == 0:
		return math.Inf(-1)
	case x < minNormal:
		return logScaled(x*0x1p64, -64)
	}
	return x
}

// logScaled returns log(x 2^exponent) for a positive normal number x.
func logScaled(x float64, exponent int64) float64 {
	// Write x as 2^k (1 + f), with 1 + f between sqrt(1/2) and sqrt(2).
	k := int64(math.Float64bits(x)-math.Float64bits(math.Sqrt2/2)) >> fractionBits
	f := scale(x, uint64(-k)) - 1
	// log(1 + f) = 2 atanh(s) = 2s + s^3 R(s^2), and 2s = f - sf.
	s := f / (2 + f)
	ss := s * s
	n := float64(k + exponent)
	correction := math.FMA(s, math.FMA(ss, logRemainder(ss), -f), n*ln2Low)
	return math.FMA(n, ln2High, f+correction)
}

// Log1p returns log(1 + x), accurately even near 0. Its twin is real_log1p.
func Log1p(x float64) float64 {
	sum := 1 + x
	switch {
	case sum == 1:
		return x
	case sum > 0 && sum <= math.MaxFloat64:
		// No such sum is subnormal. The second term makes up for its rounding.
		return logScaled(sum, 0) + (x-(sum-1))/sum
	}
	return Log(sum)
}

// mendDensity returns density, which is e^exponent factor / divisor. Where
// e^exponent alone underflows or overflows, it works in logarithms instead.
func mendDensity(density, exponent, factor, divisor float64) float64 {
	if math.Abs(exponent) >= expUsualLimit {
		return Exp(exponent + (Log(factor) - Log(divisor)))
	}
	return density
}

// clamp returns the point of [low, high] nearest to x, and NaN for NaN.
func clamp(x, low, high float64) float64 {
	if x < low {
		return low
	}
	if x > high {
		return high
	}
	return x
}

func square(x float64) float64 { return float64(x * x) }
