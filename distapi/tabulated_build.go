package distapi

import (
	"errors"
	"fmt"
	"math"
)

// Continuous is what [NewTabulated] needs of a law. Every continuous [Distribution] is one.
type Continuous interface {
	// CDF returns P(X <= x), for any finite x.
	CDF(x float64) float64
}

const (
	promisedError = 1e-10
	testedError   = promisedError / 5 // at a few points of each piece
	tailError     = 1e-8              // relative to the tail's probability
	cdfNoise      = 0x1p-51           // that of a tail which is computed as a difference from 1
	maxPieces     = 1 << 18
)

// NewTabulated prepares the table of a continuous law, from some 30,000 calls of its CDF. If the law also has
// the Survival of a [Distribution], that gives the upper tail. If it has Quantile, that gives the ends of its support.
//
// The error in u is under 1e-10, unless the cdf rises by more than that between neighbouring
// float64s: there x is within two of them. A law with an atom is refused.
func NewTabulated(law Continuous) (Tabulated, error) {
	if law == nil {
		return Tabulated{}, errors.New("tabulated: the law is nil")
	}
	first, last := -math.MaxFloat64, math.MaxFloat64
	if q, has := law.(interface{ Quantile(float64) float64 }); has && q.Quantile(0) < q.Quantile(1) {
		first, last = max(first, math.Nextafter(q.Quantile(0), first)), min(last, q.Quantile(1))
	}
	survival := func(x float64) float64 { return 1 - law.CDF(x) }
	if s, has := law.(interface{ Survival(float64) float64 }); has {
		survival = s.Survival
	}
	b := &tabulator{pieces: make([]piece, 2*(tableOctaves*cellsPerOctave+1)), first: first, last: last}
	b.tail, b.sign = law.CDF, 1
	lowest := b.fillTail(0)
	b.tail, b.sign = survival, -1
	highest := b.fillTail(1)
	for i := len(b.pieces) - 1; i >= 0 && b.err == nil; i -= cellsPerOctave - 1 {
		if x := b.pieces[i].c0; x > first && x < last && !(math.Abs(law.CDF(x)+survival(x)-1) < promisedError) {
			b.fail("its CDF and Survival do not add up to 1 at %v", x)
		}
	}
	if b.err != nil {
		return Tabulated{}, b.err
	}
	return Tabulated{b.pieces, lowest, highest}, nil
}

// A tabulator works on one tail at a time. It sees the upper one in a mirror, so that its probability also rises with x.
type tabulator struct {
	pieces      []piece
	first, last float64 // the law has nothing outside these
	tail        func(x float64) float64
	sign        float64 // -1 in the mirror
	err         error
}

// A tailPoint is an x and the probability of the tail that ends there.
type tailPoint struct{ x, p float64 }

func (b *tabulator) fail(format string, args ...any) {
	if b.err == nil {
		b.err = fmt.Errorf("tabulated: the law cannot be inverted: "+format, args...)
	}
}

func (b *tabulator) at(x float64) tailPoint {
	x = clamp(float64(b.sign*x), b.first, b.last)
	p := b.tail(x)
	if x == b.first && x > -math.MaxFloat64 { // just outside the support, where a user's formula may not hold
		p = float64((1 - b.sign) / 2)
	}
	if !isWithin(p, -testedError, 1+testedError) {
		b.fail("at %v it gives a probability of %v", x, p)
	}
	return tailPoint{float64(b.sign * x), p}
}

// reach goes out in a direction until a point is far enough, or the numbers end.
func (b *tabulator) reach(direction float64, enough func(p float64) bool) tailPoint {
	end := b.at(direction)
	for x := 2.0; !enough(end.p) && x <= math.MaxFloat64 && b.err == nil; x *= 2 {
		end = b.at(direction * x)
	}
	return end
}

// fillTail fits the cells of one side, and returns its outermost value.
func (b *tabulator) fillTail(side int) float64 {
	outer := b.reach(-1, func(p float64) bool { return p < leastTail/2 })
	inner := b.reach(1, func(p float64) bool { return p >= 0.5 })
	if outer.p > testedError || inner.p < 0.5 {
		b.fail("its cdf does not go from 0 to 1 within the range of a float64")
	}
	high := b.solve(0.5, outer, inner)
	cell := tableOctaves * cellsPerOctave
	b.pieces[2*cell+side] = piece{c0: float64(b.sign * high.x)} // only the median falls here
	for start := 0.25; cell > 0; start /= 2 {
		octave, width := b.solve(start, outer, high), start/cellsPerOctave
		for k := cellsPerOctave - 1; k >= 0; k-- {
			from := math.FMA(float64(k), width, start)
			low := b.solve(from, octave, high)
			cell--
			b.fit(2*cell+side, from, width, low, high, max(tailError*from, cdfNoise))
			high = low
		}
	}
	return float64(b.sign * high.x)
}

