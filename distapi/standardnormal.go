package distapi

import "math"

// The twin of this file is the first part of kernels/tirage/normal.cl.

const (
	sqrtHalf     = math.Sqrt2 / 2
	invSqrtTwoPi = 1 / (math.Sqrt2 * math.SqrtPi)

	// quantileCentre holds where u(1-u) is at least this.
	quantileCentreLimit = 0.0007
)

// StandardNormalQuantile returns the z with P(Z <= z) = u for a standard normal
// Z, with a relative error under 1e-13. It is -Inf at 0, +Inf at 1 and NaN
// outside [0, 1]. Its twin is standard_normal_quantile.
func StandardNormalQuantile(u float64) float64 {
	if v := math.FMA(-u, u, u); v >= quantileCentreLimit {
		return float64((u - 0.5) * quantileCentre(v))
	}
	if u < 0.5 {
		return -normalTailQuantile(Log(u))
	}
	return normalTailQuantile(Log(1 - u))
}

// normalTailQuantile returns the z with log P(Z > z) = logP, for z from 3.2 to 1003.
func normalTailQuantile(logP float64) float64 {
	if math.IsInf(logP, -1) {
		return math.Inf(1)
	}
	return quantileTail(math.Sqrt(-logP))
}

// gaussian returns exp(-z^2/2), without the error of rounding z^2.
func gaussian(z float64) float64 {
	z = clamp(z, -40, 40)
	zz := square(z)
	e := Exp(-0.5 * zz)
	return math.FMA(-0.5*math.FMA(z, z, -zz), e, e)
}

// erfcx returns exp(x^2) erfc(x) for x >= 0.
func erfcx(x float64) float64 {
	if x > 1e8 {
		return (1 / math.SqrtPi) / x
	}
	return erfcxRatio(x)
}

// normalCDF returns P(Z <= z) for a standard normal Z.
func normalCDF(z float64) float64 {
	tail := float64(0.5 * erfcx(math.Abs(z)*sqrtHalf) * gaussian(z))
	if z > 0 {
		return 1 - tail
	}
	return tail
}
