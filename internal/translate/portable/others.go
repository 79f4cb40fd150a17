package portable

import (
	"cmp"

	"github.com/tirage-sim/tirage/rngapi"
)

// Each of these is named after its package or type, and its function.

func slicesMax[S ~[]E, E cmp.Ordered](s S) E {
	most := s[0]
	for _, x := range s[1:] {
		most = max(most, x)
	}
	return most
}

func slicesMin[S ~[]E, E cmp.Ordered](s S) E {
	least := s[0]
	for _, x := range s[1:] {
		least = min(least, x)
	}
	return least
}

func slicesClone[S ~[]E, E any](s S) S {
	if s == nil {
		return nil
	}
	clone := make(S, len(s))
	copy(clone, s)
	return clone
}

func slicesIndex[S ~[]E, E comparable](s S, wanted E) int {
	for i, x := range s {
		if x == wanted {
			return i
		}
	}
	return -1
}

func slicesContains[S ~[]E, E comparable](s S, wanted E) bool { return slicesIndex(s, wanted) >= 0 }

func slicesBinarySearch[S ~[]E, E cmp.Ordered](s S, wanted E) (int, bool) {
	at := sortSearch(len(s), func(i int) bool { return !cmpLess(s[i], wanted) })
	return at, at < len(s) && !cmpLess(wanted, s[at])
}

func sortSearch(n int, reached func(int) bool) int {
	low := 0
	for high := n; low < high; {
		if middle := low + (high-low)>>1; reached(middle) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}

func sortSearchFloat64s(s []float64, wanted float64) int {
	return sortSearch(len(s), func(i int) bool { return s[i] >= wanted })
}

// Elements that are equal but not the same, such as 0 and -0, may end in another order than Go's.
func slicesSort[S ~[]E, E cmp.Ordered](s S) {
	for i := 1; i < len(s); i++ {
		for j := i; j > 0 && cmpLess(s[j], s[j-1]); j-- {
			s[j], s[j-1] = s[j-1], s[j]
		}
	}
}

func sortFloat64s(s []float64) { slicesSort(s) }

func sortInts(s []int) { slicesSort(s) }

func cmpLess[T cmp.Ordered](x, y T) bool { return x < y || x != x && y == y }

func cmpOr[T comparable](values ...T) T {
	var zero T
	for _, x := range values {
		if x != zero {
			return x
		}
	}
	return zero
}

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