// fit makes piece i, for the probabilities from start. The error that it allows grows with each
// halving, up to testedError, so that noise in a far tail of the cdf cannot make it halve for ever.
func (b *tabulator) fit(i int, start, width float64, low, high tailPoint, allowed float64) {
	if b.err != nil {
		return
	}
	allowed = min(allowed, testedError)
	p, nodes := b.interpolate(start, width, low, high)
	switch {
	case high.x <= neighbour(low.x, 1):
		p = piece{c0: low.x}
	case b.fits(p, nodes, start, width, allowed):
	case width <= allowed: // a constant stays out of a gap in the support
		p = piece{c0: b.solve(math.FMA(0.5, width, start), low, high).x}
	case len(b.pieces) >= maxPieces:
		b.fail("it needs over %d pieces; its cdf must be right to 1e-11, and smooth but for some thousands of points", maxPieces)
	default:
		halves, half := len(b.pieces), float64(width/2)
		b.pieces = append(b.pieces, piece{}, piece{})
		b.pieces[i].halves = int32(halves)
		middle := b.solve(start+half, low, high)
		b.fit(halves, start, half, low, middle, 4*allowed)
		b.fit(halves+1, start+half, half, middle, high, 4*allowed)
		return
	}
	s := b.sign
	b.pieces[i] = piece{0, s * p.c0, s * p.c1, s * p.c2, s * p.c3, s * p.c4, s * p.c5}
}

// A node is a point of the quantile, at the share t of a piece's width.
type node struct{ t, x float64 }

// interpolate takes Chebyshev's points in x, where the cdf gives each t with nothing to solve.
func (b *tabulator) interpolate(start, width float64, low, high tailPoint) (piece, [6]node) {
	var nodes [6]node
	var c [6]float64
	for j, share := range [6]float64{0, 0.0955, 0.3455, 0.6545, 0.9045, 1} {
		point := low
		if share == 1 {
			point = high
		} else if share > 0 {
			point = b.at(math.FMA(share, high.x, math.FMA(-share, low.x, low.x)))
		}
		nodes[j], c[j] = node{(point.p - start) / width, point.x}, point.x-low.x
	}
	for order := 1; order < len(c); order++ { // Newton's divided differences
		for j := len(c) - 1; j >= order; j-- {
			c[j] = (c[j] - c[j-1]) / (nodes[j].t - nodes[j-order].t)
		}
	}
	for k := len(c) - 2; k >= 0; k-- { // and from those to the powers of t
		for j := k; j < len(c)-1; j++ {
			c[j] = math.FMA(-nodes[k].t, c[j+1], c[j])
		}
	}
	return piece{0, low.x + c[0], c[1], c[2], c[3], c[4], c[5]}, nodes
}

// fits tries a polynomial halfway between its nodes, where its error is greatest.
func (b *tabulator) fits(p piece, nodes [6]node, start, width, allowed float64) bool {
	for j, right := range nodes[1:] {
		left := nodes[j]
		t := clamp(float64((left.t+right.t)/2), 0, 1)
		x, wanted := p.at(t), math.FMA(t, width, start)
		if !(x >= left.x && x <= right.x) || min(right.t, 1)-max(left.t, 0) > 0.5 {
			return false
		}
		// A miss is forgiven if the next float64 is already past the mark.
		miss := b.at(x).p - wanted
		if math.Abs(miss) > allowed && (b.at(neighbour(x, -miss)).p-wanted)/miss > 0 {
			return false
		}
	}
	return true
}

// neighbour is the next float64 in a direction. Subnormal numbers are too coarse for a polynomial, and count as one step.
func neighbour(x, direction float64) float64 {
	return x + math.Copysign(max(math.Nextafter(math.Abs(x), math.MaxFloat64)-math.Abs(x), minNormal), direction)
}

// solve finds the point between two others at which the tail has a probability, by the Illinois method and then by bisection.
func (b *tabulator) solve(p float64, low, high tailPoint) tailPoint {
	p = float64(p * (1 - 0x1p-44)) // a gap in the support is likely to lie at a round probability
	near := float64(p * 0x1p-45)
	under, over, moved := p-low.p, high.p-p, 0
	for step := 0; b.err == nil; step++ {
		if p-low.p <= near {
			return low
		} else if high.p-p <= near {
			return high
		}
		x := math.FMA(under/(under+over), high.x-low.x, low.x)
		if step >= 12 || !(x > low.x && x < high.x) {
			x = halfway(low.x, high.x)
		}
		if x <= low.x || x >= high.x {
			b.refuseAtom(low, high)
			return high
		}
		switch point := b.at(x); {
		case point.p < low.p-testedError || point.p > high.p+testedError:
			b.fail("its cdf falls near %v", b.sign*x)
		case point.p < p:
			if moved < 0 {
				over = float64(over / 2)
			}
			low, under, moved = point, p-point.p, -1
		default:
			if moved > 0 {
				under = float64(under / 2)
			}
			high, over, moved = point, point.p-p, 1
		}
	}
	return low
}

// halfway has as many float64s between it and low as between it and high.
func halfway(low, high float64) float64 {
	if low < 0 && high > 0 {
		return 0
	}
	middle := (math.Float64bits(math.Abs(low)) + math.Float64bits(math.Abs(high))) / 2
	return math.Copysign(math.Float64frombits(middle), low+high)
}

// refuseAtom is given neighbouring float64s. A continuous cdf may leap between them too, but then it also climbs next to them.
func (b *tabulator) refuseAtom(low, high tailPoint) {
	leap := high.p - low.p
	if leap <= promisedError {
		return
	}
	const steps = 16 // since a cdf that rounds its x is flat over a few
	span := float64(steps * (high.x - low.x))
	if b.at(high.x+span).p-b.at(low.x-span).p-leap < 1e-6*leap {
		b.fail("it is not continuous: the value %v has a probability of %.3g", max(b.sign*low.x, b.sign*high.x), leap)
	}
}
