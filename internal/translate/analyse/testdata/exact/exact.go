// Package exact has functions whose names say whether their results depend on a draw.
package exact

import "github.com/tirage-sim/tirage/rngapi"

func ExactAfterARandomLoop(s *rngapi.Stream, x float64) float64 {
	for s.Uniform() < 0.5 {
	}
	return 2 * x
}

func ExactSumBesideDraws(s *rngapi.Stream, x float64) (sum float64) {
	for i := 0.0; i < x; i++ {
		if sum += i; s.Uniform() < 0.5 {
			continue
		}
		s.Uniform()
	}
	return sum
}

func ExactUnlessItFails(s *rngapi.Stream, x float64) float64 {
	if s.Uniform() < x {
		panic("no output")
	}
	return x
}

func RandomValue(s *rngapi.Stream, x float64) float64 { return x + s.Uniform() }

func RandomBranch(s *rngapi.Stream, x float64) float64 {
	if s.Uniform() < 1e-9 {
		return 0
	}
	return x
}

func RandomTurns(s *rngapi.Stream, x float64) (count float64) {
	for range 100 {
		count++
		for range 100 {
			if s.Uniform() < x {
				return count
			}
		}
	}
	return count
}

func RandomSkip(s *rngapi.Stream, x float64) (count float64) {
	for range 100 {
		if s.Uniform() < x {
			continue
		}
		count++
	}
	return count
}

func RandomFromAnEarlierTurn(s *rngapi.Stream, x float64) (last float64) {
	for range 100 {
		last, x = x, s.Uniform()
	}
	return last
}

func RandomIndex(s *rngapi.Stream, x float64) float64 {
	var cells [100]float64
	cells[int(100*s.Uniform())] = x
	return cells[0]
}
