package fit

import (
	"math"
	"slices"
)

// triangular takes turns between the mode, which is best at an observation, and the
// ends. The likelihood has many peaks, so it starts from several modes.
func triangular(s sample) ([]float64, string) {
	starts := slices.Concat(sample{s.least(), s.most()}, s.thinned(min(max(4000/len(s), 3), 40)))
	var best []float64
	highest := math.Inf(-1)
	for _, mode := range starts {
		lower, upper, likelihood := s.least(), s.most(), 0.0
		for range 20 {
			lower, upper = triangleEnds(s, lower, mode, upper)
			before := mode
			if mode, likelihood = triangleMode(s, lower, upper); mode == before {
				break
			}
		}
		if best == nil || likelihood > highest {
			best, highest = []float64{lower, mode, upper}, likelihood
		}
	}
	return best, ""
}

func triangleEnds(s sample, lower, mode, upper float64) (float64, float64) {
	width := s.most() - s.least()
	peak, _ := slices.BinarySearch(s, mode)
	// margin is how far an end lies beyond the last observation on its side.
	margin := func(side sample, last, now, other float64) float64 {
		if last == mode {
			return 0
		}
		m, _ := solve(func(m float64) float64 {
			sum := 0.0
			for _, x := range side {
				sum += math.Abs(mode-x) / (math.Abs(x-last) + m)
			}
			return math.Log(sum * (width + m + other) / (math.Abs(mode-last) + m) / s.n())
		}, max(now, width/s.n()/1000), width*1e-14, width*1e3)
		return m
	}
	left, right := s.least()-lower, upper-s.most()
	for change := width; change > 1e-7*width; {
		before := left + right
		left = margin(s[:peak], s.least(), left, right)
		right = margin(s[peak:], s.most(), right, left)
		change = math.Abs(left + right - before)
	}
	return s.least() - left, s.most() + right
}

// triangleMode also gives the log-likelihood, less a constant.
func triangleMode(s sample, lower, upper float64) (mode, highest float64) {
	after := make([]float64, len(s)+1) // the sums of log(upper - x) from each observation on
	for i := len(s) - 1; i >= 0; i-- {
		after[i] = after[i+1] + math.Log(upper-s[i])
	}
	mode, highest = s.least(), math.Inf(-1)
	before := 0.0
	for i := 0; i < len(s); {
		x, end := s[i], i+1
		for end < len(s) && s[end] == x {
			end++
		}
		likelihood := -s.n() * math.Log(upper-lower)
		if i > 0 {
			likelihood += before - float64(i)*math.Log(x-lower)
		}
		if end < len(s) {
			likelihood += after[end] - float64(len(s)-end)*math.Log(upper-x)
		}
		if likelihood > highest {
			mode, highest = x, likelihood
		}
		before, i = before+float64(end-i)*math.Log(x-lower), end
	}
	return mode, highest
}
