package device

import (
	"time"

	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/opencl"
)

// The host and its worker are the same binary, so these gob messages need no
// version. The worker sends a greeting, then answers each request in turn.

type greeting struct {
	Devices []opencl.Info
	Problem string
}

type request struct {
	Device   int
	Programs map[int]clsource.Program // new to the worker
	Uploads  map[uint64][]byte        // new to the worker
	Releases []uint64
	Idle     []int // programs to release
	Scratch  []int
	Launches []launch
	Reads    []Read
	Share    bool // the host has mapped the memory of the worker's file 5
}

type launch struct {
	Program int
	Kernel  string
	Items   int
	Args    []argument
}

type argumentKind uint8

const (
	ulongArgument argumentKind = iota
	scratchArgument
	dataArgument
	wordsArgument
)

type argument struct {
	Kind  argumentKind
	Value uint64
	Words []uint32
}

// A successful response is followed by the raw bytes of the request's reads.
// Once new programs are built, a response that only says so comes before it.
type response struct {
	Built    bool
	Shared   bool // the reads are in the shared memory instead
	Problem  string
	BuildLog bool // Problem is a compiler's log
	Elapsed  time.Duration
}
