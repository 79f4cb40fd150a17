package portable

import "math"

// The rules for derivatives, which only the translator reads. That of a function F is slopesOfF, and
// that of a method T.M is tMSlopes, as that of draw.F is drawFSlopes. A rule is given the result y and then the numbers of the call,
// and returns the derivative by each of those; it may leave out the last ones. A function without a rule is differentiated as it is written.

// over is a / b, or else 0: a slope that is infinite at a single point does not count.
func over(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

func slopesOfAbs(y, x float64) float64   { return math.Copysign(1, x) }
func slopesOfSqrt(y, x float64) float64  { return over(0.5, y) }
func slopesOfCbrt(y, x float64) float64  { return over(y, 3*x) }
func slopesOfExp(y, x float64) float64   { return y }
func slopesOfExpm1(y, x float64) float64 { return y + 1 }
func slopesOfLog(y, x float64) float64   { return 1 / x }
func slopesOfLog1p(y, x float64) float64 { return 1 / (1 + x) }
func slopesOfLog2(y, x float64) float64  { return math.Log2E / x }
func slopesOfLog10(y, x float64) float64 { return math.Log10E / x }

func slopesOfSin(y, x float64) float64  { return Cos(x) }
func slopesOfCos(y, x float64) float64  { return -Sin(x) }
func slopesOfAtan(y, x float64) float64 { return 1 / (1 + x*x) }
func slopesOfAsin(y, x float64) float64 { return over(1, math.Sqrt((1-x)*(1+x))) }
func slopesOfAcos(y, x float64) float64 { return -slopesOfAsin(y, x) }

func slopesOfSinh(y, x float64) float64  { return Cosh(x) }
func slopesOfCosh(y, x float64) float64  { return Sinh(x) }
func slopesOfTanh(y, x float64) float64  { return (1 - y) * (1 + y) }
func slopesOfAsinh(y, x float64) float64 { return 1 / math.Sqrt(x*x+1) }
func slopesOfAcosh(y, x float64) float64 { return over(1, math.Sqrt((x-1)*(x+1))) }
func slopesOfAtanh(y, x float64) float64 { return 1 / ((1 - x) * (1 + x)) }

func slopesOfErf(y, x float64) float64    { return 2 / math.SqrtPi * Exp(-x*x) }
func slopesOfErfc(y, x float64) float64   { return -slopesOfErf(y, x) }
func slopesOfErfinv(y, x float64) float64 { return math.SqrtPi / 2 * Exp(y*y) }
func slopesOfLgamma(y, x float64) float64 { return digamma(x) }
func slopesOfGamma(y, x float64) float64  { return y * digamma(x) }

func slopesOfCopysign(y, x, sign float64) float64      { return math.Copysign(1, x) * math.Copysign(1, y) }
func slopesOfMod(y, x, divisor float64) (_, _ float64) { return 1, (y - x) / divisor }
func slopesOfHypot(y, a, b float64) (_, _ float64)     { return over(a, y), over(b, y) }
func slopesOfAtan2(y, up, across float64) (_, _ float64) {
	return over(across, up*up+across*across), over(-up, up*up+across*across)
}

func slopesOfPow(y, x, power float64) (byX, byPower float64) {
	byX = over(power*y, x)
	if power == 1 {
		byX = 1
	}
	if x > 0 {
		byPower = y * Log(x)
	} else if x < 0 {
		byPower = math.NaN()
	}
	return byX, byPower
}

// digamma reflects a negative x, steps up to 15, and sums the derivative of Stirling's series.
func digamma(x float64) (sum float64) {
	if x < 0 {
		x, sum = 1-x, -math.Pi/Tan(math.Pi*(x-Round(x)))
	}
	for range 15 {
		if x < 15 {
			x, sum = x+1, sum-1/x
		}
	}
	series, xx := 0.0, 1/(x*x)
	for _, c := range [...]float64{1.0 / 132, -1.0 / 240, 1.0 / 252, -1.0 / 120, 1.0 / 12} {
		series = math.FMA(series, xx, c)
	}
	return sum + Log(x) - 0.5/x - series*xx
}
