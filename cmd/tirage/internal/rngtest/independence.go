package rngtest

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// independence tests sequences of equal length against their neighbours.
func independence(kind string, sequences [][]float64) []Result {
	return []Result{
		judge(kind+": correlation", correlation(sequences)),
		judge(kind+": pairs", pairs(sequences)),
		judge(kind+": triples", triples(sequences)),
		judge(kind+": overlap", overlap(sequences)),
	}
}

// correlation sums the squared correlations of each sequence with the next,
// scaled so that each is the square of a standard normal.
func correlation(sequences [][]float64) float64 {
	statistic := 0.0
	for k, next := range sequences[1:] {
		sum := 0.0
		for i, x := range sequences[k] {
			sum += 12 * (x - 0.5) * (next[i] - 0.5)
		}
		statistic += sum * sum / float64(len(next))
	}
	return distuv.ChiSquared{K: float64(len(sequences) - 1)}.Survival(statistic)
}

// pairs sums the chi-square statistics of independence between each sequence
// and the next. Tables that share a sequence are independent in the limit,
// because each statistic takes its margins as given.
func pairs(sequences [][]float64) float64 {
	n := float64(len(sequences[0]))
	side := sideFor(n/32, 2)
	statistic := 0.0
	for k, next := range sequences[1:] {
		table, rows, columns := make([]float64, side*side), make([]float64, side), make([]float64, side)
		for i, x := range sequences[k] {
			row, column := int(x*float64(side)), int(next[i]*float64(side))
			table[row*side+column]++
			rows[row]++
			columns[column]++
		}
		for i, count := range table {
			expected := rows[i/side] * columns[i%side] / n
			if expected == 0 {
				return 0 // a whole row or column is empty, which uniforms never give
			}
			statistic += (count - expected) * (count - expected) / expected
		}
	}
	return distuv.ChiSquared{K: float64((len(sequences) - 1) * (side - 1) * (side - 1))}.Survival(statistic)
}

// triples is the serial test on points whose coordinates come from three
// sequences in a row. It finds a linear relation that no pair shows.
func triples(sequences [][]float64) float64 {
	var points []float64
	for k := 0; k+2 < len(sequences); k += 3 {
		for i, x := range sequences[k] {
			points = append(points, x, sequences[k+1][i], sequences[k+2][i])
		}
	}
	return serial(points, 3)
}

// overlap is the collision test on every pair of successive draws in all the
// sequences. It finds one that runs into another, at any offset.
func overlap(sequences [][]float64) float64 {
	points := float64(len(sequences) * (len(sequences[0]) - 1))
	side := sideFor(points*points/(2*meanCollisions), 2)
	indices := make([]uint64, 0, int(points))
	for _, u := range sequences {
		for i := range len(u) - 1 {
			indices = append(indices, cell(u[i:i+2], side))
		}
	}
	return collisionP(indices, math.Pow(float64(side), 2))
}
