package rngapi

// A generator that is added to specs must be added to each switch below.
const noDrawMessage = "rngapi: the stream's generator has no case in draw.go"

// Uniform returns the next draw, strictly between 0 and 1. Its resolution is
// 2^-31 for MRG31k3p and about 2^-32 for the others.
func (s *Stream) Uniform() float64 {
	// The float64 conversions stop a product from being fused with the
	// subtraction below or with the caller's arithmetic.
	var u float64
	switch w := &s.position.words; s.position.generator | s.diversion {
	case MRG32k3a:
		u = float64(float64(combine(mrg32NextX(w), mrg32NextY(w), mrg32M1)) * mrg32Scale)
		refuseZero(w)
	case MRG31k3p:
		u = float64(float64(combine(mrg31NextX(w), mrg31NextY(w), mrg31M1)) * 0x1p-31)
	case LFSR113:
		// Counting from 1 to 2^32 puts 0 at the top. clRNG divides, and a product
		// with the reciprocal differs in the last bit for one z in 745. Without
		// a division, fma(z, 0x1.fffffffep-33, z*0x1p-96) is right for every z.
		z := int64(lfsrNext((*[lfsrWords]uint32)(w[:]))-1) + 1
		u = float64(z) / (1<<32 + 1)
	case Philox4x32:
		u = float64((float64(s.philoxNext()) + 0.5) * 0x1p-32)
	case CLFSRMRG:
		u = float64(float64(max(2*int64(s.Uint32()), 1)) * 0x1p-33) // 0 counts as 0.5
	default:
		if s.diversion == inBlock {
			return s.blockUniform()
		}
		return s.pointUniform()
	}
	if s.antithetic {
		return 1 - u
	}
	return u
}

// Int returns a + floor((b-a+1) u) for the next uniform u: an integer from a to
// b, both included. If b is below a, the two change places.
//
// One draw holds about 32 bits, so the chances of two values may differ by one
// part in 2^31/(b-a+1): with MRG32k3a, only 40% of the integers from 0 to
// 1,717,986,834 that it gives are even. For ranges of many millions use Int in
// package distapi/draw.
func (s *Stream) Int(a, b int) int {
	a, b = min(a, b), max(a, b)
	if count := b - a + 1; count > 0 {
		return a + int(float64(float64(count)*s.Uniform()))
	}
	return a + int(uint(float64((float64(uint(b-a))+1)*s.Uniform()))) // the count overflows an int
}

// Uint32 returns the next draw as the generator's raw word, for test
// batteries. MRG31k3p's 31 bits are the top ones, and MRG32k3a's words run
// from 1 to 2^32 - 209. The antithetic switch has no effect on it.
func (s *Stream) Uint32() uint32 {
	s.leaveBlocks()
	switch w := &s.position.words; s.position.generator {
	case MRG32k3a:
		refuseZero(w)
		return combine(mrg32NextX(w), mrg32NextY(w), mrg32M1)
	case MRG31k3p:
		return combine(mrg31NextX(w), mrg31NextY(w), mrg31M1) << 1
	case LFSR113:
		return lfsrNext((*[lfsrWords]uint32)(w[:]))
	case Philox4x32:
		return s.philoxNext()
	case CLFSRMRG:
		return combine(mrg31NextX(w), mrg31NextY(w), mrg31M1)<<1 ^ lfsrNext((*[lfsrWords]uint32)(w[mrgWords:]))
	}
	panic(noDrawMessage)
}

// Uint64 returns 64 uniform bits, which makes a *Stream a math/rand/v2 Source.
// It takes three draws from MRG32k3a and MRG31k3p and two from the others. The
// antithetic switch has no effect on it.
func (s *Stream) Uint64() uint64 {
	// Two draws of an MRG fall short of 64 bits. Three, as the digits of a
	// number in base m1, span at least 2^92, whose low 64 bits are even.
	var base, n uint64
	var shift uint
	switch s.position.generator {
	case MRG32k3a:
		base = mrg32M1
	case MRG31k3p:
		base, shift = mrg31M1, 1
	case LFSR113, Philox4x32, CLFSRMRG:
		return uint64(s.Uint32())<<32 | uint64(s.Uint32())
	default:
		panic(noDrawMessage)
	}
	for range 3 {
		n = n*base + uint64(s.Uint32()>>shift)
	}
	return n
}

// Fill sets each element of dst, in order, to the next [Stream.Uniform].
func (s *Stream) Fill(dst []float64) {
	s.leaveBlocks()
	switch g, w := s.position.generator|s.diversion, &s.position.words; {
	case g == MRG32k3a && !s.antithetic && len(dst) > 0:
		refuseZero(w)
		mrg32Fill(w, dst)
	case g == MRG31k3p && !s.antithetic:
		mrg31Fill(w, dst)
	default:
		for i := range dst {
			dst[i] = s.Uniform()
		}
	}
}

// FillInt sets each element of dst, in order, to the next [Stream.Int].
func (s *Stream) FillInt(dst []int, a, b int) {
	a, b = min(a, b), max(a, b)
	var buffer [64]float64
	for len(dst) > 1 && b-a+1 > 0 { // unless the count overflows an int
		u := buffer[:min(len(dst), len(buffer))]
		s.Fill(u)
		for i, count := 0, float64(b-a+1); i < len(u); i++ {
			dst[i] = a + int(float64(count*u[i]))
		}
		dst = dst[len(u):]
	}
	for i := range dst {
		dst[i] = s.Int(a, b)
	}
}

// refuseZero catches the zero Stream, an MRG32k3a that would give one number for ever.
func refuseZero(w *[maxWords]uint32) {
	if w[2] == 0 && w[0]|w[1] == 0 {
		panic("rngapi: draw from a zero Stream; get one from a Creator or a State")
	}
}
