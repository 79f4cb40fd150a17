package portable

import (
	"math"

	"github.com/tirage-sim/tirage/distapi"
)

// Sin stands in for [math.Sin]. It is NaN beyond ±2^30, as are Cos and Tan.
func Sin(x float64) float64 {
	if x == 0 {
		return x
	}
	return distapi.Sin(x)
}

// Cos stands in for [math.Cos].
func Cos(x float64) float64 { return distapi.Cos(x) }

// Sincos stands in for [math.Sincos].
func Sincos(x float64) (sin, cos float64) { return Sin(x), Cos(x) }

// Tan stands in for [math.Tan].
func Tan(x float64) float64 { return Sin(x) / Cos(x) }

// Atan stands in for [math.Atan].
func Atan(x float64) float64 {
	t := math.Abs(x)
	if t > 1 {
		t = 1 / t
	}
	// Half the angle has a tangent under 0.42, where Taylor's series is short.
	t /= 1 + math.Sqrt(math.FMA(t, t, 1))
	sum := 0.0
	for n := 43.0; n > 0; n -= 2 {
		sum = math.FMA(sum, -t*t, 1/n)
	}
	angle := float64(2 * t * sum)
	if math.Abs(x) > 1 {
		angle = math.Pi/2 - angle
	}
	return math.Copysign(angle, x)
}

// Atan2 stands in for [math.Atan2].
func Atan2(y, x float64) float64 {
	slope := math.Abs(y / x)
	if x == 0 && y == 0 {
		slope = 0
	} else if IsInf(x, 0) && IsInf(y, 0) {
		slope = 1
	}
	angle := Atan(slope)
	if Signbit(x) {
		angle = math.Pi - angle
	}
	return math.Copysign(angle, y)
}

// Asin stands in for [math.Asin].
func Asin(x float64) float64 { return Atan(x / math.Sqrt((1-x)*(1+x))) }

// Acos stands in for [math.Acos].
func Acos(x float64) float64 { return float64(2 * Atan(math.Sqrt((1-x)/(1+x)))) }
