package draw

import (
	"cmp"
	"math"
	"slices"
)

func incrementDeviations(times []float64) []float64 {
	deviations, previous := make([]float64, len(times)), 0.0
	for i, t := range times {
		deviations[i], previous = math.Sqrt(t-previous), t
	}
	return deviations
}

// bridgeSteps splits the gaps level by level, each at the time nearest its
// middle. That is where most variance is left, however uneven the times are.
func bridgeSteps(times []float64) []bridgeStep {
	last := len(times) - 1
	steps := []bridgeStep{{point: last, deviation: math.Sqrt(times[last])}}
	type gap struct{ left, right int } // a left of -1 is time 0
	for gaps := []gap{{-1, last}}; len(gaps) > 0; gaps = gaps[1:] {
		left, right := gaps[0].left, gaps[0].right
		if right-left < 2 {
			continue
		}
		start, end := 0.0, times[right]
		if left >= 0 {
			start = times[left]
		}
		point, _ := slices.BinarySearch(times, (start+end)/2)
		if point == right || point > left+1 && times[point-1]-start >= end-times[point] {
			point--
		}
		point = max(point, left+1) // the middle may have rounded down to the start
		before, after := times[point]-start, end-times[point]
		step := bridgeStep{point, left, right, after / (end - start), before / (end - start), 0}
		step.deviation = math.Sqrt(before * step.leftWeight)
		if left < 0 {
			step.left, step.leftWeight = right, 0
		}
		steps = append(steps, step)
		gaps = append(gaps, gap{left, point}, gap{point, right})
	}
	return steps
}

// principalComponents starts from the paths that single increments make, and
// rotates pairs of them until all are orthogonal: Hestenes's form of Jacobi's
// method. Rotations keep the covariance, so the law is right at every stage.
func principalComponents(times []float64) []float64 {
	const mostSweeps = 30
	n := len(times)
	paths := make([][]float64, n)
	for j, deviation := range incrementDeviations(times) {
		paths[j] = append(make([]float64, j, n), slices.Repeat([]float64{deviation}, n-j)...)
	}
	for sweep, moved := 0, true; moved && sweep < mostSweeps; sweep++ {
		moved = false
		for j, path := range paths {
			for _, other := range paths[j+1:] {
				moved = orthogonalize(path, other) || moved
			}
		}
	}
	slices.SortStableFunc(paths, func(a, b []float64) int { return cmp.Compare(dot(b, b), dot(a, a)) })
	for _, path := range paths {
		// A fixed sign keeps common random numbers in step when the times change.
		sign := math.Copysign(1, path[n-1])
		for i := range path {
			path[i] *= sign
		}
	}
	return slices.Concat(paths...)
}

// orthogonalize rotates two paths to a right angle, and reports whether they needed it.
func orthogonalize(a, b []float64) bool {
	var aa, bb, ab float64
	for i, x := range a {
		aa, bb, ab = math.FMA(x, x, aa), math.FMA(b[i], b[i], bb), math.FMA(x, b[i], ab)
	}
	if math.Abs(ab) <= 1e-12*math.Sqrt(aa)*math.Sqrt(bb) {
		return false
	}
	cotangent := (bb - aa) / (ab + ab) // of twice the angle
	tangent := math.Copysign(1, cotangent) / (math.Abs(cotangent) + math.Sqrt(math.FMA(cotangent, cotangent, 1)))
	cosine := 1 / math.Sqrt(math.FMA(tangent, tangent, 1))
	sine := cosine * tangent
	for i, x := range a {
		a[i], b[i] = math.FMA(cosine, x, -sine*b[i]), math.FMA(sine, x, cosine*b[i])
	}
	return true
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum = math.FMA(x, b[i], sum)
	}
	return sum
}
