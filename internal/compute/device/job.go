package device

import (
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/tirage-sim/tirage/internal/compute/clsource"
)

// Data is a buffer that kernels only read. It is uploaded on first use and
// stays on the device until Device.Release.
type Data struct {
	id    uint64
	bytes []byte
}

// Number is an element of a buffer.
type Number interface{ uint32 | float32 | float64 }

var lastDataID atomic.Uint64

// NewData wraps values, which must not change afterwards.
func NewData[T Number](values []T) *Data {
	return &Data{lastDataID.Add(1), Bytes(values)}
}

// NewScalars is NewData in the precision of a kernel.
func NewScalars(values []float64, single bool) *Data {
	if single {
		return NewData(convert[float32](values))
	}
	return NewData(values)
}

// Bytes is the memory of values.
func Bytes[T Number](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(T(0))))
}

// Values is what Device.Run read, as numbers.
func Values[T Number](read []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(read))), len(read)/int(unsafe.Sizeof(T(0))))
}

// Scalars is Values in the precision of a kernel.
func Scalars(read []byte, single bool) []float64 {
	if single {
		return convert[float64](Values[float32](read))
	}
	return Values[float64](read)
}

// ScalarSize is the size in bytes of a kernel's scalar.
func ScalarSize(single bool) int {
	if single {
		return 4
	}
	return 8
}

func convert[To, From Number](values []From) []To {
	converted := make([]To, len(values))
	for i, value := range values {
		converted[i] = To(value)
	}
	return converted
}

// Arg is a kernel argument: a Ulong, a Scratch, Words or *Data.
type Arg interface{ isArg() }

type (
	// Ulong is a plain number.
	Ulong uint64
	// Scratch is the index of one of the job's scratch buffers.
	Scratch int
	// Words is a small buffer for this launch alone.
	Words []uint32
)

func (Ulong) isArg()   {}
func (Scratch) isArg() {}
func (Words) isArg()   {}
func (*Data) isArg()   {}

// Launch runs a kernel. Items is rounded up to whole work groups, so the kernel
// must check its index. With no items the kernel is only built.
type Launch struct {
	Program clsource.Program
	Kernel  string
	Items   int
	Args    []Arg
}

// Read is a range of bytes to bring back.
type Read struct {
	From         Scratch
	Offset, Size int
}

// Job is launches that run in order with nothing between them, then reads.
type Job struct {
	Scratch  []int // sizes in bytes; the contents start undefined
	Launches []Launch
	Reads    []Read
	Clock    *Clock // optional
}

// Output is what a job produced.
type Output struct {
	Reads   [][]byte
	Elapsed time.Duration // on the device, without building the programs
}
