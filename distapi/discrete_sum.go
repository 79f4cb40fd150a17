package distapi

import "math"

// compensatedSum adds numbers with an error that does not grow with their
// count, by keeping what each addition rounds away (Knuth's two-sum).
type compensatedSum struct {
	sum, lost float64
}

// add returns the new value of the sum.
func (s *compensatedSum) add(x float64) float64 {
	sum := s.sum + x
	taken := sum - s.sum
	s.lost += (s.sum - (sum - taken)) + (x - taken)
	s.sum = sum
	return s.value()
}

func (s *compensatedSum) value() float64 { return s.sum + s.lost }

// scaledToUnit returns xs divided by 2^largestExponent(xs). That keeps their
// ratios exact, and their sums and squares clear of overflow.
func scaledToUnit(xs []float64) []float64 {
	exponent := largestExponent(xs)
	scaled := make([]float64, len(xs))
	for i, x := range xs {
		scaled[i] = math.Ldexp(x, -exponent)
	}
	return scaled
}

// largestExponent returns the e that puts the largest magnitude in [2^(e-1), 2^e).
func largestExponent(xs []float64) int {
	largest := 0.0
	for _, x := range xs {
		largest = max(largest, math.Abs(x))
	}
	_, exponent := math.Frexp(largest)
	return exponent
}
