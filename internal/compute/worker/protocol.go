package worker

import (
	"syscall"
	"time"

	"github.com/tirage-sim/tirage/internal/compute/opencl"
)

// The host and its worker are the same binary, so these gob messages need no
// version. The worker sends a greeting, then answers each request in turn.

// Greeting lists the devices, or says why there are none.
type Greeting struct {
	Devices []opencl.Info
	Problem string
}

// Request is launches that run in order, then reads. The raw bytes of its uploads follow it.
type Request struct {
	Device   int
	Programs map[int]Program // new to the worker
	Uploads  []Upload        // new to the worker
	Releases []uint64
	Idle     []int // programs to release
	Scratch  []int
	Launches []Launch
	Reads    []Read
	Shared   int // bytes that the host has mapped of the worker's file 5
}

// Program is a clsource.Program.
type Program struct {
	Source, Options string
	ReadsFiles      bool
}

// Upload is data that kernels only read.
type Upload struct {
	ID   uint64
	Size int
}

// Launch runs a kernel, or with no items only builds it.
type Launch struct {
	Program int
	Kernel  string
	Items   int
	Args    []Argument
}

// Kind says what an argument's value is.
type Kind uint8

// A value is a plain number, the index of a scratch buffer, the number of an upload, or unused.
const (
	Ulong Kind = iota
	Scratch
	Data
	Bytes
)

// Argument is one of a kernel's.
type Argument struct {
	Kind  Kind
	Value uint64
	Bytes []byte // of a buffer for this launch alone
}

// Read is a range of a scratch buffer.
type Read struct{ From, Offset, Size int }

// Response, if successful, is followed by the raw bytes of the request's reads.
// Once new programs are built, a response that only says so comes before it.
type Response struct {
	Built    bool
	Shared   bool // the reads are in the shared memory instead
	Problem  string
	BuildLog bool // Problem is a compiler's log
	Elapsed  time.Duration
}

// MapShared maps the file through which reads come back, or returns nil.
func MapShared(file uintptr, size int) []byte {
	memory, _ := syscall.Mmap(int(file), 0, size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_SHARED)
	return memory
}
