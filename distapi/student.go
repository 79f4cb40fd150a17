package distapi

import (
	"fmt"
	"math"
)

const (
	minStudentDF = 0.01
	// From normalDF up, no digit tells Student's law from the normal one.
	normalDF = 1e22
)

// StudentT is Student's t distribution. Make one with [NewStudentT].
type StudentT struct {
	df     float64
	shapes betaShapes // those of df / (df + X^2)
}

// NewStudentT returns Student's law with df degrees of freedom, which need not
// be whole: from 0.01 up to +Inf, which gives the standard normal law.
func NewStudentT(df float64) (StudentT, error) {
	if !(df >= minStudentDF) {
		return StudentT{}, studentError(df)
	}
	return MustStudentT(df), nil
}

// MustStudentT is [NewStudentT] for use inside a replication: it panics with the error.
func MustStudentT(df float64) StudentT {
	if !(df >= minStudentDF) {
		panic(studentError(df))
	}
	df = min(df, normalDF)
	return StudentT{df, newBetaShapes(float64(0.5*df), 0.5)}
}

func studentError(df float64) error {
	return fmt.Errorf("student-t: df must be at least %g, not %g", minStudentDF, df)
}

// logRatio returns log(x^2 / df), even where the ratio leaves the range.
func (d StudentT) logRatio(x float64) float64 { return math.FMA(2, Log(math.Abs(x)), -Log(d.df)) }

// Density returns the density at x.
func (d StudentT) Density(x float64) float64 {
	decay := Log1p(x * x / d.df)
	if math.IsInf(decay, 1) {
		decay = d.logRatio(x)
	}
	return float64(d.shapes.scale * Exp(float64((d.shapes.a+0.5)*(Log1p(1/d.df)-decay))))
}

// CDF returns P(X <= x).
func (d StudentT) CDF(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x == 0:
		return 0.5
	case math.IsInf(x, 0):
		return clamp(x, 0, 1)
	}
	ratio := x * x / d.df
	p := betaPoint{1 / (1 + ratio), 1 / (1 + 1/ratio), 0}
	if min(p.x, p.y) < tinyShare {
		p.logTiny = -math.Abs(d.logRatio(x))
	}
	outside, _ := d.shapes.tails(p)
	if x > 0 {
		return math.FMA(-0.5, outside, 1)
	}
	return float64(0.5 * outside)
}

// Survival returns P(X > x).
func (d StudentT) Survival(x float64) float64 { return d.CDF(-x) }

// Quantile returns the x with CDF(x) = u, which is infinite if too large for a float64.
func (d StudentT) Quantile(u float64) float64 {
	tail := min(u, 1-u)
	switch {
	case !isProbability(u):
		return math.NaN()
	case u == 0.5:
		return 0
	case tail == 0:
		return math.Copysign(math.Inf(1), u-0.5)
	}
	// The chance inside is exact where it is small, which keeps the digits of a quantile near 0.
	outside := tail + tail
	logit := d.shapes.logitQuantile(outside, 1-outside)
	return math.Copysign(Exp(float64(0.5*(Log(d.df)-logit))), u-0.5)
}

// Mean returns 0, or NaN for df up to 1, where there is none.
func (d StudentT) Mean() float64 {
	if d.df <= 1 {
		return math.NaN()
	}
	return 0
}

// Variance returns df / (df - 2). It is infinite for df up to 2, and NaN where the mean is.
func (d StudentT) Variance() float64 { return d.df/max(d.df-2, 0) + d.Mean() }

// StdDev returns the square root of the variance.
func (d StudentT) StdDev() float64 { return math.Sqrt(d.Variance()) }

// Sample returns the quantile of one uniform from src.
func (d StudentT) Sample(src Source) float64 { return d.Quantile(src.Uniform()) }
