package rngapi

import "math/bits"

// MRG32k3a, by Pierre L'Ecuyer:
//
//	x[n] = 1403580 x[n-2] -  810728 x[n-3]  mod m1
//	y[n] =  527612 y[n-1] - 1370589 y[n-3]  mod m2
//
// Each triple of the state is kept oldest first.
const (
	mrg32M1, mrg32X2, mrg32X3 = 4294967087, 1403580, 810728
	mrg32M2, mrg32Y1, mrg32Y3 = 4294944443, 527612, 1370589

	mrg32Scale = 2.328306549295727688e-10 // 1 / (m1 + 1)
)

var mrg32k3a = mrg{
	newRecurrence(mrg32M1, matrix{{0, 1, 0}, {0, 0, 1}, {mrg32M1 - mrg32X3, mrg32X2, 0}}),
	newRecurrence(mrg32M2, matrix{{0, 1, 0}, {0, 0, 1}, {mrg32M2 - mrg32Y3, 0, mrg32Y1}}),
}

// The two halves of a draw are apart so that each is small enough to inline.

func mrg32NextX(w *[maxWords]uint32) uint64 {
	x := (mrg32X2*uint64(w[1]) + mrg32X3*uint64(mrg32M1-w[0])) % mrg32M1
	w[0], w[1], w[2] = w[1], w[2], uint32(x)
	return x
}

func mrg32NextY(w *[maxWords]uint32) uint64 {
	y := (mrg32Y1*uint64(w[5]) + mrg32Y3*uint64(mrg32M2-w[3])) % mrg32M2
	w[3], w[4], w[5] = w[4], w[5], uint32(y)
	return y
}

// mrg32Fill keeps the state in registers. Each y waits for the last, so it takes that one
// unreduced, and multiplies by Shoup's method, whose chain is half as long as a remainder's.
func mrg32Fill(w *[maxWords]uint32, dst []float64) {
	x0, x1, x2, y0, y1, y2 := uint64(w[0]), uint64(w[1]), uint64(w[2]), uint64(w[3]), uint64(w[4]), uint64(w[5])
	loose := y2
	for i := range dst {
		x0, x1, x2 = x1, x2, (mrg32X2*x1+mrg32X3*(mrg32M1-x0))%mrg32M1
		quotient, _ := bits.Mul64(loose, mrg32Y1<<64/mrg32M2)
		loose = mrg32Y1*loose + mrg32Y3*(mrg32M2-y0) - quotient*mrg32M2
		y0, y1, y2 = y1, y2, loose%mrg32M2
		dst[i] = float64(combine(x2, y2, mrg32M1)) * mrg32Scale
	}
	w[0], w[1], w[2], w[3], w[4], w[5] = uint32(x0), uint32(x1), uint32(x2), uint32(y0), uint32(y1), uint32(y2)
}
