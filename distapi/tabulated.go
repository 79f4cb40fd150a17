package distapi

import "math"

// Tabulated inverts a continuous law by a look-up and a short polynomial, however
// slow the law's own quantile is. Make one with [NewTabulated], in Prepare.
//
// It is numerical inversion in the manner of Derflinger, Hörmann and Leydold (2010), on another grid. A tail's probability,
// u or 1 - u, is cut into octaves and each of those into equal cells. So the cell follows from the bits of that
// probability with no search, and the tails are as finely drawn as the centre. A cell that one polynomial cannot fit is halved.
type Tabulated struct {
	pieces          []piece // the cells of the two tails in turn, from the outermost in; and then all the halves
	lowest, highest float64
}

// A piece is a polynomial in the share of its width, measured from the tail's end.
type piece struct {
	halves                 int32 // if not 0, the place of the two pieces that replace it
	c0, c1, c2, c3, c4, c5 float64
}

const (
	tableOctaves   = 53 // below 1/2
	leastTail      = 0.5 / (1 << tableOctaves)
	cellBits       = 4
	cellsPerOctave = 1 << cellBits
	exponentBias   = 1023
)

// Quantile returns an x with CDF(x) within 1e-10 of u, and NaN outside [0, 1].
// Within 2^-54 of 0 or 1 it gives the quantile at that distance, so it is always finite.
func (d Tabulated) Quantile(u float64) float64 {
	if !isProbability(u) {
		return math.NaN()
	}
	return d.invert(u)
}

// Sample returns the quantile of one uniform from src.
func (d Tabulated) Sample(src Source) float64 { return d.invert(src.Uniform()) }

func (d Tabulated) invert(u float64) float64 {
	tail := max(min(u, 1-u), leastTail)
	bits := math.Float64bits(tail)
	i := 2 * (int32(bits>>(fractionBits-cellBits)) - (exponentBias-1-tableOctaves)*cellsPerOctave)
	if u > 0.5 {
		i++
	}
	t := float64(tail * math.Float64frombits((2*exponentBias+cellBits-bits>>fractionBits)<<fractionBits))
	t -= math.Floor(t)
	for halves := d.pieces[i].halves; halves != 0; halves = d.pieces[i].halves {
		i, t = halves, t+t
		if t >= 1 {
			i, t = i+1, t-1
		}
	}
	return min(max(d.pieces[i].at(t), d.lowest), d.highest)
}

func (p *piece) at(t float64) float64 {
	return math.FMA(math.FMA(math.FMA(math.FMA(math.FMA(p.c5, t, p.c4), t, p.c3), t, p.c2), t, p.c1), t, p.c0)
}
