// Package passes has a function for each pass, named after it. Its golden file shows it before and after that pass first changes it.
package passes

import (
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/rngapi"
)

func Straighten(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x
}

func Propagate(x float64) float64 {
	y := x
	z := y * 2
	return z + math.Sqrt(y)
}

func Dead(x float64) float64 {
	unread := 0.0
	for range 3 {
		unread += x
	}
	return x
}

func Ranges(s *rngapi.Stream) int {
	sum := s.Int(1, 6) + s.Int(1, 6)
	return sum * sum
}

func Fold(s *rngapi.Stream) float64 {
	return [...]float64{2, 3, 5}[s.Int(0, 2)]
}

func Lanes(x float64) float64 {
	for range 10 {
		if x > 1 {
			break
		}
		x *= 2
	}
	return x
}

func Join(a, b *rngapi.Stream) float64 {
	if a.Uniform() < 0.25 {
		return 1
	}
	return b.Uniform()
}

func Shadow(x, y float64) int {
	a, best := [...]float64{x, y, x * y}, 0
	for i := range a {
		if a[i] < a[best] {
			best = i
		}
	}
	return best
}

func Ahead(s *rngapi.Stream) (sum float64) {
	for range 10 {
		sum += distapi.StandardNormalQuantile(s.Uniform())
	}
	return sum
}
