// Package twins is the source of the kernel library's generated laws. Each
// exported function of NAME.go becomes one of kernels/tirage/NAME.cl, named in
// snake case. Where it panics, its twin gives NaN or fails the replication.
//
// The other laws' twins are written by hand. A generated one may replace such a twin
// if it keeps its bits in both precisions and 90% of its speed, and none does:
//
//   - exponential, normal, lognormal: a generated function is a call, where theirs are
//     a few inlined operations, so it is slower. In single precision the densities
//     also differ where they underflow, since the Go tests for the limit of a double.
//   - weibull: its quantile is slower for the same reason.
//   - gamma, poisson, truncated normal: in single precision the quantiles differ. The
//     hand-written ones have limits of their own for floats, and the Go has those of doubles.
//   - discrete, alias, piecewise linear, and all _table forms: a generated function takes no Table.
//
// The four simplest draws would pass alone, but a generated file includes go.cl, whose
// names, such as wide, a released kernel may use for something else.
package twins

//go:generate go run ../../../translate/generate library . ../../../../kernels/tirage
