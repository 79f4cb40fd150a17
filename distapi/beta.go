package distapi

import (
	"cmp"
	"math"
)

const (
	minBetaShape = 0.001
	maxBetaShape = 1e12
)

// Beta is the law on [0, 1] whose density is proportional to
// x^(alpha-1) (1-x)^(beta-1). Make one with [NewBeta].
type Beta struct{ shapes betaShapes }

// NewBeta returns the beta law with two shapes from 0.001 to 1e12.
func NewBeta(alpha, beta float64) (Beta, error) {
	if err := checkBeta(alpha, beta); err != nil {
		return Beta{}, err
	}
	return MustBeta(alpha, beta), nil
}

// MustBeta is [NewBeta] for use inside a replication: it panics with the error.
func MustBeta(alpha, beta float64) Beta {
	if !(isWithin(alpha, minBetaShape, maxBetaShape) && isWithin(beta, minBetaShape, maxBetaShape)) {
		panic(checkBeta(alpha, beta))
	}
	return Beta{newBetaShapes(alpha, beta)}
}

func checkBeta(alpha, beta float64) error {
	return cmp.Or(
		requireWithin("beta", "alpha", alpha, minBetaShape, maxBetaShape),
		requireWithin("beta", "beta", beta, minBetaShape, maxBetaShape),
	)
}

// Density returns the density at x. At an end whose shape is below 1 it is infinite.
func (d Beta) Density(x float64) float64 {
	near, far := d.shapes.a, d.shapes.b
	if x == 1 {
		near, far = far, near
	}
	switch {
	case math.IsNaN(x):
		return x
	case x > 0 && x < 1:
		return d.shapes.density(x, 1)
	case x < 0 || x > 1 || near > 1:
		return 0
	case near == 1:
		return far
	}
	return math.Inf(1)
}

// CDF returns P(X <= x).
func (d Beta) CDF(x float64) float64 {
	cdf, _ := d.tails(x)
	return cdf
}

// Survival returns P(X > x).
func (d Beta) Survival(x float64) float64 {
	_, survival := d.tails(x)
	return survival
}

func (d Beta) tails(x float64) (cdf, survival float64) {
	switch {
	case math.IsNaN(x):
		return x, x
	case x <= 0:
		return 0, 1
	case x >= 1:
		return 1, 0
	}
	return d.shapes.tails(betaPointAt(x))
}

// Quantile returns the x with CDF(x) = u. With a small shape that may round to 0 or 1.
func (d Beta) Quantile(u float64) float64 {
	switch {
	case !isProbability(u):
		return math.NaN()
	case u == 0 || u == 1 || u == 0.5 && d.shapes.a == d.shapes.b:
		return u
	}
	p := betaPointOfLogit(d.shapes.logitQuantile(u, 1-u))
	if p.y < p.x {
		return 1 - p.y
	}
	return p.x
}

// Mean returns alpha / (alpha + beta).
func (d Beta) Mean() float64 { return d.shapes.a / (d.shapes.a + d.shapes.b) }

// Variance returns alpha beta / ((alpha + beta)^2 (alpha + beta + 1)).
func (d Beta) Variance() float64 {
	sum := d.shapes.a + d.shapes.b
	return d.Mean() * (d.shapes.b / sum) / (sum + 1)
}

// StdDev returns the square root of the variance.
func (d Beta) StdDev() float64 { return math.Sqrt(d.Variance()) }

// Sample returns the quantile of one uniform from src.
func (d Beta) Sample(src Source) float64 { return d.Quantile(src.Uniform()) }
