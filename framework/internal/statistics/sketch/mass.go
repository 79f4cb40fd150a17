package sketch

import "math"

// mass is a sum of weights whose bits do not depend on their order. Each weight is cut into digits at
// fixed binary places, which are added up apart, and only the three highest places that any has reached
// are kept, as in Demmel and Nguyen's reproducible summation (2013). So each weight is off
// by less than 2^-40 of the greatest, and there is room for 2^44 of them, or any number of ones.
type mass struct {
	place  uint64 // of the first digit; 0 if there is nothing
	digits [3]uint64
}

const (
	digitBits  = 20
	placeOfOne = 54
	lastPlace  = placeOfOne + 1023/digitBits
)

// massOf takes a finite weight above 0. It takes one too small for all its bits as the least that has them.
func massOf(weight float64) mass {
	word := max(math.Float64bits(weight), 1<<52)
	top, significand := word>>52+placeOfOne*digitBits-1023, word&(1<<52-1)|1<<52
	over := top % digitBits
	rest := significand << (12 + over)
	return mass{top / digitBits, [3]uint64{significand >> (52 - over), rest >> (64 - digitBits), rest >> (64 - 2*digitBits) & (1<<digitBits - 1)}}
}

func (m *mass) add(other *mass) {
	if m.place == other.place {
		m.digits[0] += other.digits[0]
		m.digits[1] += other.digits[1]
		m.digits[2] += other.digits[2]
		return
	}
	lower := *other
	if lower.place > m.place {
		*m, lower = lower, *m
	}
	for i, gap := uint64(0), m.place-lower.place; i+gap < 3; i++ {
		m.digits[i+gap] += lower.digits[i]
	}
}

func (m mass) weight() float64 {
	const base = 1 << digitBits
	return math.Ldexp(float64(m.digits[0])+(float64(m.digits[1])+float64(m.digits[2])/base)/base, (int(m.place)-placeOfOne)*digitBits)
}
