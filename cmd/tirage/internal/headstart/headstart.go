// Package headstart starts the OpenCL worker of a command that is sure to want it,
// while the rest of the program initialises. It imports little, so that it comes early.
package headstart

import (
	"os"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/compute/device"
)

func init() {
	if wantsWorker(os.Args[1:]) {
		device.StartEarly()
	}
}

// End stops the worker if the command did not use it after all.
func End() { device.StopEarly() }

// wantsWorker is only a guess, since the flags are not parsed yet. A wrong one costs time, and nothing else.
func wantsWorker(args []string) bool {
	return len(args) > 1 && slices.Contains([]string{"run", "optimize", "explore", "study"}, args[0]) &&
		!slices.ContainsFunc(args, func(arg string) bool {
			return slices.Contains([]string{"host", "--device=host", "--help", "-h"}, strings.ToLower(arg)) || strings.HasPrefix(arg, "--threads")
		})
}
