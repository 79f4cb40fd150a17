// Package twins is the source of the kernel library's generated laws. Each
// exported function of NAME.go becomes one of kernels/tirage/NAME.cl, named in
// snake case. Where it panics, its twin gives NaN or fails the replication.
package twins

//go:generate go run ../../../translate/generate library . ../../../../kernels/tirage
