// Package rngapi provides random number generators whose sequence is cut into
// streams, and each stream into substreams, so that parallel work can be
// repeated to the bit. MRG32k3a, MRG31k3p, LFSR113 and Philox4x32 give the same
// numbers as clRNG.
//
// A [Generator] gives a [State]: its default, one made from a seed, or one made
// from words. A [Creator] based on that state hands out each [Stream]. A [Jump]
// moves states directly, for code that keeps its own books.
//
// All of these are plain values: assignment copies them, and nothing is shared.
// Draws allocate nothing. The numbers that a state gives never change from one
// release to the next. They are not fit for cryptography.
package rngapi
