package twins

import "math"

// whole takes a count that a kernel passes as a real.
func whole(x float64) int {
	if x != math.Floor(x) || math.Abs(x) > 0x1p53 {
		panic("the count is not a whole number")
	}
	return int(x)
}

// narrow refuses a count that a kernel's integer cannot hold.
func narrow(count int) int {
	if count > math.MaxInt32 {
		panic("the count is over 2^31 - 1")
	}
	return count
}
