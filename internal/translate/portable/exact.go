package portable

import "math"

func isOrdinary(x float64) bool { return x != 0 && math.Abs(x) <= math.MaxFloat64 }

// IsNaN stands in for [math.IsNaN].
func IsNaN(x float64) bool { return x != x }

// IsInf stands in for [math.IsInf].
func IsInf(x float64, sign int) bool {
	return sign >= 0 && x == math.Inf(1) || sign <= 0 && x == math.Inf(-1)
}

// Signbit stands in for [math.Signbit]. It is false for a NaN, whose sign differs between processors.
func Signbit(x float64) bool { return x == x && math.Copysign(1, x) < 0 }

// Copysign stands in for [math.Copysign]. Like Signbit, it takes a NaN for positive.
func Copysign(x, sign float64) float64 {
	if sign != sign {
		sign = 1
	}
	return math.Copysign(x, sign)
}

// Float64bits stands in for [math.Float64bits]. Processors differ in the NaNs that they make, so all have the bits of [math.NaN].
func Float64bits(x float64) uint64 {
	bits := math.Float64bits(x)
	if x != x {
		bits = 0x7ff8000000000001
	}
	return bits
}

// Max stands in for [math.Max].
func Max(x, y float64) float64 {
	if IsInf(x, 1) || IsInf(y, 1) {
		return math.Inf(1)
	}
	return max(x, y)
}

// Min stands in for [math.Min].
func Min(x, y float64) float64 {
	if IsInf(x, -1) || IsInf(y, -1) {
		return math.Inf(-1)
	}
	return min(x, y)
}

// Dim stands in for [math.Dim].
func Dim(x, y float64) float64 { return max(x-y, 0) }

// Round stands in for [math.Round].
func Round(x float64) float64 {
	whole := math.Trunc(x)
	if math.Abs(x-whole) >= 0.5 {
		whole += math.Copysign(1, x)
	}
	return whole
}

// Modf stands in for [math.Modf].
func Modf(x float64) (whole, fraction float64) {
	return math.Trunc(x), math.Copysign(x-math.Trunc(x), x)
}

// Mod stands in for [math.Mod].
func Mod(x, y float64) float64 {
	rest, divisor := math.Abs(x), math.Abs(y)
	if !(rest < math.Inf(1) && divisor > 0) {
		return math.NaN()
	}
	// Long division, in steps whose quotients are small enough for an exact fma.
	for rest >= divisor {
		part := divisor
		for rest/part > 0x1p20 {
			part *= 0x1p20
		}
		rest = math.FMA(-math.Floor(rest/part), part, rest)
		if rest < 0 {
			rest += part
		}
	}
	return math.Copysign(rest, x)
}
