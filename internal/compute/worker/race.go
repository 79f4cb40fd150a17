package worker

import (
	"errors"
	"strings"
	"time"

	"github.com/tirage-sim/tirage/internal/compute/opencl"
)

// buildAgainIfRaced repeats a build that fails with no error in its log. PoCL
// does that now and then when processes put the same program in its cache at
// once. A lock would not hold on every file system that a cluster shares.
func buildAgainIfRaced(build func() (opencl.Program, error)) (opencl.Program, error) {
	const tries = 5
	for try := 1; ; try++ {
		program, err := build()
		log, rejected := errors.AsType[opencl.BuildError](err)
		if !rejected || strings.Contains(strings.ToLower(string(log)), "error") {
			return program, err
		}
		if try == tries {
			return 0, "the driver names no error; check that its cache folder (POCL_CACHE_DIR) is writable and has room\n" + log
		}
		time.Sleep(time.Duration(try) * 20 * time.Millisecond)
	}
}
