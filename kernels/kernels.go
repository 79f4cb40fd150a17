// Package kernels holds Tirage's OpenCL C library: lane types, generators,
// streams, distributions and the kernels that launch a model.
// docs/kernel-api.md says which of its names a model may rely on.
package kernels

import "embed"

// FS has the library's files under the names that models include,
// such as "tirage/normal.cl".
//
//go:embed tirage/*.cl
var FS embed.FS
