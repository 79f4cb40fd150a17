package summary

// Mix also keeps the moments of any weighted sum of some slots' differences from
// the baseline. It only appends, and must come before the shape is used.
func (s *Shape) Mix(slots []int, estimates [][]int) {
	for _, used := range estimates {
		var series []int
		for _, slot := range slots {
			s.keep(series, s.Difference(slot, used))
			series = append(series, s.Difference(slot, used)...)
		}
		s.keepThirds(series)
	}
}
