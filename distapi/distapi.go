// Package distapi provides probability distributions for simulation.
//
// Each law is an immutable value, made by a constructor that checks its
// parameters, and is safe for concurrent use. Tails are computed directly, so
// a probability of 1e-300 has as many correct digits as one of 0.5.
//
// Sample inverts exactly one uniform. That keeps common random numbers in step
// and lets antithetic uniforms give antithetic variates.
//
// Results depend only on operations that IEEE 754 fixes: the four of
// arithmetic, the square root and the fused multiply-add. They have the same
// bits on every architecture, and the same as their OpenCL twins in double
// precision. A model that wants this too should call [Exp], [Log], [Expm1] and
// [Log1p] in place of their namesakes in package math.
package distapi

// A Source gives uniform random numbers strictly between 0 and 1.
// The streams of package rngapi are Sources.
type Source interface {
	Uniform() float64
}

// A Distribution is the law of a real random variable X.
// Its functions return NaN when given NaN.
type Distribution interface {
	// Density returns the density at x, or P(X = x) for a discrete law.
	Density(x float64) float64
	// CDF returns P(X <= x).
	CDF(x float64) float64
	// Survival returns P(X > x). Unlike 1 - CDF(x), it is accurate when small.
	Survival(x float64) float64
	// Quantile returns the smallest x with CDF(x) >= u. At 0 and 1 it returns
	// the ends of the support, which may be infinite, and outside [0, 1] NaN.
	Quantile(u float64) float64
	// Mean returns the expected value of X.
	Mean() float64
	// Variance returns the variance of X.
	Variance() float64
	// StdDev returns the standard deviation of X.
	StdDev() float64
	// Sample returns Quantile(src.Uniform()). It allocates nothing.
	Sample(src Source) float64
}

// Prepared is an object that a plugin can ship to its kernel, where it is a Table.
type Prepared interface {
	// DeviceData returns the table's contents, in the layout that the object's
	// OpenCL twin reads.
	DeviceData() (reals []float64, words []uint32)
}
