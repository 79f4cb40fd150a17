package device

import (
	"math/bits"
	"sync"
	"unsafe"
)

// spare holds reads that are no longer needed, by the power of two that is their
// capacity. Fresh memory must be cleared, and is slow the first time it is touched.
var spare [64]sync.Pool

// Recycle lets a later job overwrite one of an Output's reads.
func Recycle(read []byte) {
	if cap(read) > 0 {
		spare[bits.Len(uint(cap(read)))-1].Put(&read)
	}
}

// room is aligned for any Number and has been touched, and its contents are undefined.
func room(size int) []byte {
	if size == 0 {
		return nil
	}
	power := bits.Len(uint(max(size, 8) - 1))
	if size > hugePage/16 {
		power = max(power, bits.Len(hugePage-1))
	}
	if old, ok := spare[power].Get().(*[]byte); ok {
		return (*old)[:size]
	}
	fresh := allocate(1 << power)[:size]
	for page := 0; page < size; page += 4096 {
		fresh[page] = 1
	}
	return fresh
}

const hugePage = 2 << 20

// allocate asks for huge pages where they fit, since each costs the system about as much as a few small ones.
func allocate(size int) []byte {
	if size < hugePage {
		return Bytes(make([]float64, size/8))
	}
	memory := make([]byte, size+hugePage)
	memory = memory[-uintptr(unsafe.Pointer(&memory[0]))%hugePage:][:size:size]
	adviseHugePages(memory)
	return memory
}
