package blockwise

import "math"

// Available reports whether this processor can run [Law.Invert]: it has AVX2 and FMA, and the system saves their registers.
var Available = func() bool {
	const fma, osxsave, avx, avx2, vectorState = 1 << 12, 1 << 27, 1 << 28, 1 << 5, 6
	leaves, _, _ := cpuid(0)
	_, _, features := cpuid(1)
	_, extended, _ := cpuid(7)
	return leaves >= 7 && ^features&(fma|osxsave|avx) == 0 && extended&avx2 != 0 && savedState()&vectorState == vectorState
}()

// Invert sets the first n of x to the quantiles of those of u, for n from 1 to [Size]. It may change the rest of x.
// The uniforms must be a generator's: from 2^-53 up, and below 1.
func (law Law) Invert(x, u *Block, n int) {
	if law == Exponential {
		exponentials(x, u, n, &logarithm)
	} else {
		normals(x, u, n, &quantileCentre)
	}
}

// logarithm has the coefficients of distapi's logRemainder, in the order of their use, and then the two parts of log 2.
var logarithm = [9]float64{
	0.15331449867342115, 0.14619766000672704, 0.2222221101888408, 0.18182897422561295,
	0.3999999999989786, 0.2857142862670092, 0.666666666666667,
	math.Ln2 - ln2High, ln2High,
}

const ln2High = 0x1.62e42fefa39efp-1

// quantileCentre has the coefficients of its namesake in distapi, above and below the line, highest power first.
var quantileCentre = [14][2]float64{
	{1.3713842054934083e+24, 2.5867909275798766e+24},
	{1.3879987786655883e+25, 1.0471517893465032e+25},
	{1.885063343603004e+25, 9.345545736327448e+24},
	{7.656121180661288e+24, 2.894927249459816e+24},
	{1.2061003827055612e+24, 3.739180103733517e+23},
	{8.313522970517479e+22, 2.204998569113661e+22},
	{2.6642297994898676e+21, 6.214644505975833e+20},
	{4.078718021050693e+19, 8.526684093979517e+18},
	{2.991983005012613e+17, 5.679016846553837e+16},
	{1030947093377145.4, 179181174350657.88},
	{1588574056947.9517, 253902749485.2933},
	{993027918.9315904, 145836249.36593485},
	{206299.10121139264, 27562.08093018692},
	{8.556388814110475, 1.0},
}

func cpuid(leaf uint32) (a, b, c uint32)
func savedState() uint32

//go:noescape
func exponentials(x, u *Block, n int, coefficients *[9]float64)

//go:noescape
func normals(x, u *Block, n int, coefficients *[14][2]float64)
