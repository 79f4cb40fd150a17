package summary

import "slices"

// Pair also keeps the moments of any weighted sum of two slots' differences from
// the baseline. It only appends, and must come before the shape is used.
func (s *Shape) Pair(a, b int, estimates [][]int) {
	for _, used := range estimates {
		s.keep(s.Difference(a, used), s.Difference(b, used))
		s.keepThirds(slices.Concat(s.Difference(a, used), s.Difference(b, used)))
	}
}
