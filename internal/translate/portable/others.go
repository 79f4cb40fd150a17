package portable

import (
	"github.com/tirage-sim/tirage/rngapi"
)

// Each of these is named after its package or type, and its function.

func bitsOnesCount64(x uint64) (count int) {
	for ; x != 0; x &= x - 1 {
		count++
	}
	return count
}

func bitsLen64(x uint64) (length int) {
	for ; x != 0; x >>= 1 {
		length++
	}
	return length
}

func bitsOnesCount(x uint) int { return bitsOnesCount64(uint64(x)) }

func bitsLen(x uint) int { return bitsLen64(uint64(x)) }

func bitsOnesCount32(x uint32) int { return bitsOnesCount64(uint64(x)) }

func bitsLen32(x uint32) int { return bitsLen64(uint64(x)) }

func bitsTrailingZeros64(x uint64) int { return bitsLen64(^x & (x - 1)) }

func bitsTrailingZeros(x uint) int { return bitsTrailingZeros64(uint64(x)) }

func bitsTrailingZeros32(x uint32) int { return bitsLen32(^x & (x - 1)) }

func bitsRotateLeft64(x uint64, k int) uint64 { return x<<(k&63) | x>>(-k&63) }

func bitsRotateLeft32(x uint32, k int) uint32 { return x<<(k&31) | x>>(-k&31) }

func bitsRotateLeft(x uint, k int) uint { return uint(bitsRotateLeft64(uint64(x), k)) }

func streamFill(s *rngapi.Stream, dst []float64) {
	for i := range dst {
		dst[i] = s.Uniform()
	}
}

func streamFillInt(s *rngapi.Stream, dst []int, a, b int) {
	for i := range dst {
		dst[i] = s.Int(a, b)
	}
}
