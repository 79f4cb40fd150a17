// Package kernels holds Tirage's OpenCL C library: lane types, generators,
// streams, distributions and the kernels that launch a model.
// docs/kernel-api.md says which of its names a model may rely on.
package kernels

import "embed"

//go:embed tirage/*.cl
var library embed.FS

// Source returns a file of the library by the name that models include, such as "tirage/normal.cl".
func Source(name string) (text string, found bool) {
	data, err := library.ReadFile(name)
	return string(data), err == nil
}
