// Package portable stands in for functions of the standard library. Those of
// package math replace their namesakes on both back ends, since Go's own differ
// between processors in the last bit. The others are here only for the translator,
// which does not read the standard library. Only generated code imports it.
//
// The functions of math are right to a few units in the last place, and agree with
// Go's at infinities and zeros. Products that feed sums are wrapped in float64().
package portable

import (
	"math"

	"github.com/tirage-sim/tirage/distapi"
)

// Exp stands in for [math.Exp].
func Exp(x float64) float64 { return distapi.Exp(x) }

// Expm1 stands in for [math.Expm1].
func Expm1(x float64) float64 { return distapi.Expm1(x) }

// Log stands in for [math.Log].
func Log(x float64) float64 { return distapi.Log(x) }

// Log1p stands in for [math.Log1p].
func Log1p(x float64) float64 { return distapi.Log1p(x) }

// Exp2 stands in for [math.Exp2].
func Exp2(x float64) float64 { return Pow(2, x) }

// Log2 stands in for [math.Log2]. It is exact at powers of 2.
func Log2(x float64) float64 { return exactAtPowers(x, 2, float64(Log(x)*math.Log2E)) }

// Log10 stands in for [math.Log10]. It is exact at powers of 10 up to 1e22.
func Log10(x float64) float64 { return exactAtPowers(x, 10, float64(Log(x)*math.Log10E)) }

func exactAtPowers(x, base, y float64) float64 {
	if n := Round(y); math.Abs(y-n) < 1e-9 && wholePower(base, n) == x {
		return n
	}
	return y
}

// Pow stands in for [math.Pow]. Its relative error grows to about |y| 2e-16.
func Pow(x, y float64) float64 {
	size, whole := math.Abs(x), y == math.Floor(y)
	var power float64
	switch {
	case y == 0.5:
		power = math.Sqrt(size)
	case whole && (y >= 0 && y <= 64 || size == 2 && math.Abs(y) <= 1100 || math.Abs(y) <= 64 && size > 0x1p-15 && size < 0x1p15):
		power = wholePower(size, y)
	case size == 1 && (x == 1 || y == y):
		power = 1
	default:
		log := Log(size)
		t := float64(y * log)
		power = Exp(t)
		if math.Abs(t) > 1 && math.Abs(t) < 700 && math.Abs(log) < 700 {
			// Make up for the roundings of the logarithm and of the product.
			lost := math.FMA(y, math.FMA(size, Exp(-log), -1), math.FMA(y, log, -t))
			power = math.FMA(power, lost, power)
		}
	}
	if x < 0 && !whole && x >= -math.MaxFloat64 {
		return math.NaN()
	}
	if half := float64(y / 2); whole && half != math.Floor(half) {
		return math.Copysign(power, x)
	}
	return power
}

// wholePower multiplies, so that a power that a float64 holds is exact.
func wholePower(x, n float64) float64 {
	if n < 0 && x == 2 {
		x, n = 0.5, -n
	}
	power := 1.0
	for left := int(math.Abs(n)); left > 0; left >>= 1 {
		if left&1 == 1 {
			power = float64(power * x)
		}
		x = float64(x * x)
	}
	if n < 0 {
		return 1 / power
	}
	return power
}

// Pow10 stands in for [math.Pow10].
func Pow10(n int) float64 { return Pow(10, float64(n)) }

// Cbrt stands in for [math.Cbrt].
func Cbrt(x float64) float64 {
	if !isOrdinary(x) {
		return x
	}
	root := math.Copysign(Exp(Log(math.Abs(x))/3), x)
	return root - (root-x/(root*root))/3
}

// Hypot stands in for [math.Hypot].
func Hypot(x, y float64) float64 {
	if IsInf(x, 0) || IsInf(y, 0) {
		return math.Inf(1)
	}
	large, small := max(math.Abs(x), math.Abs(y)), min(math.Abs(x), math.Abs(y))
	if large == 0 {
		return 0
	}
	return float64(large * math.Sqrt(math.FMA(small/large, small/large, 1)))
}

// Sinh stands in for [math.Sinh].
func Sinh(x float64) float64 {
	if math.Abs(x) > 20 {
		return math.Copysign(Cosh(x), x)
	}
	e := Expm1(math.Abs(x))
	return math.Copysign((e+e/(e+1))/2, x)
}

