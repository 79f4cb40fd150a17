// Package summary keeps statistics whose bits do not depend on how the work was
// split: fixed blocks of replications, merged along a tree fixed by block index.
//
// Every operation and every order here is part of the results and of stored
// checkpoints and shards. Products are wrapped in float64() so that Go cannot fuse them.
package summary

import "iter"

// Block is the number of replications that are summarised together.
const Block = 256

// Blocks is the number of blocks that hold n replications.
func Blocks(n uint64) uint64 { return (n + Block - 1) / Block }

// Shape says which moments are kept for some configurations, its slots, of
// which the first is the baseline. The moments are the mean of each series,
// then the co-moment (sum of products of deviations) of each pair.
type Shape struct {
	Slots, Outputs int

	// Series has a column of outputs and one to subtract from it, or -1.
	// Differences are series of their own, since deriving their variance from
	// covariances would cancel when two configurations are close.
	Series [][2]int
	Pairs  [][2]int // of series

	// Triples are the series whose third co-moments lie beside the moments; see third.go.
	Triples [][3]int

	places      map[[2]int]int
	thirdPlaces map[[3]int]int
	opposite    [][3]int // for each series of a triple, the place of the other two's co-moment
}

// NewShape keeps what the estimates need, each given by its outputs: their own
// variances and those of differences from the baseline. For the outputs in
// ranked it also keeps the covariances between all slots. Each set of outputs
// in apart keeps only its covariances within a slot.
func NewShape(slots, outputs int, estimates [][]int, ranked []int, apart ...[]int) *Shape {
	s := &Shape{Slots: slots, Outputs: outputs, places: map[[2]int]int{}, thirdPlaces: map[[3]int]int{}}
	for column := range s.Columns() {
		s.Series = append(s.Series, [2]int{column, -1})
	}
	for column := outputs; column < s.Columns(); column++ {
		s.Series = append(s.Series, [2]int{column, column % outputs})
	}
	for slot := range slots {
		for _, used := range estimates {
			s.keep(s.Own(slot, used), s.Own(slot, used))
			s.keepThirds(s.Own(slot, used))
			if slot > 0 {
				s.keep(s.Difference(slot, used), s.Difference(slot, used))
				s.keep(s.Difference(slot, used), s.Own(0, used))
				s.keepThirds(s.Difference(slot, used))
			}
		}
		for _, set := range apart {
			s.keep(s.Own(slot, set), s.Own(slot, set))
		}
	}
	for slot := 1; slot < slots && ranked != nil; slot++ {
		for other := 1; other < slot; other++ {
			s.keep(s.Own(other, ranked), s.Own(slot, ranked))
		}
	}
	return s
}

func (s *Shape) keep(these, those []int) {
	for _, a := range these {
		for _, b := range those {
			if pair := [2]int{min(a, b), max(a, b)}; s.places[pair] == 0 {
				s.places[pair] = s.Size()
				s.Pairs = append(s.Pairs, pair)
			}
		}
	}
}

// Columns is the number of outputs of all slots together.
func (s *Shape) Columns() int { return s.Slots * s.Outputs }

// Size is the number of moments.
func (s *Shape) Size() int { return len(s.Series) + len(s.Pairs) }

// Own returns the series of some outputs of a slot.
func (s *Shape) Own(slot int, outputs []int) []int {
	series := make([]int, len(outputs))
	for i, output := range outputs {
		series[i] = slot*s.Outputs + output
	}
	return series
}

// Difference returns the series of some outputs of a slot less those of the baseline.
func (s *Shape) Difference(slot int, outputs []int) []int { return s.Own(s.Slots-1+slot, outputs) }

// Spreads yields each column that an estimate uses, with the place among the
// moments of its sum of squared deviations.
func (s *Shape) Spreads() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for column := range s.Columns() {
			if place, kept := s.places[[2]int{column, column}]; kept && !yield(column, place) {
				return
			}
		}
	}
}

// Covariance is the sample covariance of two series that the shape keeps together.
func (s *Shape) Covariance(n Node, a, b int) float64 {
	return n.Moments[s.places[[2]int{min(a, b), max(a, b)}]] / float64(n.N-1)
}

// Variance is the sample variance of a weighted sum of series.
func (s *Shape) Variance(n Node, series []int, weights []float64) float64 {
	sum := 0.0
	for i, a := range series {
		for j, b := range series {
			sum += float64(float64(weights[i]*weights[j]) * s.Covariance(n, a, b))
		}
	}
	return max(sum, 0)
}

// Baseline cuts a node down to its first slot, given the shape with only that slot.
func (s *Shape) Baseline(n Node, alone *Shape) Node {
	moments := append(Doubles{}, n.Moments[:s.Outputs]...)
	n.Moments = append(moments, n.Moments[len(s.Series):][:len(alone.Pairs)]...)
	n.States, n.Thirds = n.States[:len(n.States)/s.Slots], nil
	return n
}
