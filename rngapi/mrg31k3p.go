package rngapi

// MRG31k3p, by Pierre L'Ecuyer and Renée Touzin:
//
//	x[n] = 2^22 x[n-2] +   129 x[n-3]  mod m1
//	y[n] = 2^15 y[n-1] + 32769 y[n-3]  mod m2
//
// Each triple of the state is kept newest first.
const (
	mrg31M1, mrg31X2, mrg31X3 = 1<<31 - 1, 1 << 22, 129
	mrg31M2, mrg31Y1, mrg31Y3 = 1<<31 - 21069, 1 << 15, 32769
)

var mrg31k3p = mrg{
	newRecurrence(mrg31M1, matrix{{0, mrg31X2, mrg31X3}, {1, 0, 0}, {0, 1, 0}}),
	newRecurrence(mrg31M2, matrix{{mrg31Y1, 0, mrg31Y3}, {1, 0, 0}, {0, 1, 0}}),
}

// Both moduli are 2^31 - c, so the bits above the 31st count c each. Folding
// them in once leaves less than twice the modulus.

func mrg31X(x2, x3 uint64) uint64 {
	x := mrg31X2*x2 + mrg31X3*x3
	x = x>>31 + x&(1<<31-1)
	return min(x, x-mrg31M1)
}

// mrg31Y leaves out the last subtraction, and takes a y1 without it.
func mrg31Y(y1, y3 uint64) uint64 {
	y := mrg31Y1*y1 + mrg31Y3*y3
	return y>>31*(1<<31-mrg31M2) + y&(1<<31-1)
}

func mrg31NextX(w *[maxWords]uint32) uint64 {
	x := mrg31X(uint64(w[1]), uint64(w[2]))
	w[0], w[1], w[2] = uint32(x), w[0], w[1]
	return x
}

func mrg31NextY(w *[maxWords]uint32) uint64 {
	y := mrg31Y(uint64(w[3]), uint64(w[5]))
	y = min(y, y-mrg31M2)
	w[3], w[4], w[5] = uint32(y), w[3], w[4]
	return y
}

// mrg31Fill keeps the state in registers, which single draws cannot.
func mrg31Fill(w *[maxWords]uint32, dst []float64) {
	x1, x2, x3, y1, y2, y3 := uint64(w[0]), uint64(w[1]), uint64(w[2]), uint64(w[3]), uint64(w[4]), uint64(w[5])
	loose := y1 // the next step need not wait for its reduction
	for i := range dst {
		x1, x2, x3 = mrg31X(x2, x3), x1, x2
		loose = mrg31Y(loose, y3)
		y1, y2, y3 = min(loose, loose-mrg31M2), y1, y2
		dst[i] = float64(combine(x1, y1, mrg31M1)) * 0x1p-31
	}
	w[0], w[1], w[2], w[3], w[4], w[5] = uint32(x1), uint32(x2), uint32(x3), uint32(y1), uint32(y2), uint32(y3)
}
