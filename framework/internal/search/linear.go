package search

import (
	"math"
	"slices"
)

// The little linear algebra that searches need. gonum's sums differ in the last bits between processors.

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += float64(x * b[i])
	}
	return sum
}

// plus is a + factor b.
func plus(a []float64, factor float64, b []float64) []float64 {
	sum := slices.Clone(a)
	for i, x := range b {
		sum[i] += float64(factor * x)
	}
	return sum
}

func times(factor float64, a []float64) []float64 { return plus(make([]float64, len(a)), factor, a) }

// gram solves equations in the products of some vectors with each other.
type gram struct {
	lengths []float64   // of the vectors, or 1 for 0
	factor  [][]float64 // Cholesky's, of the products of the vectors over their lengths
}

// newGram raises each vector's product with itself by a share, so that the vectors need not be independent.
func newGram(vectors [][]float64, ridge float64) (g gram) {
	for i, v := range vectors {
		length, row := math.Sqrt(dot(v, v)), make([]float64, i+1)
		if length == 0 {
			length = 1
		}
		for j := range i {
			row[j] = (dot(v, vectors[j])/length/g.lengths[j] - dot(row[:j], g.factor[j])) / g.factor[j][j]
		}
		row[i] = math.Sqrt(max(dot(v, v)/length/length+ridge-dot(row[:i], row), ridge))
		g.lengths, g.factor = append(g.lengths, length), append(g.factor, row)
	}
	return g
}

// solve returns the weights with which the vectors' sum has the given product with each.
func (g gram) solve(products []float64) []float64 {
	x := make([]float64, len(products))
	for i, row := range g.factor {
		x[i] = (products[i]/g.lengths[i] - dot(row[:i], x)) / row[i]
	}
	for i, row := range slices.Backward(g.factor) {
		x[i] /= row[i]
		for j := range i {
			x[j] -= float64(row[j] * x[i])
		}
	}
	for i := range x {
		x[i] /= g.lengths[i]
	}
	return x
}

// products are those of each of some vectors with another.
func products(vectors [][]float64, other []float64) []float64 {
	all := make([]float64, len(vectors))
	for i, v := range vectors {
		all[i] = dot(v, other)
	}
	return all
}
