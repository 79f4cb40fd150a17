// Package tirage is the root of a Monte Carlo simulation framework for OpenCL
// devices and Go. Its packages are:
//
//   - [github.com/tirage-sim/tirage/framework], to run models by name
//   - [github.com/tirage-sim/tirage/framework/model], to write one
//   - [github.com/tirage-sim/tirage/rngapi], for generators and streams
//   - [github.com/tirage-sim/tirage/distapi], for distributions
//   - [github.com/tirage-sim/tirage/events], for discrete-event models
//   - [github.com/tirage-sim/tirage/events/process], for those told as processes
package tirage

import (
	"embed"

	"github.com/tirage-sim/tirage/internal/gobuild/carried"
)

// What a model in Go is built with, and then what builds it.
//
//go:embed rngapi distapi events framework/model/*.go framework/internal/running/layout framework/internal/statistics/sketch
//go:embed internal/input/lazy internal/splitmix internal/protocol internal/input/fault internal/input/parse internal/input/suggest internal/compute/cltext
//go:embed internal/simulated internal/blockwise
//go:embed internal/translate internal/gobuild plugins/internal
var source embed.FS

func init() { carried.Source = source }

//go:embed models.toml
var registry string

// BundledRegistry returns the registry of the models that come with Tirage.
func BundledRegistry() string { return registry }
