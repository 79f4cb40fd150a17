// Package version says which Tirage this is.
package version

// Tirage is the version of the module, recorded in every result.
const Tirage = "0.1.0"

// Module is the module's import path.
const Module = "github.com/tirage-sim/tirage"
