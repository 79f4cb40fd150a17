package portable

import "cmp"

// These stand in for functions of slices, sort and cmp, and are named as those of others.go are.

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

func slicesIndexFunc[S ~[]E, E any](s S, wanted func(E) bool) int {
	for i, x := range s {
		if wanted(x) {
			return i
		}
	}
	return -1
}

func slicesContainsFunc[S ~[]E, E any](s S, wanted func(E) bool) bool {
	return slicesIndexFunc(s, wanted) >= 0
}

func slicesMinFunc[S ~[]E, E any](s S, compare func(a, b E) int) E {
	least := s[0]
	for _, x := range s[1:] {
		if compare(x, least) < 0 {
			least = x
		}
	}
	return least
}

func slicesMaxFunc[S ~[]E, E any](s S, compare func(a, b E) int) E {
	most := s[0]
	for _, x := range s[1:] {
		if compare(x, most) > 0 {
			most = x
		}
	}
	return most
}

func slicesEqual[S ~[]E, E comparable](a, b S) bool {
	same := len(a) == len(b)
	for i := 0; same && i < len(a); i++ {
		same = a[i] == b[i]
	}
	return same
}

func slicesReverse[S ~[]E, E any](s S) {
	for i := range len(s) / 2 {
		s[i], s[len(s)-1-i] = s[len(s)-1-i], s[i]
	}
}

func slicesDelete[S ~[]E, E any](s S, from, to int) S {
	left := len(s) - len(s[from:to:len(s)])
	copy(s[from:], s[to:])
	clear(s[left:])
	return s[:left]
}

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
func slicesSort[S ~[]E, E cmp.Ordered](s S) { insertionSort(s, cmpLess[E]) }

func slicesSortStableFunc[S ~[]E, E any](s S, compare func(a, b E) int) {
	insertionSort(s, func(a, b E) bool { return compare(a, b) < 0 })
}

func insertionSort[S ~[]E, E any](s S, less func(a, b E) bool) {
	for i := 1; i < len(s); i++ {
		for j := i; j > 0 && less(s[j], s[j-1]); j-- {
			s[j], s[j-1] = s[j-1], s[j]
		}
	}
}

func sortFloat64s(s []float64) { slicesSort(s) }

func sortInts(s []int) { slicesSort(s) }

func cmpLess[T cmp.Ordered](x, y T) bool { return x < y || x != x && y == y }

func cmpCompare[T cmp.Ordered](x, y T) int {
	switch {
	case cmpLess(x, y):
		return -1
	case cmpLess(y, x):
		return 1
	}
	return 0
}

func cmpOr[T comparable](values ...T) T {
	var zero T
	for _, x := range values {
		if x != zero {
			return x
		}
	}
	return zero
}
