package summary

import (
	"math"
	"slices"
)

// Third co-moments (sums of products of three deviations) tell whether a sample
// is too skewed for Student's interval. They are exact over the first ExactBlocks.
// Later blocks are not read a second time: a skewed value moves both the mean and
// the variance of its block, so absorbThirds infers them from how those go together.
const ExactBlocks = 64

// mostMixed is the most outputs of an estimate for which all triples are kept. Beyond, each has only its own.
const mostMixed = 4

func (s *Shape) keepThirds(series []int) {
	keep := func(a, b, c int) {
		triple := sorted(a, b, c)
		if _, kept := s.thirdPlaces[triple]; !kept {
			a, b, c = triple[0], triple[1], triple[2]
			s.thirdPlaces[triple], s.Triples = len(s.Triples), append(s.Triples, triple)
			s.opposite = append(s.opposite, [3]int{s.places[[2]int{b, c}], s.places[[2]int{a, c}], s.places[[2]int{a, b}]})
		}
	}
	for i, a := range series {
		keep(a, a, a)
		for j := 0; j <= i && len(series) <= mostMixed; j++ {
			for _, c := range series[:j+1] {
				keep(a, series[j], c)
			}
		}
	}
}

func sorted(a, b, c int) [3]int {
	triple := [3]int{a, b, c}
	slices.Sort(triple[:])
	return triple
}

// Thirds returns the third co-moments of each of the first blocks in turn, with
// the very operations of kernels/tirage/summarise.cl.
func (s *Shape) Thirds(v Values, blocks int) []float64 {
	thirds := make([]float64, 0, blocks*len(s.Triples))
	deviations := make([][Block]float64, len(s.Series))
	for block := range blocks {
		for i, columns := range s.Series {
			v.deviate(block, columns, &deviations[i])
		}
		for _, triple := range s.Triples {
			a, b, c := &deviations[triple[0]], &deviations[triple[1]], &deviations[triple[2]]
			var sums [8]float64
			for i := range Block {
				sums[i&7] += float64(float64(a[i]*b[i]) * c[i])
			}
			thirds = append(thirds, total(sums))
		}
	}
	return thirds
}

// absorbThirds is Pébay's pairwise update (2008). It needs the co-moments from before their own update.
func (s *Shape) absorbThirds(left, right *Node, deltas []float64) {
	if left.Thirds == nil || right.Thirds == nil {
		left.Thirds = nil
		return
	}
	n := float64(left.N + right.N)
	leftShare, rightShare := float64(left.N)/n, float64(right.N)/n
	weight := float64(float64(left.N)*rightShare) * (leftShare - rightShare)
	// In the mean, the mixed terms of one merge come to the third moments of three
	// replications. Past the exact blocks they stand for those of a whole block.
	gain := 1.0
	if left.Begin()*Block+left.N+right.N > ExactBlocks*Block {
		gain = max(float64(min(right.N, Block))/3, 1)
	}
	ours, theirs, thirds, more := left.Moments, right.Moments, left.Thirds[:len(s.Triples)], right.Thirds[:len(s.Triples)]
	gap := func(place int) float64 { return float64(leftShare*theirs[place]) - float64(rightShare*ours[place]) }
	for i := range thirds {
		triple, opposite := &s.Triples[i], &s.opposite[i]
		a, b, c := deltas[triple[0]], deltas[triple[1]], deltas[triple[2]]
		mixed := float64(a*gap(opposite[0])) + float64(b*gap(opposite[1])) + float64(c*gap(opposite[2]))
		thirds[i] += more[i] + float64(gain*mixed) + float64(a*b*c*weight)
	}
}

// Third is the size of the sum of cubed deviations of a weighted sum of series,
// less what rounding could have made. It is 0 if it is not known.
func (s *Shape) Third(n Node, series []int, weights []float64) float64 {
	if n.Thirds == nil || len(series) > mostMixed {
		return 0
	}
	var sum, size float64
	for i, a := range series {
		for j, b := range series {
			for k, c := range series {
				term := float64(n.Thirds[s.thirdPlaces[sorted(a, b, c)]] * weights[i] * weights[j] * weights[k])
				sum, size = sum+term, size+math.Abs(term)
			}
		}
	}
	return max(math.Abs(sum)-float64(size*0x1p-44), 0)
}