// Cosh stands in for [math.Cosh].
func Cosh(x float64) float64 {
	e := Exp(math.Abs(x))
	return float64((e + 1/e) / 2)
}

// Tanh stands in for [math.Tanh].
func Tanh(x float64) float64 {
	e := Expm1(-2 * math.Abs(x))
	return math.Copysign(e/(e+2), x)
}

// Asinh stands in for [math.Asinh].
func Asinh(x float64) float64 {
	size := math.Abs(x)
	if size > 1e9 {
		return math.Copysign(Log(size)+math.Ln2, x)
	}
	return math.Copysign(Log1p(size+size*size/(1+math.Sqrt(math.FMA(size, size, 1)))), x)
}

// Acosh stands in for [math.Acosh].
func Acosh(x float64) float64 {
	if x < 1 {
		return math.NaN()
	}
	return Asinh(float64(math.Sqrt(x-1) * math.Sqrt(x+1)))
}

// Atanh stands in for [math.Atanh].
func Atanh(x float64) float64 { return float64((Log1p(x) - Log1p(-x)) / 2) }

// Erfc stands in for [math.Erfc]. Its relative error grows to about x^2 2e-16.
func Erfc(x float64) float64 {
	normal, _ := distapi.NewNormal(0, math.Sqrt2/2)
	return float64(2 * normal.Survival(x))
}

// Erf stands in for [math.Erf].
func Erf(x float64) float64 {
	if !(math.Abs(x) < 0.5) {
		return math.Copysign(1-Erfc(math.Abs(x)), x)
	}
	sum := 0.0 // Taylor's series
	for n := 13.0; n >= 0; n-- {
		sum = math.FMA(sum, -x*x/(n+1), 1/(2*n+1))
	}
	return float64(x * sum * (2 / math.SqrtPi))
}

// Erfinv stands in for [math.Erfinv], with the relative error of the normal quantile: under 1e-13.
func Erfinv(x float64) float64 {
	if size := math.Abs(x); !(size < 1.0/16) {
		return math.Copysign(distapi.StandardNormalQuantile((1-size)/2)/math.Sqrt2, x)
	}
	z := float64(x * (math.SqrtPi / 2)) // here 1 - size would lose digits, so this is Maclaurin's series
	sum := 0.0
	for _, c := range [...]float64{20036983.0 / 97297200, 34807.0 / 178200, 4369.0 / 22680, 127.0 / 630, 7.0 / 30, 1.0 / 3, 1} {
		sum = math.FMA(sum, z*z, c)
	}
	return float64(z * sum)
}

// Erfcinv stands in for [math.Erfcinv].
func Erfcinv(x float64) float64 { return Erfinv(1 - x) }

// Lgamma stands in for [math.Lgamma]. Near its zeros its error is about 1e-14, not relative.
func Lgamma(x float64) (lgamma float64, sign int) {
	switch {
	case x == 1 || x == 2:
		return 0, 1
	case IsInf(x, 0):
		return x, 1
	case x <= 0 && x == math.Floor(x):
		return math.Inf(1), 1
	}
	// Stirling's series, after a reflection and as many steps up as it needs.
	y, product := math.Abs(x), 1.0
	for ; y < 15; y++ {
		product = float64(product * y)
	}
	series, yy := 0.0, 1/(y*y)
	for _, c := range [...]float64{-691.0 / 360360, 1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12} {
		series = math.FMA(series, yy, c)
	}
	lgamma = math.FMA(y-0.5, Log(y), -y) + (0.91893853320467274 + series/y) - Log(product)
	if !(x < 0) {
		return lgamma, 1
	}
	sign = 1
	if math.Floor(x) != 2*math.Floor(x/2) {
		sign = -1
	}
	return Log(math.Pi/math.Abs(Sin(math.Pi*(x-Round(x))))) - Log(-x) - lgamma, sign
}

// Gamma stands in for [math.Gamma]. Factorials up to 22! are exact, and the rest is right to about 1e-13.
func Gamma(x float64) float64 {
	if x != math.Floor(x) || x > 171 {
		lgamma, sign := Lgamma(x)
		return float64(float64(sign) * Exp(lgamma))
	}
	if x < 0 {
		return math.NaN()
	}
	if x == 0 {
		return 1 / x
	}
	product := 1.0
	for k := 2.0; k < x; k++ {
		product = float64(product * k)
	}
	return product
}
