// Package tirage is the root of a Monte Carlo simulation framework for OpenCL
// devices and Go. Its packages are:
//
//   - [github.com/tirage-sim/tirage/framework], to run models by name
//   - [github.com/tirage-sim/tirage/framework/model], to write one
//   - [github.com/tirage-sim/tirage/rngapi], for generators and streams
//   - [github.com/tirage-sim/tirage/distapi], for distributions
package tirage

import _ "embed"

//go:embed models.toml
var registry string

// BundledRegistry returns the registry of the models that come with Tirage.
func BundledRegistry() string { return registry }
