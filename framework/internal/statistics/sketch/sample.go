package sketch

import (
	"math"
	"slices"
)

// Products are wrapped in float64() so that Go cannot fuse them, which would change the last bit on some processors.

type span struct{ low, high float64 }

// at is the point at a share of the way from low to high.
func (s span) at(share float64) float64 { return s.low + float64((s.high-s.low)*share) }

// Sample is a sketch's buckets in rising order.
type Sample struct {
	n      uint64
	spans  []span
	counts []uint64
}

// Sample has all the values.
func (s *Sketch) Sample() Sample {
	s.settle()
	all := Sample{spans: make([]span, len(s.keys)), counts: make([]uint64, len(s.keys))}
	var counts [Sections]uint64
	for row, key := range s.keys {
		for _, count := range s.read(row, &counts) {
			all.counts[row] += count
		}
		all.spans[row], all.n = s.span(key), all.n+all.counts[row]
	}
	return all
}

// Jackknife returns, for each section that has values, the sample without it. It is nil unless the sketch is paired.
func (s *Sketch) Jackknife(all Sample) []Sample {
	if s.sections == 1 {
		return nil
	}
	rest := make([]Sample, min(all.n, Sections))
	for section := range rest {
		rest[section] = Sample{all.n, all.spans, slices.Clone(all.counts)}
	}
	var counts [Sections]uint64
	for row := range s.keys {
		for section, count := range s.read(row, &counts)[:len(rest)] {
			rest[section].counts[row] -= count
			rest[section].n -= count
		}
	}
	return rest
}

// rank is that of the quantile at a level, from 1: the least with that share of the sample up to it.
func (s Sample) rank(level float64) uint64 {
	// A level like 0.07 is a little more than 7/100 as a double.
	return min(max(uint64(math.Ceil(float64(s.n)*level*(1-0x1p-51))), 1), s.n)
}

// find returns the bucket of a rank, and its value if those of a bucket are evenly spread.
func (s Sample) find(rank uint64) (bucket int, value float64) {
	below := s.n
	for bucket = len(s.counts); below >= rank; below -= s.counts[bucket] {
		bucket--
	}
	return bucket, s.spans[bucket].at((float64(rank-below) - 0.5) / float64(s.counts[bucket]))
}

// Figure is a quantile or a shortfall with what is known of its error.
type Figure struct {
	Value    float64
	Variance float64 // n times the squared standard error
	Blur     float64 // the most by which the buckets' width can have moved Value
	Beyond   uint64  // how many values lie past the level, on its nearer side for a quantile

	// Only a quantile has these.
	Interval [2]float64 // it holds the true quantile with the confidence, for any distribution
	Open     bool       // the sample is too small for that, and the interval ends with it
	Jump     float64    // the widest gap in the interval beside a repeated value

	Third float64 // only a shortfall: the sum of cubed deviations that goes with Variance
}

// QuantileValue is the Value of Quantile.
func (s Sample) QuantileValue(level float64) float64 {
	_, value := s.find(s.rank(level))
	return value
}

// Quantile has the interval between two order statistics, widened to the ends of
// their buckets. z is the normal point that goes with the confidence.
func (s Sample) Quantile(level, z float64) Figure {
	n, rank := float64(s.n), s.rank(level)
	bucket, value := s.find(rank)
	f := Figure{Value: value, Blur: max(value-s.spans[bucket].low, s.spans[bucket].high-value), Beyond: min(rank, s.n-rank)}

	// The number of values below the true quantile is binomial; these are its points by Cornish and Fisher.
	deviation := math.Sqrt(n * level * (1 - level))
	centre, reach := float64(n*level)+0.5+(float64(z*z)-1)*(1-float64(2*level))/6, float64(z*deviation)
	from, to := min(math.Floor(centre-reach), float64(rank)), max(math.Ceil(centre+reach), float64(rank))
	f.Open, from, to = from < 1 || to > n, max(from, 1), min(to, n)
	first, low := s.find(uint64(from))
	last, high := s.find(uint64(to))
	f.Interval = [2]float64{s.spans[first].low, s.spans[last].high}

	stdError := (high - low) / max(to-from, 1) * deviation
	f.Variance = n * stdError * stdError
	for i := first; i < last; i++ {
		if s.counts[i]+s.counts[i+1] > 2 {
			f.Jump = max(f.Jump, s.spans[i+1].low-s.spans[i].high)
		}
	}
	return f
}

// tail calls visit with the part of each bucket that lies among the highest 1 - level
// of the sample, and how many values that part has. It returns their number.
func (s Sample) tail(level float64, visit func(whole, part span, count float64)) float64 {
	size := float64(float64(s.n) * (1 - level))
	for bucket, left := len(s.counts)-1, size; bucket >= 0 && left > 0; bucket-- {
		if whole, count := s.spans[bucket], float64(s.counts[bucket]); count > 0 {
			taken := min(count, left)
			visit(whole, span{whole.at(1 - taken/count), whole.high}, taken)
			left -= taken
		}
	}
	return size
}

// ShortfallValue is the Value of Shortfall. Summing the distances from the quantile makes that of a constant exact.
func (s Sample) ShortfallValue(level float64) float64 {
	quantile, excess := s.QuantileValue(level), 0.0
	size := s.tail(level, func(_, part span, count float64) { excess += float64(count * max(part.at(0.5)-quantile, 0)) })
	return quantile + excess/size
}

// Shortfall is the mean of the highest 1 - level of the sample. That is
// q + E[max(X - q, 0)] / (1 - level) at the quantile q, as Rockafellar and Uryasev
// write it. It is least at the true q, so an error in q adds no variance to first order.
func (s Sample) Shortfall(level float64) Figure {
	n, quantile := float64(s.n), s.QuantileValue(level)
	f := Figure{Value: s.ShortfallValue(level), Beyond: s.n - s.rank(level)}
	mean := f.Value - quantile
	var squares, blur float64
	add := func(count, deviation float64) {
		squares += float64(count * deviation * deviation)
		f.Third += float64(count * deviation * deviation * deviation)
	}
	size := s.tail(level, func(whole, part span, count float64) {
		add(count, max(part.at(0.5)-quantile, 0)/(1-level)-mean)
		blur += float64(count * (part.at(0.5) - whole.low))
	})
	add(n-size, -mean)
	f.Variance, f.Blur = squares/(n-1), blur/size
	return f
}

// Each calls visit with the middle and the count of each bucket.
func (s Sample) Each(visit func(value float64, count uint64)) {
	for i, count := range s.counts {
		visit(s.spans[i].at(0.5), count)
	}
}

// Range is the least and the greatest value of a whole sample.
func (s Sample) Range() (least, greatest float64) {
	return s.spans[0].low, s.spans[len(s.spans)-1].high
}
