package search

import (
	"math"
	"slices"
)

// Repeats is how many further samples show what the noise of one does to a fit.
const Repeats = 8

// Doubt is how well a sum of squares determines one real, to first order. Both parts are standard errors.
type Doubt struct {
	Dimension int
	PerMisfit float64 // if each term has an independent error of 1
	Sampling  float64 // from the sample to which it was fitted
	Loose     bool    // it has no effect, or others can make up for it, so neither part means anything
}

// Determine measures the doubts of a point that was fitted to a sample of some size, and counts the directions in which the terms can move.
// It gives none if the problem's budget is too small.
func Determine(p Problem, point []float64, fittedN uint64) (doubts []Doubt, rank int, err error) {
	s := &searcher{Problem: p, Outcome: new(Outcome)}
	s.LeastN = min(s.LeastN, max(s.TinyN, fittedN))
	count := 2*len(s.free) + 1 + Repeats
	for s.LeastN > s.TinyN && !s.affords(count, s.LeastN, s.Budget) {
		s.LeastN /= 2
	}
	n := min(s.sample(s.Budget, count), Fit(s.LeastN, fittedN/64))
	if !s.affords(count, n, s.Budget) || !slices.ContainsFunc(s.Dimensions, func(d Dimension) bool { return d.count() == 0 }) {
		return nil, 0, nil
	}
	f := s.newFit(point)
	var samples [][]float64
	for range Repeats + 1 {
		entries, err := s.examine([][]float64{point}, n, false)
		if err != nil || entries[0].State != Measured {
			return nil, 0, err
		}
		f.entry, samples = entries[0], append(samples, entries[0].Terms)
	}
	slopes, moves, resized, err := s.differences(f, n)
	for tries := 0; err == nil && resized && tries < 4 && s.affords(2*len(s.free), n, s.Budget); tries++ {
		slopes, moves, resized, err = s.differences(f, n)
	}
	if err != nil {
		return nil, 0, err
	}

	g := newGram(slopes, 1e-12)
	for i, row := range g.factor {
		if row[i] > 1e-3 {
			rank++
		}
	}
	for k, d := range s.Dimensions {
		if d.count() > 0 {
			continue
		}
		along, alone := make([]float64, len(moves)), 0.0 // alone is the variance if all other numbers were known
		for i, move := range moves {
			along[i] = move[k]
			alone += float64(move[k] / g.lengths[i] * (move[k] / g.lengths[i]))
		}
		weights := g.solve(along)
		var shifts []float64
		mean, variance := 0.0, 0.0
		for _, terms := range samples {
			shift := dot(weights, products(slopes, terms))
			shifts, mean = append(shifts, shift), mean+shift/float64(len(samples))
		}
		for _, shift := range shifts {
			variance += (shift - mean) * (shift - mean) / Repeats
		}
		doubt := Doubt{Dimension: k, PerMisfit: math.Sqrt(dot(weights, along)), Sampling: math.Sqrt(variance * float64(n) / float64(max(fittedN, 1)))}
		doubt.Loose = !(dot(weights, along) < 1e6*alone && doubt.Sampling <= math.MaxFloat64)
		doubts = append(doubts, doubt)
	}
	return doubts, rank, nil
}
