// Tirage runs Monte Carlo models by name, on OpenCL devices or in Go.
package main

import (
	"os"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/cli"
)

func main() { os.Exit(cli.Main()) }
